:- module(sto_declarations,
          [ moding/1,                   % :Modes
            term_type/2,                % :Name, +Alternatives
            accept_cycles/1,            % :Predicates
            declared_moding/2,          % ?Module, ?Mode
            declared_type/3,            % ?Module, ?Name, ?Alternatives
            accepts_cycles/1,           % ?Predicate
            mode_entry/2,               % +Mode, -Entry
            mode_list/2,                % +Modes, -List
            argument_mode/3             % +Argument, -Direction, -Type
          ]).
:- autoload(library(apply), [maplist/2, maplist/3]).
:- autoload(library(error), [domain_error/2, instantiation_error/1, must_be/2, type_error/2]).
:- autoload(library(solution_sequences), [distinct/2]).
:- autoload('types', [ground_type/1]).
:- autoload('type_declaration', [check_type_declaration/2, check_type_size/1]).

/** <module> Declarations of modes, types and accepted cycles

A declaration in a file becomes a clause that the file owns, so it follows reloading, unloading and
qcompile/1 as the file's other clauses do. One made at the toplevel stays.
*/

:- meta_predicate
    moding(:),
    term_type(:, +),
    accept_cycles(:).

:- multifile stored_moding/2, stored_type/3, stored_acceptance/3.
:- dynamic stored_moding/2, stored_type/3, stored_acceptance/3.

%!  moding(:Modes) is det.
%
%   Declares a mode, such as `app(+,+,-)` or `app(+list, +list, -list)`, or each mode of a list. A
%   predicate may have several. The predicate and the types may be defined later.
%
%   @error domain_error(argument_mode, Argument) unless it is `+`, `-`, `?`, `+Type` or `-Type`.

moding(Modes) :- declare(moding(Modes)).

%!  term_type(:Name, +Alternatives:list) is det.
%
%   Declares a regular type: `term_type(tree(T), [void, tree(T, tree(T), tree(T))])`. The outer
%   symbol of an alternative is a constructor, and its arguments are types. The latest declaration
%   of a name in a module is the one that counts.

term_type(Name, Alternatives) :- declare(term_type(Name, Alternatives)).

%!  accept_cycles(:Predicates) is det.
%
%   The reports leave out the sites of Predicates, which make cyclic terms on purpose. Predicates
%   is Name/Arity or Name//Arity, or a list or conjunction of them.

accept_cycles(Predicates) :- declare(accept_cycles(Predicates)).

declare(Declaration) :-
    phrase(facts(Declaration), Facts),
    (   source_location(_, _),
        prolog_load_context(source, _)
    ->  compile_aux_clauses(Facts)
    ;   with_mutex(sto_declarations, maplist(store, Facts))
    ).

store(Fact) :-
    forall(asserted_variant(Fact, Ref), erase(Ref)),
    assertz(Fact).

asserted_variant(Module:Fact, Ref) :-
    copy_term(Fact, Old),
    clause(Module:Old, true, Ref),
    Old =@= Fact,
    \+ clause_property(Ref, source(_)).

facts(moding(Modes)) -->
    { mode_list(Modes, List) },
    moding_facts(List).
facts(term_type(Qualified, Alternatives0)) -->
    { must_be(acyclic, Qualified-Alternatives0),
      copy_term_nat(Qualified-Alternatives0, Copy-Alternatives),
      unqualified(Copy, Module, Name),
      check_type_declaration(Name, Alternatives)
    },
    [sto_declarations:stored_type(Module, Name, Alternatives)].
facts(accept_cycles(Predicates)) -->
    { must_be(acyclic, Predicates) },
    acceptance_facts(Predicates).

moding_facts([]) --> [].
moding_facts([Module:Mode|Modes]) -->
    [sto_declarations:stored_moding(Module, Mode)],
    moding_facts(Modes).

acceptance_facts(Qualified) -->
    { unqualified(Qualified, Module, Predicates) },
    (   { Predicates == [] }
    ->  []
    ;   { Predicates = [First|Rest] ; Predicates = (First, Rest) }
    ->  acceptance_facts(Module:First),
        acceptance_facts(Module:Rest)
    ;   { indicator(Module:Predicates, Owner, Name, Arity) },
        [sto_declarations:stored_acceptance(Name, Arity, Owner)]
    ).

indicator(Module:Indicator, Owner, Name, Arity) :-
    (   Indicator = Qualified/Written
    ->  Hidden = 0
    ;   Indicator = Qualified//Written
    ->  Hidden = 2
    ;   type_error(predicate_indicator, Indicator)
    ),
    unqualified(Module:Qualified, Owner, Name),
    must_be(atom, Name),
    must_be(nonneg, Written),
    Arity is Written + Hidden.

unqualified(Qualified, Module, Plain) :-
    strip_module(Qualified, Module, Plain),
    (   var(Plain)
    ->  instantiation_error(Plain)
    ;   Plain = NoModule:_
    ->  must_be(atom, NoModule)
    ;   true
    ).

%!  mode_list(+Modes:pair, -List:list) is det.
%
%   Modes is Module:Mode or Module:ListOfModes. List has Module:Mode for each, checked for form.

mode_list(Qualified, List) :-
    must_be(acyclic, Qualified),
    unqualified(Qualified, Module, Modes),
    (   ( Modes == [] ; Modes = [_|_] )
    ->  must_be(list, Modes),
        maplist(checked_mode(Module), Modes, List)
    ;   checked_mode(Module, Modes, Mode),
        List = [Mode]
    ).

checked_mode(Context, Qualified, Module:Mode) :-
    unqualified(Context:Qualified, Module, Mode),
    must_be(callable, Mode),
    forall(( compound(Mode), arg(_, Mode, Argument) ), argument_mode(Argument, _, _)).

%!  argument_mode(+Argument, -Direction:atom, -Type) is det.
%
%   Argument, of a mode, has Direction `+`, `-` or `?`, and Type.

argument_mode(Argument, Direction, Type) :-
    (   \+ ground(Argument)
    ->  instantiation_error(Argument)
    ;   argument_parts(Argument, Direction0, Type0)
    ->  must_be_type(Type0),
        Direction = Direction0,
        Type = Type0
    ;   domain_error(argument_mode, Argument)
    ).

argument_parts(+, +, ground).
argument_parts(-, -, ground).
argument_parts(?, ?, any).
argument_parts(+Type, +, Type).
argument_parts(-Type, -, Type).

must_be_type(Type) :-
    (   callable(Type)
    ->  check_type_size(Type)
    ;   type_error(term_type, Type)
    ).

%!  declared_moding(?Module:atom, ?Mode:callable) is nondet.
%
%   Mode was declared in or for Module. Each comes once, in the order of declaration.

declared_moding(Module, Mode) :-
    distinct(Module:Mode, stored_moding(Module, Mode)).

%!  declared_type(?Module:atom, ?Name:callable, ?Alternatives:list) is nondet.
%
%   The latest declaration of Name in Module.

declared_type(Module, Name, Alternatives) :-
    distinct(Module:Functor/Arity, ( stored_type(Module, Name, _), functor(Name, Functor, Arity) )),
    functor(General, Functor, Arity),
    findall(General-Each, stored_type(Module, General, Each), Declarations),
    latest(Declarations, Name-Alternatives).

latest([Only], Latest) :- !, Latest = Only.
latest([_|Later], Latest) :- latest(Later, Latest).

%!  accepts_cycles(?Predicate) is nondet.
%
%   accept_cycles/1 named Predicate, which is Module:Name/Arity. Semidet if that is ground.

accepts_cycles(Module:Name/Arity) :-
    distinct(Module:Name/Arity, stored_acceptance(Name, Arity, Module)).

%!  mode_entry(+Mode:pair, -Entry:callable) is det.
%
%   Entry, which has no module, stands for the calls that keep to Module:Mode. An input of a type
%   that is not ground becomes `?`.

mode_entry(Module:Mode, Entry) :-
    (   compound(Mode)
    ->  compound_name_arguments(Mode, Name, Arguments),
        maplist(entry_argument(Module), Arguments, Symbols),
        compound_name_arguments(Entry, Name, Symbols)
    ;   Entry = Mode
    ).

entry_argument(Module, Argument, Symbol) :-
    argument_mode(Argument, Direction, Type),
    (   Direction == (+),
        \+ is_ground(Type, Module)
    ->  Symbol = (?)
    ;   Symbol = Direction
    ).

is_ground(ground, _) :- !.
is_ground(Left/\Right, Module) :- !, once(( is_ground(Left, Module) ; is_ground(Right, Module) )).
is_ground(Type, Module) :- ground_type(Module:Type).

% A directive that ran would be saved by qcompile/1 beside the clauses that it made, and would make
% them again, for another owner, when that is loaded.

directive(moding(Modes), Module, moding(Module:Modes)).
directive(term_type(Name, Alternatives), Module, term_type(Module:Name, Alternatives)).
directive(accept_cycles(Predicates), Module, accept_cycles(Module:Predicates)).

:- multifile system:term_expansion/2.

system:term_expansion((:- Directive), Facts) :-
    nonvar(Directive),
    directive(Directive, Module, Declaration),
    \+ current_prolog_flag(xref, true),
    prolog_load_context(module, Module),
    predicate_property(Module:Directive, implementation_module(sto_declarations)),
    phrase(facts(Declaration), Facts).
