:- module(sto_report_flag,
          [ sets_flag/1,                % @Goal
            sets_flag_first/1,          % +Entry
            clears_flag/1,              % +Predicate
            under_flag/2                % +Entry0, -Entry
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../base/control', [control_construct/4]).
:- use_module('../source/written', [written_clauses/2]).
:- use_module(written_calls, [predicate_goal/2]).
:- autoload('../sound/runtime', [with_occurs_check/1]).

/** <module> Programs that turn the flag occurs_check on themselves

Their entries are analysed inside with_occurs_check/1. So the sites that remain are those that the
flag does not cover, such as calls of clause/2.
*/

%!  sets_flag(@Goal) is semidet.
%
%   Goal does nothing but set the flag to `true` or `error`.

sets_flag(set_prolog_flag(occurs_check, Value)) => ( Value == true -> true ; Value == error ).
sets_flag(_) => fail.

%!  sets_flag_first(+Entry:pair) is semidet.
%
%   Module:Entry turns the flag on before any unification that could make a cycle.

sets_flag_first(Module:Entry) :-
    sets_first(Entry, Module, 4).

sets_first(Module:Goal, _, Depth) => atom(Module), sets_first(Goal, Module, Depth).
sets_first(call(Goal), Module, Depth) => sets_first(Goal, Module, Depth).
sets_first((First, Rest), Module, Depth) =>
    (   sets_first(First, Module, Depth)
    ->  true
    ;   subsumes_term(set_prolog_flag(_, _), First),
        sets_first(Rest, Module, Depth)
    ).
sets_first(Goal, _, _), sets_flag(Goal) => true.
sets_first(Goal, Module, Depth) =>
    Depth > 0,
    callable(Goal),
    functor(Goal, Name, Arity, _),
    functor(Head, Name, Arity),
    defining_module(Module:Head, Definer),
    module_property(Definer, class(user)),
    predicate_attribute(Definer:Head, number_of_rules, 1),
    predicate_attribute(Definer:Head, number_of_clauses, 1),
    \+ predicate_attribute(Definer:Head, (dynamic), 1),
    written_clauses(Definer:Head, [written(_, BodyModule, (Written :- Body))]),
    term_variables(Written, Variables),
    term_singletons(Written, Singletons),
    Variables == Singletons,
    Less is Depth - 1,
    sets_first(Body, BodyModule, Less).

%!  clears_flag(+Predicate) is semidet.
%
%   A clause of Module:Name/Arity may turn the flag off.

clears_flag(Predicate) :-
    predicate_goal(Predicate, system:Goal),
    \+ Goal \= set_prolog_flag(occurs_check, _),
    \+ sets_flag(Goal),
    !.

%!  under_flag(+Entry0:pair, -Entry:pair) is det.
%
%   Entry makes the calls of Module:Entry0 with the flag on.

under_flag(Module:Entry0, Module:Entry) :-
    predicate_property(with_occurs_check(_), imported_from(Definer)),
    checked(Definer, Module, Entry0, Entry).

checked(Definer, _, Module:Goal, Entry) =>
    checked(Definer, Module, Goal, Entry).
checked(Definer, Module, Goal, Entry), control_construct(Goal, Parts, Rebuilt, Checked) =>
    maplist(checked(Definer, Module), Parts, Checked),
    Entry = Rebuilt.
checked(Definer, Module, Goal, Entry) =>
    Goal =.. [Name|Written],
    foldl(marked_outside, Written, Arguments, Entry, Definer:with_occurs_check(Module:Call)),
    Call =.. [Name|Arguments].

% A mark counts only as a whole argument of an entry's goal, so it moves into an equation of its
% own.
marked_outside(Written, Argument, Entry, Rest) :-
    (   member(Mark, [+, -, ?, +_, -_]),
        subsumes_term(Mark, Written)
    ->  Entry = (Argument = Written, Rest)
    ;   Argument = Written,
        Entry = Rest
    ).
