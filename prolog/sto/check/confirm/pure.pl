:- module(sto_confirm_pure,
          [ run_pure/4,                 % +Class, +Goal, +Run, -Outcome
            negated/2,                  % +Test, -Opposite
            guess_false/1               % +Test
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module(holes,
              [ close_hole/2, copy_around_holes/2, ground_holes/1, guess_equal/3, guess_value/3,
                hole_constant/2, hole_mark/2, test_hole/2
              ]).
:- use_module(safe, [is_safe/2]).
:- use_module(state).
:- use_module(unify, [unification/4]).

/** <module> The built-ins that the interpreter lets the engine run

These are the only goals of a program that really run: those with the property pure(Class) in the
table of built-ins. Where such a goal meets a hole, a dive guesses what the hole holds.
*/

%!  run_pure(+Class, +Goal:pair, +Run, -Outcome) is nondet.
%
%   Runs Module:Goal as under `occurs_check=error`. Outcome is `true`, `cycle`, or error(Ball).

run_pure(Class, Module:Goal, Run, Outcome) :-
    spend_on_term(Run, Goal),
    (   Run = #run{query: #query{closed:Closed}},
        (   term_attvars(Goal, [Hole|_])
        ;   Closed \== [],
            Goal = (_ == _)
        )
    ->  guessing(Class, Module:Goal, Hole, Run, Outcome)
    ;   Goal = between(Low, High, Number),
        may_guess(Run),
        var(Number),
        integer(Low),
        integer(High),
        High - Low < 8
    ->  findall(Each, between(Low, High, Each), Numbers),
        guess_member(Run, Numbers, Number),
        Outcome = true
    ;   exactly(Class, Module:Goal, Run, Outcome)
    ).

exactly(Class, Module:Goal, Run, Outcome) :-
    (   Goal = memberchk(Element, List)
    ->  first_match(List, Element, Run, Outcome)
    ;   is_safe(Class, Goal)
    ->  catch(outcome(Class, Module:Goal, Run, Outcome), error(Formal, Context),
              error_outcome(error(Formal, Context), Run, Outcome))
    ;   give_up(Run)
    ).

% The engine's memberchk/2 goes on after a cycle. If a later element matches, it prints a complaint
% and drops the error.
first_match(List, Element, Run, Outcome), var(List) =>
    ( unify_with_occurs_check(List, [Element|_]) -> Outcome = true ; give_up(Run) ).
first_match([], _, _, _) =>
    fail.
first_match([First|Rest], Element, Run, Outcome) =>
    (   unification(Element, First, Run, Found)
    ->  (   Found == cycle,
            may_match(Rest, Element)
        ->  give_up(Run)
        ;   Outcome = Found
        )
    ;   first_match(Rest, Element, Run, Outcome)
    ).
first_match(_, _, Run, _) =>
    give_up(Run).

may_match(List, Element) :-
    (   is_list(List)
    ->  member(Other, List),
        unify_with_occurs_check(Element, Other)
    ;   true
    ).

outcome(Class, Goal, Run, true) :-
    (   ( Class = term(_) ; Class == order )
    ->  setup_call_cleanup(set_prolog_flag(occurs_check, error),
                           once(Goal),
                           set_prolog_flag(occurs_check, false))
    ;   call(Goal),
        spend(Run, 1)
    ).

error_outcome(Error, Run, Outcome) :-
    (   Error = error(occurs_check(_, _), _)
    ->  Outcome = cycle
    ;   Error = error(resource_error(_), _)
    ->  give_up(Run)
    ;   Outcome = error(Error)
    ).

% Guesses

guessing(test, _:Goal, _, Run, true) :-
    guess_test(Goal, Run).
guessing(arithmetic, Module:Goal, _, Run, Outcome) :-
    (   Goal = (_ is Expression)
    ->  term_attvars(Expression, Holes)
    ;   term_attvars(Goal, Holes)
    ),
    maplist(guess_value(Run, number), Holes),
    exactly(arithmetic, Module:Goal, Run, Outcome).
guessing(count, Goal, Hole, Run, Outcome) :-
    guess_if_needed(count, number, Goal, Hole, Run, Outcome).
guessing(text, Goal, Hole, Run, Outcome) :-
    guess_if_needed(text, text, Goal, Hole, Run, Outcome).
guessing(order, Goal, Hole, Run, Outcome) :-
    (   Goal = _:compare(Order, A, B),
        A \== B
    ->  guess_member(Run, [equal, apart], Guess),
        (   Guess == equal
        ->  guess_equal(Run, A, B)
        ;   term_attvars(A-B, Holes),
            maplist(guess_value(Run, text), Holes),
            A \== B
        ),
        exactly(order, system:compare(Order, A, B), Run, Outcome)
    ;   guess_if_needed(order, list, Goal, Hole, Run, Outcome)
    ).
guessing(term(Kind), Module:Goal, Hole, Run, Outcome) :-
    (   Goal = (A \= B)
    ->  (   exactly(term(Kind), Module:Goal, Run, cycle)
        ->  Outcome = cycle
        ;   guess_apart(Run, A, B),
            Outcome = true
        )
    ;   Goal = '$btree_find_node'(Key, Tree, _, _, _)
    ->  guess_key(Run, Key, Tree),
        exactly(term(Kind), Module:Goal, Run, Outcome)
    ;   arg(1, Goal, Index),
        hole_constant(Index, Constant),
        Constant == 0
    ->  guess_value(Run, number, Index),
        run_pure(term(Kind), Module:Goal, Run, Outcome)
    ;   Goal = copy_term(Term, Copy)
    ->  copy_around_holes(Term, Renamed),
        exactly(term(Kind), system:(Renamed = Copy), Run, Outcome)
    ;   guess_if_needed(term(Kind), Kind, Module:Goal, Hole, Run, Outcome)
    ).

guess_if_needed(Class, Kind, Goal, Hole, Run, Outcome) :-
    Goal = _:Plain,
    (   is_safe(Class, Plain)
    ->  exactly(Class, Goal, Run, First)
    ;   First = error(error(instantiation_error, _))
    ),
    (   First = error(error(instantiation_error, _))
    ->  missing_input(Plain, Kind-Hole, InputKind-Input),
        guess_value(Run, InputKind, Input),
        spend(Run, 1),
        run_pure(Class, Goal, Run, Outcome)
    ;   Outcome = First
    ).

% The first hole is not the input if a list is open at its end.
missing_input(Goal, Default, Input) :-
    (   Default = list-_,
        arg(_, Goal, List),
        '$skip_list'(_, List, End),
        attvar(End)
    ->  Input = list-End
    ;   Input = Default
    ).

guess_test(Goal, _), is_type_test(Goal, Name), arg(1, Goal, Hole), attvar(Hole) =>
    test_hole(Hole, Name).
guess_test(var(Hole), Run), attvar(Hole) =>
    close_hole(Run, Hole).
guess_test(ground(Term), _) =>
    ground_holes(Term).
guess_test(A == B, Run) =>
    (   A == B
    ->  true
    ;   guess_equal(Run, A, B)
    ).
guess_test(A \== B, Run) =>
    guess_apart(Run, A, B).
guess_test(A =@= B, Run) =>
    (   \+ \+ ( copy_term_nat(A-B, C-D), C =@= D )
    ->  true
    ;   guess_equal(Run, A, B)
    ).
guess_test(is_list(List), Run), '$skip_list'(_, List, End), hole_mark(End, _) =>
    guess_value(Run, list, End).
guess_test(attvar(_), _) =>
    fail.
guess_test(Goal, _) =>
    call(Goal).

% Key may be equal to a key of Tree that is a hole or a constant.
guess_key(Run, Key, Tree) :-
    (   attvar(Key)
    ->  term_attvars(Tree, Holes),
        guess_member(Run, [a, b|Holes], Other),
        guess_equal(Run, Key, Other)
    ;   true
    ).

guess_apart(#run{tally:Tally}, A, B) :-
    A \== B,
    (   unifiable(A, B, Bindings),
        term_attvars(Bindings, [_|_])
    ->  count_guess(Tally)
    ;   true
    ).

%!  negated(+Test, -Opposite) is semidet.
%
%   The instruction Test is a negative test. A guess cannot make it false, but can make Opposite
%   true.

negated(goal(A \== B, _, Tree), goal(A == B, system, Tree)).
negated(goal(nonvar(Term), Tree), goal(var(Term), system, Tree)).
negated(goal(A \= B, _, at(Site, _)), unify(A, B, Site)) :-
    term_attvars(A-B, [_|_]).

%!  guess_false(+Test) is semidet.
%
%   Guesses that the instruction Test fails, and records that if Test is a type test of a hole.

guess_false(If) :-
    (   If = goal(Test, _, _),
        compound(Test),
        compound_name_arguments(Test, Name, [Hole]),
        attvar(Hole),
        (   Name == var
        ->  Opposite = nonvar
        ;   is_type_test(Test, Name),
            Opposite = (\+ Name)
        )
    ->  test_hole(Hole, Opposite)
    ;   true
    ).

% The principal functor of the argument of Goal decides Goal.
is_type_test(Goal, Name) :-
    compound(Goal),
    compound_name_arity(Goal, Name, 1),
    memberchk(Name,
              [nonvar, atom, atomic, number, integer, float, rational, string, compound, callable]).
