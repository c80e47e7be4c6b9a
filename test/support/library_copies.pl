:- module(library_copies,
          [ sound_copy/3,               % +Library, -Original, -Copy
            random_library_call/2       % +Original, -Goal
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(assoc), [list_to_assoc/2]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(random), [maybe/1, random_between/3, random_member/2]).
:- use_module(library(rbtrees), [list_to_rbtree/2]).
:- use_module(programs, [load_program/2, messages_of/2]).
:- use_module(random/outcome, [with_setting/3]).
:- use_module(random/scope).
:- use_module(shadow_library, [library_parts/4]).

/** <module> Modules of SWI-Prolog's library as sound files, and random calls of their exports
*/

%!  sound_copy(+Library, -Original:atom, -Copy:atom) is det.
%
%   Copy is the installed source of Library, loaded under another name with the directive added.

sound_copy(Library, Original, Copy) :-
    use_module(library(Library), []),
    library_parts(Library, Original, Exports, Rest),
    atom_concat(sound_, Original, Name),
    renamed(Original, Name, Rest, Body),
    format(string(Source),
           ":- module(~q, ~k).~n:- use_module(library(sto), [sound_unification/0]).~n\c
            :- sound_unification.~n~w",
           [Name, Exports, Body]),
    load_program(Source, Copy),
    % This loads what is declared with autoload/2, which an inference limit would cut short.
    messages_of(with_setting(autoload, false, true), _).

% The solver names its module in attributes and global variables.
renamed(Original, Name, Text, Renamed) :-
    (   Original == clpb
    ->  atomic_list_concat(Parts, Original, Text),
        atomic_list_concat(Parts, Name, Renamed)
    ;   Renamed = Text
    ).

%!  random_library_call(+Original:atom, -Goal) is nondet.
%
%   Goal is a call of each export, whose arguments share variables.

random_library_call(Module, Goal) :-
    module_property(Module, exports(Exports)),
    msort(Exports, Sorted),
    member(Name/Arity, Sorted),
    random_member(Fresh, [0.15, 0.5]),
    new_scope(style{functors:[f/1, (-)/2], fresh:Fresh, repeated:0.7}, Scope),
    functor(Call, Name, Arity),
    predicate_property(Module:Call, implementation_module(Module)),
    findall(Kind,
            ( between(1, Arity, Position), argument_kind(Module:Call, Position, Kind) ),
            Kinds),
    Call =.. [_|Arguments],
    maplist(argument(Scope), Kinds, Arguments),
    (   Module == clpb
    ->  argument(Scope, formula, Posted),
        Goal = (sat(Posted), Call)
    ;   Goal = Call
    ).

argument_kind(Module:Goal, Position, Kind) :-
    (   predicate_property(Module:Goal, meta_predicate(Declaration)),
        arg(Position, Declaration, Missing),
        integer(Missing)
    ->  Kind = closure(Missing)
    ;   kinds(Module, Kinds),
        weighted(Kinds, Kind)
    ).

kinds(lists, [5-list, 3-variable, 2-term, 1-integer, 1-lists, 1-integers]).
kinds(apply, [5-list, 3-variable, 1-term]).
kinds(ordsets, [5-set, 3-variable, 1-term, 1-lists]).
kinds(assoc, [3-assoc, 4-variable, 2-term, 2-integer, 1-pairs]).
kinds(rbtrees, [3-rbtree, 4-variable, 2-term, 2-integer, 1-pairs]).
kinds(dcg_basics, [4-codes, 4-variable, 1-list, 1-integer]).
kinds(clpb, [4-formula, 2-variable, 2-variables, 1-integers]).

argument(Scope, Kind, Argument) :-
    once(value(Kind, Scope, Argument)).

value(variable, Scope, Variable) :- some_variable(Scope, Variable).
value(term, Scope, Term) :- random_term(Scope, any, 2, Term).
value(integer, _, Integer) :- random_between(0, 3, Integer).
value(list, Scope, List) :- random_list(Scope, any, List).
value(lists, Scope, Lists) :- some(list, Scope, Lists).
value(integers, Scope, Integers) :- some(integer, Scope, Integers).
value(variables, Scope, Variables) :- some(variable, Scope, Variables).
value(set, Scope, Set) :- random_list(Scope, any, List), sort(List, Set).
value(assoc, Scope, Assoc) :- value(pairs, Scope, Pairs), list_to_assoc(Pairs, Assoc).
value(rbtree, Scope, Tree) :- value(pairs, Scope, Pairs), list_to_rbtree(Pairs, Tree).
value(pairs, Scope, Pairs) :-
    some(term, Scope, Values),
    findall(Key-_, nth1(Key, Values, _), Pairs),
    maplist(arg(2), Pairs, Values).
value(codes, Scope, Codes) :-
    random_member(Text, ["", "12 a", " \n", "-1.5e3", "Ab_1 c", "1F", "a\nb", "\r\n"]),
    ( maybe(0.3) -> some_variable(Scope, Tail) ; Tail = [] ),
    format(codes(Codes, Tail), "~s", [Text]).
value(formula, Scope, Formula) :-
    (   maybe(0.55)
    ->  some_variable(Scope, Formula)
    ;   random_member(Formula, [A+B, A*B, A=:=B, A=<B, #(A, B), ~(A), card([1], [A, B])]),
        maplist(argument(Scope, formula), [A, B])
    ).
value(closure(Missing), _, library_copies:Name) :-
    Missing > 0,
    random_member(Name, [anything, all_equal, last_wraps_first]).
value(closure(0), _, true).

some(Kind, Scope, List) :-
    random_between(0, 4, Length),
    length(List, Length),
    maplist(argument(Scope, Kind), List).

term_expansion(closures, Clauses) :-
    findall(Clause,
            ( member(Name, [anything, all_equal, last_wraps_first]),
              between(1, 7, Arity),
              functor(Clause, Name, Arity),
              closure_fact(Name, Arity, Clause)
            ),
            Clauses).

closure_fact(anything, _, _).
closure_fact(all_equal, _, Fact) :-
    Fact =.. [_|Arguments],
    maplist(=(_), Arguments).
closure_fact(last_wraps_first, Arity, Fact) :-
    arg(Arity, Fact, f(First)),
    ( Arity > 1 -> arg(1, Fact, First) ; true ).

closures.
