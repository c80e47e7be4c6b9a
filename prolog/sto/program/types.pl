:- module(sto_types,
          [ resolve_types/3,            % +Types, -Numbers, -Table
            ground_type/1,              % +Module:Type
            written_type/3              % +Module, +Type, -Written
          ]).
:- use_module(library(apply), [foldl/5, maplist/3, maplist/4]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4, assoc_to_values/2]).
:- use_module(library(error), [instantiation_error/1, must_be/2, type_error/2]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(occurs), [sub_term/2, contains_var/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(terms), [mapargs/3]).
:- use_module(library(ugraphs), [reachable/3, vertices_edges_to_ugraph/3]).
:- use_module('../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../base/native', []).
:- use_module('../base/record').
:- use_module(declared, [declared_type/3]).
:- use_module(type_declaration, [check_type_size/1]).

/** <module> From type terms to a finite grammar

A type such as `tree(nat)` is looked up in the declarations and expanded, until each _concrete_
type that it reaches has a number. A concrete type is a declaration with a type for each parameter.
c_src/types decides judgements on that grammar.

A name is looked up in its module and then in those that the module inherits from, such as `user`.
`Module:Type` names another module's type.
*/

%   The types that have a number so far. `concrete` maps Declaration-ArgumentNumbers to a
%   `numbered`.

:- record(numbering(next:positive_integer, concrete:assoc)).

%   One concrete type. The arguments of each of its alternatives are numbers of types.

:- record(numbered(number:positive_integer, name:callable, alternatives:list)).

%!  resolve_types(+Types:list, -Numbers:list(integer), -Table) is det.
%
%   Numbers has the number in Table of each Module:Type in Types. Table is types(Names, Grammar),
%   where argument N+1 of Names is the name of type N, with its module if it was declared, and
%   Grammar lists the alternatives of the types from 7 on, with numbers for their arguments. `list`
%   is always 7, and `nat` 8. A type that holds all integers too has integers_and(Alternatives).
%
%   @error existence_error(term_type, Name/Arity) for an unknown type.
%   @error domain_error(regular_type, Name/Arity) if a type leads to infinitely many others.

resolve_types(Types, Numbers, types(Names, Grammar)) :-
    maplist(absolute_type, [system:list, system:nat|Types], Absolute),
    check_regular(Absolute),
    findall(Name, primitive(Name, _), Primitives),
    length(Primitives, Count),
    First is Count + 1,
    empty_assoc(Empty),
    foldl(type_number, Absolute, [_, _|Numbers], #numbering{next:First, concrete:Empty},
          #numbering{concrete:Concrete}),
    assoc_to_values(Concrete, Numbered),
    msort(Numbered, ByNumber),
    maplist(grammar_rule, ByNumber, Declared, Grammar),
    append([none|Primitives], Declared, AllNames),
    Names =.. [names|AllNames].

grammar_rule(#numbered{name:Name, alternatives:Alternatives}, Name, Rule) :-
    (   Name == integer_expression
    ->  Rule = integers_and(Alternatives)
    ;   Rule = Alternatives
    ).

%!  ground_type(+Type) is semidet.
%
%   All members of Type, given as Module:Name, are ground. Raises the errors of resolve_types/3.

ground_type(Type) :-
    resolve_types([Type], [Number], Table),
    sto_native:type_is_ground(Table, Number).

%!  written_type(+Module:atom, +Type, -Written) is det.
%
%   Type is made of the names in a table of resolve_types/3. Written is Type as a user would write
%   it in Module: a name keeps its module only if Module would not find the type without it.

written_type(Module, Type, Written) :-
    (   Type = Home:Plain,
        callable(Plain),
        functor(Plain, Name, Arity, _),
        home(Module, Name/Arity, Home)
    ->  written_type(Module, Plain, Written)
    ;   Type = _:_                      % The arguments are looked up in that other module too.
    ->  Written = Type
    ;   compound(Type)
    ->  mapargs(written_type(Module), Type, Written)
    ;   Written = Type
    ).

% c_src/types/type_system.hpp gives these types the same numbers. 0 is the empty type.
primitive(any, 1).
primitive(ground, 2).
primitive(integer, 3).
primitive(number, 4).
primitive(atom, 5).
primitive(atomic, 6).

definition(system, list(T), [[], [T|list(T)]]).
definition(system, nat, [0, s(nat)]).
definition(system, integer_expression,
           [ -E, E+E, E-E, E*E, abs(E), sign(E), min(E, E), max(E, E), \E, E<<E, E>>E, E/\E, E\/E,
             E xor E, gcd(E, E), G//G, G div G, G mod G, G rem G
           ]) :-
    E = integer_expression,
    G = ground.                         % These functions refuse all numbers but integers.
definition(Module, Name, Alternatives) :-
    declared_type(Module, Name, Alternatives).

% --- Names ---

% An absolute type is primitive(Name), a parameter, or type(Module:Name/Arity, Arguments), where
% Module holds the declaration. For error messages, User is the declared type whose alternatives
% mention the type that is looked up, or is unbound.

absolute_type(Module:Type, Absolute) :-
    check_type_size(Type),
    (   ground(Type)
    ->  look_up(_, Module, Type, Absolute)
    ;   instantiation_error(Type)
    ).

look_up(User, Module, Type, Absolute) :-
    (   var(Type)
    ->  Absolute = Type
    ;   Type = Other:Plain
    ->  must_be(atom, Other),
        look_up(User, Other, Plain, Absolute)
    ;   Type == list
    ->  look_up(User, Module, list(any), Absolute)
    ;   primitive(Type, _)
    ->  Absolute = primitive(Type)
    ;   callable(Type)
    ->  goal_key(Type, Name, Arity),
        goal_arguments(Type, Types),
        declaring_module(User, Module, Name/Arity, Home),
        Absolute = type(Home:Name/Arity, Arguments),
        maplist(look_up(User, Module), Types, Arguments)
    ;   type_error(term_type, Type)
    ).

declaring_module(User, Module, Name/Arity, Home) :-
    (   home(Module, Name/Arity, Home)
    ->  true
    ;   (   var(User)
        ->  format(atom(Where), 'in module ~q', [Module])
        ;   format(atom(Where), 'in the type ~q', [User])
        ),
        throw(error(existence_error(term_type, Name/Arity), context(_, Where)))
    ).

home(Module, Name/Arity, Home) :-
    functor(Head, Name, Arity),
    ( Found = system ; default_module(Module, Found) ),
    definition(Found, Head, _),
    !,
    Home = Found.

% Alternatives has Constructor-AbsoluteTypes for each alternative, over the variables Parameters.
absolute_definition(Module:Name/Arity, Parameters, Alternatives) :-
    length(Parameters, Arity),
    Head =.. [Name|Parameters],
    once(definition(Module, Head, Written)),
    sort(Written, Distinct),
    maplist(absolute_alternative(Module:Name/Arity), Distinct, Alternatives).

absolute_alternative(Module:Indicator, Written, Written-Arguments) :-
    goal_arguments(Written, Types),
    maplist(look_up(Module:Indicator, Module), Types, Arguments).

% --- Regularity ---

% A type leads to finitely many concrete types unless a parameter comes back to itself inside a
% larger type, as T does in term_type(nest(T), [nil, c(T, nest(list(T)))]). A flow(From, To, Growth)
% says that a declaration passes its parameter From on to the parameter To, as it is (`stays`) or
% inside a larger type (`grows`). No cycle of flows may have one that grows.

check_regular(Types) :-
    empty_assoc(Seen),
    phrase(flows_from(Types, Seen), Flows),
    findall(From-To, member(flow(From, To, _), Flows), Edges),
    vertices_edges_to_ugraph([], Edges, Graph),
    (   member(flow(From, To, grows), Flows),
        reachable(To, Graph, Reached),
        ord_memberchk(From, Reached)
    ->  From = parameter(_:Indicator, _),
        Why = 'its recursion makes a parameter larger, so it has infinitely many instances',
        throw(error(domain_error(regular_type, Indicator), context(_, Why)))
    ;   true
    ).

flows_from([], _) -->
    [].
flows_from([Type|Types], Seen0) -->
    (   { nonvar(Type), Type = type(Declaration, Arguments) }
    ->  (   { get_assoc(Declaration, Seen0, _) }
        ->  { Seen = Seen0, Used = [] }
        ;   { put_assoc(Declaration, Seen0, true, Seen) },
            declaration_flows(Declaration, Used)
        ),
        { append(Used, Types, Rest), append(Arguments, Rest, Pending) },
        flows_from(Pending, Seen)
    ;   flows_from(Types, Seen0)
    ).

declaration_flows(Declaration, Used, Flows, Tail) :-
    absolute_definition(Declaration, Parameters, Alternatives),
    findall(Type, ( member(_-Types, Alternatives), member(Type, Types) ), Used),
    findall(Flow, flow(Declaration, Parameters, Alternatives, Flow), Flows, Tail).

flow(Declaration, Parameters, Alternatives,
     flow(parameter(Declaration, From), parameter(Other, To), Growth)) :-
    nth1(From, Parameters, Parameter),
    member(_-Types, Alternatives),
    sub_term(Type, Types),
    nonvar(Type),
    Type = type(Other, Arguments),
    nth1(To, Arguments, Argument),
    contains_var(Parameter, Argument),
    (   var(Argument)
    ->  Growth = stays
    ;   Growth = grows
    ).

% --- Concrete types ---

% While a concrete type is expanded, each parameter of its declaration is bound to
% concrete(Number, Name).

type_number(Type, Number, Known0, Known) :-
    concrete_type(Type, concrete(Number, _), Known0, Known).

concrete_type(concrete(Number, Name), concrete(Number, Name), Known, Known).
concrete_type(primitive(Name), concrete(Number, Name), Known, Known) :-
    primitive(Name, Number).
concrete_type(type(Declaration, Types), concrete(Number, Name), Known0, Known) :-
    foldl(concrete_type, Types, Arguments, Known0, Known1),
    maplist(concrete_parts, Arguments, Numbers, Names),
    Known1 = #numbering{next:Next0, concrete:Concrete0},
    Numbered = #numbered{number:Number, name:Name, alternatives:Expanded},
    (   get_assoc(Declaration-Numbers, Concrete0, Numbered)
    ->  Known = Known1
    ;   Number = Next0,
        Next is Next0 + 1,
        concrete_name(Declaration, Names, Name),
        put_assoc(Declaration-Numbers, Concrete0, Numbered, Concrete),
        absolute_definition(Declaration, Parameters, Alternatives),
        Parameters = Arguments,
        foldl(numbered_alternative, Alternatives, Expanded,
              #numbering{next:Next, concrete:Concrete}, Known)
    ).

concrete_parts(concrete(Number, Name), Number, Name).

concrete_name(Module:Functor/_, Names, Name) :-
    Full =.. [Functor|Names],
    (   Full == list(any)
    ->  Name = list
    ;   Module == system
    ->  Name = Full
    ;   Name = Module:Full
    ).

numbered_alternative(Written-Types, Numbered, Known0, Known) :-
    foldl(type_number, Types, Numbers, Known0, Known),
    (   compound(Written)
    ->  compound_name_arity(Written, Constructor, _),
        compound_name_arguments(Numbered, Constructor, Numbers)
    ;   Numbered = Written
    ).
