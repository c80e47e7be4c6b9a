:- module(sto_confirm_pure,
          [ pure_builtin/3,             % +Shipper, +Head, -Class
            run_pure/4,                 % +Class, +Goal, +Run, -Outcome
            is_type_test/2              % @Goal, -Name
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [reverse/2]).
:- use_module('../../base/tree_size', [has_at_most/2]).
:- use_module(holes,
              [ close_hole/2, copy_around_holes/2, ground_holes/1, guess_equal/3, guess_value/3,
                hole_mark/2, test_hole/2
              ]).
:- use_module(state).

/** <module> The built-ins that the interpreter lets the engine run

These are the only goals of a program that really run. Each has no side effect, calls no other goal and
gives the same answers every time. Each runs only on arguments for which its time and memory are small.
*/

%!  pure_builtin(+Shipper:atom, +Head:callable, -Class) is semidet.
%
%   Shipper is `system`, or the library module that defines Head. Class is one of:
%
%     | test       | Looks at its arguments, and binds nothing. |
%     | arithmetic | Evaluates expressions. |
%     | text       | Relates constants and lists of characters. |
%     | count      | Relates integers, and may have many answers. |
%     | term(Kind) | Has one answer, and may close a cycle. If an input is missing, it is of Kind. |
%     | order      | Likewise, and depends on the standard order of terms. |

pure_builtin(system, Head, Class) :-
    functor(Head, Name, Arity),
    class(Class, Indicators),
    memberchk(Name/Arity, Indicators),
    !.

class(test,
      [ var/1, nonvar/1, atom/1, atomic/1, number/1, integer/1, float/1, rational/1, string/1,
        compound/1, callable/1, is_list/1, is_dict/1, ground/1, attvar/1, blob/2, (==)/2, (\==)/2,
        (=@=)/2, (\=@=)/2, acyclic_term/1, cyclic_term/1
      ]).
class(arithmetic, [(is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2]).
class(count, [between/3, succ/2, plus/3]).
class(text,
      [ atom_length/2, atom_chars/2, atom_codes/2, char_code/2, atom_number/2, number_codes/2,
        number_chars/2, atom_string/2, number_string/2, atom_concat/3, sub_atom/5, upcase_atom/2,
        downcase_atom/2, atomic_list_concat/2, atomic_list_concat/3, name/2, string_concat/3,
        string_length/2, string_chars/2, string_codes/2, string_code/3, sub_string/5, string_lower/2,
        string_upper/2, string_to_atom/2, text_to_string/2, split_string/4, char_type/2, code_type/2
      ]).
class(term(term),
      [ functor/3, functor/4, (=..)/2, compound_name_arity/3, compound_name_arguments/3, copy_term/2,
        copy_term_nat/2, duplicate_term/2, term_variables/2, term_variables/3, (\=)/2, (?=)/2,
        unify_with_occurs_check/2, subsumes_term/2, unifiable/3, numbervars/3, get_dict/3, put_dict/3,
        put_dict/4, del_dict/4, (:<)/2, (>:<)/2, '$btree_find_node'/5, '$skip_list'/3, '$seek_list'/4
      ]).
class(term(list), [length/2, memberchk/2, dict_pairs/3, dict_create/3]).
class(order, [compare/3, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2, sort/2, sort/4, msort/2, keysort/2]).

%!  is_type_test(@Goal, -Name:atom) is semidet.
%
%   The principal functor of the argument of Goal decides Goal.

is_type_test(Goal, Name) :-
    compound(Goal),
    compound_name_arity(Goal, Name, 1),
    memberchk(Name, [nonvar, atom, atomic, number, integer, float, rational, string, compound, callable]).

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
    (   is_safe(Class, Goal)
    ->  catch(outcome(Class, Module:Goal, Run, Outcome), error(Formal, Context),
              error_outcome(error(Formal, Context), Run, Outcome))
    ;   give_up(Run)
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

% Guards

is_safe(test, _).
is_safe(count, Goal) :-
    \+ ( arg(_, Goal, Number), integer(Number), \+ is_small(Number) ).
is_safe(arithmetic, Goal) :-
    has_at_most(200, Goal),
    (   Goal = (_ is Expression)
    ->  is_tame(Expression)
    ;   forall(arg(_, Goal, Expression), is_tame(Expression))
    ).
is_safe(text, Goal) :-
    has_at_most(2000, Goal),
    text_length(Goal, 0, Length),
    Length =< 2000,
    \+ ( ( Goal = char_type(Char, _) ; Goal = code_type(Char, _) ), var(Char) ).
is_safe(term(_), Goal) :-
    \+ is_unbounded(Goal).
is_safe(order, Goal) :-
    order_inputs(Goal, Inputs, Alone, Result),
    term_variables(Inputs, Variables),
    (   Variables = [_, _|_]
    ->  ignores_ages(Variables, Alone, Result)
    ;   true
    ).

is_small(Number) :-
    (   float(Number)
    ->  true
    ;   rational(Number, Numerator, Denominator),
        abs(Numerator) + Denominator < 1 << 256
    ).

% Each part is evaluated only once its own parts are known to be small.
is_tame(Expression) :-
    (   number(Expression)
    ->  is_small(Expression)
    ;   var(Expression)
    ->  true
    ;   compound(Expression)
    ->  compound_name_arguments(Expression, Name, Arguments),
        maplist(is_tame, Arguments),
        (   memberchk(Name, [**, ^, <<, >>])
        ->  \+ ( Arguments = [_, Power], catch(abs(Power) > 256, error(_, _), fail) )
        ;   memberchk(Name, [ +, -, *, /, //, mod, rem, div, min, max, abs, sign, gcd, msb, succ, /\,
                              \/, xor, \, truncate, integer, float, round, ceiling, floor, sqrt, exp,
                              log, sin, cos, tan, atan, atan2
                            ])
        ),
        \+ ( catch(Value is Expression, error(_, _), fail), \+ is_small(Value) )
    ;   memberchk(Expression, [pi, e, inf, epsilon, max_tagged_integer, max_integer, min_integer])
    ).

text_length(Term, Length0, Length) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        text_lengths(Arguments, Length0, Length)
    ;   ( atom(Term) ; string(Term) )
    ->  atom_length(Term, Own),
        Length is Length0 + Own
    ;   number(Term)
    ->  is_small(Term),
        Length is Length0 + 1
    ;   Length = Length0
    ).

text_lengths([], Length, Length).
text_lengths([Term|Terms], Length0, Length) :-
    text_length(Term, Length0, Length1),
    text_lengths(Terms, Length1, Length).

% These have many answers, or build a term of any size.
is_unbounded(length(List, Length)) :-
    \+ is_list(List),
    \+ ( integer(Length), Length =< 1000 ).
is_unbounded(functor(Term, _, Arity)) :-
    is_large_new(Term, Arity).
is_unbounded(functor(Term, _, Arity, _)) :-
    is_large_new(Term, Arity).
is_unbounded(compound_name_arity(Term, _, Arity)) :-
    is_large_new(Term, Arity).
is_unbounded('$seek_list'(Index, _, _, _)) :-
    is_large_new(_, Index).
is_unbounded(get_dict(Key, _, _)) :-
    var(Key).

is_large_new(Term, Size) :-
    var(Term),
    integer(Size),
    Size > 1000.

% Alone is the goal with the new variable Result for its output.
order_inputs(compare(_, A, B), Inputs, Alone, Result) =>
    Inputs-Alone = (A-B)-compare(Result, A, B).
order_inputs(sort(Key, Order, List, _), Inputs, Alone, Result) =>
    Inputs-Alone = List-sort(Key, Order, List, Result).
order_inputs(Goal, Inputs, Alone, Result) =>
    Goal =.. [Name, A, B],
    (   memberchk(Name, [sort, msort, keysort])
    ->  Inputs = A,
        Alone =.. [Name, A, Result]
    ;   Inputs-Alone = (A-B)-compare(Result, A, B)
    ).

% Variables are ordered by age, and the interpreter makes them in another order than the engine does.
% So the result must be the same with the ages reversed.
ignores_ages(Variables, Goal, Result) :-
    length(Variables, Count),
    length(Rising, Count),
    length(Fresh, Count),
    reverse(Fresh, Falling),
    copy_term_nat(Variables-Goal-Result, Rising-First-One),
    copy_term_nat(Variables-Goal-Result, Falling-Second-Other),
    (   catch(( First, Second ), error(_, _), fail)
    ->  Rising-One =@= Falling-Other
    ;   true
    ).
