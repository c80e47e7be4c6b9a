:- module(sto_modes,
          [ has_property/2,             % +Property, :Modes
            find_violations/3,          % +Property, :Modes, -Violations
            inferred_modes/3            % +Property, :Mode, -Modes
          ]).
:- use_module(library(apply), [exclude/3, maplist/2, maplist/3, maplist/4]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, list_to_set/2, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../program/declarations', [mode_list/2]).
:- use_module(modes/properties, [must_be_property/1, property_test/3]).
:- use_module(modes/question, [answer_moding/6, ask/5]).
:- use_module(modes/subject, [given_modes/4, given_roots/3, read_moded_program/4]).
:- use_module(modes/violations, [answer_violations/3, violation_scene/5]).
:- use_module('../program/reader', [program_predicate/3]).
:- use_module('../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../program/records').

/** <module> Modes and types of loaded clauses

A predicate that is listed in a question has only the listed modes; else, if it is declared, only
the declared ones; else it gets a mode inferred for each call. Each call may use whichever fits.

@see Apt and Pellegrini, _Why the Occur-check is Not a Problem_.
@see Apt and Etalle, _On the Unification Free Prolog Programs_.
*/

:- meta_predicate
    has_property(+, :),
    find_violations(+, :, -),
    inferred_modes(+, :, -).

%!  has_property(+Property:atom, :Modes) is semidet.
%
%   The predicates of Modes, and all that they reach, have Property.

has_property(Property, Modes) :-
    read_question(Property, Modes, Program, Roots),
    listed(Program, Roots, Given, GivenRoots),
    holds(Property, Program, Given, GivenRoots).

read_question(Property, Modes, Program, Roots) :-
    must_be_property(Property),
    mode_list(Modes, List),
    (   Property == well_moded
    ->  Libraries = call
    ;   Libraries = clauses
    ),
    read_moded_program(List, Libraries, Program, Roots).

listed(Program, Roots, Given, GivenRoots) :-
    given_modes(Program, Roots, declared, Given),
    given_roots(Roots, Given, GivenRoots).

holds(Property, Program, Given, Roots) :-
    property_test(Property, Reading, Rules),
    ask(Program, Given, Reading, [holds(Rules, Roots)], [true]),
    !.

%!  find_violations(+Property:atom, :Modes, -Violations:list(dict)) is det.
%
%   Violations is empty exactly if has_property/2 holds. modes/violations.pl lists the keys.

find_violations(Property, Modes, Violations) :-
    read_question(Property, Modes, Program, Roots),
    listed(Program, Roots, Given, GivenRoots),
    (   holds(Property, Program, Given, GivenRoots)
    ->  Violations = []
    ;   once(property_test(Property, Reading, Rules)),
        ask(Program, Given, Reading, [explain(Rules, GivenRoots)], [Answer]),
        violation_scene(Property, Program, Given, Reading, Scene),
        answer_violations(Scene, Answer, Violations)
    ).

%!  inferred_modes(+Property:atom, :Mode, -Modes:list) is nondet.
%
%   Modes is a complete moding with Property that starts with Mode, which may be a list. Each
%   unbound argument of Mode is tried as `+` and as `-`; there is one solution for each choice that
%   can be completed. The predicate gets further modes only if its recursion needs them.

inferred_modes(Property, Qualified, Modes) :-
    must_be_property(Property),
    must_be(acyclic, Qualified),
    strip_module(Qualified, Context, Open),
    open_arguments(Open, Unbound),
    copy_term_nat(Unbound-Open, Inputs-Sample),
    maplist(=(+), Inputs),
    read_question(Property, Context:Sample, Program, SampleRoots),
    maplist(direction, Unbound),
    mode_list(Context:Open, List),
    maplist(same_root, SampleRoots, List, Roots),
    once(complete_moding(Property, Program, Roots, Context, Found)),
    Modes = Found.

open_arguments(Open, Unbound) :-
    (   is_list(Open)
    ->  maplist(unbound_arguments, Open, Lists)
    ;   unbound_arguments(Open, Lists)
    ),
    term_variables(Lists, Unbound).

unbound_arguments(Qualified, Unbound) :-
    strip_module(Qualified, _, Mode),
    goal_arguments(Mode, Arguments),
    exclude(nonvar, Arguments, Unbound).

direction(+).
direction(-).

same_root(Index-_, Mode, Index-Mode).

complete_moding(Property, Program, Roots, Context, Modes) :-
    (   listed(Program, Roots, Given, Asked)
    ;   given_modes(Program, [], declared, Given),
        maplist(seed(Program), Roots, Asked)
    ),
    property_test(Property, Reading, Rules),
    ask(Program, Given, Reading, [explain(Rules, Asked)], [answer(Uses, [])]),
    writing(Reading, Uses, Writing),
    answer_moding(Program, Given, Writing, Uses, Context, Inferred),
    (   Asked = [seed(_, _)|_]
    ->  maplist(relative(Context), Roots, Wanted),
        append(Wanted, Inferred, All),
        list_to_set(All, Found),
        has_property(Property, Context:Found)   % A seed's output types were not checked.
    ;   Found = Inferred,
        (   Writing == typed,
            has_empty_type(Uses)
        ->  has_property(Property, Context:Found)
        ;   true
        )
    ),
    plainest(Property, Context, Found, Modes).

% A caller may rely on a call's having no solution, and then only the empty type will do.
writing(Reading, _, Reading).
writing(typed, Uses, exact) :- has_empty_type(Uses).

has_empty_type(Uses) :-
    member(#use{mode:Arguments, given:none}, Uses),
    memberchk(-none, Arguments),
    !.

seed(Program, Index-Mode, seed(Index, Mode)) :-
    program_predicate(Program, Index, #predicate{kind:static}).

relative(Context, _-(Module:Mode), Written) :-
    (   Module == Context
    ->  Written = Mode
    ;   Written = Module:Mode
    ).

% The first call with an accumulator gets the exact type of its start value, such as the ground
% lists that are atomic. That mode is dropped if the one for the recursion will do.
plainest(Property, Context, [First|Found], Modes) :-
    exclude(has_plainer_mode([First|Found]), Found, Plain),
    Plain \== Found,
    has_property(Property, Context:[First|Plain]),
    !,
    Modes = [First|Plain].
plainest(_, _, Modes, Modes).

has_plainer_mode(Modes, Mode) :-
    has_intersection(Mode),
    mode_key(Mode, Key),
    member(Other, Modes),
    mode_key(Other, Key),
    \+ has_intersection(Other),
    !.

has_intersection(Mode) :-
    sub_term(_/\_, Mode),
    !.

mode_key(Qualified, Module:Name/Arity) :-
    strip_module(Qualified, Module, Mode),
    goal_key(Mode, Name, Arity).
