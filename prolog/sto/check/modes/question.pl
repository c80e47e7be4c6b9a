:- module(sto_mode_question,
          [ ask/5,                      % +Program, +Given, +Reading, +Questions, -Answers
            answer_moding/6,            % +Program, +Given, +Reading, +Uses, +Context, -Modes
            use_mode/5,                 % +Program, +GivenAssoc, +Reading, +Use, -Mode
            written_mode/4              % +Reading, +Name, +Arguments, -Mode
          ]).
:- use_module(library(apply), [convlist/3, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [list_to_set/2, nth1/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../../program/declarations', [argument_mode/3, mode_entry/2]).
:- use_module('../../base/native', []).
:- use_module('../../program/reader', [program_predicate/3]).
:- use_module('../../base/goals', [goal_arguments/2, indicator_head/2]).
:- use_module('../../builtins/table', [builtin_property/2]).
:- use_module('../../program/types', [resolve_types/3, written_type/3]).
:- use_module('../../program/records').

/** <module> Asking the checker in c_src/modes

The checker builds the records below by position, in c_src/swipl/modes.cpp. A mode in them is a list
of Direction(Type), and a field that does not apply is `none`.
*/

%   A predicate in one mode. `given` is the number of that mode among the predicate's given ones, or
%   `none` if it was inferred. `caller` is the call that reached the use first.

:- record(use(predicate:positive_integer, mode:list, given:positive_integer, caller:place)).

%   A goal, or with 0 the head, in a clause of the use with that number.

:- record(place(use:positive_integer, clause:positive_integer, goal:nonneg)).

%   One way in which a clause breaks the rules. `variable` is a position among the clause's
%   variables, and `cause` is the breach inside a library that the call leads to.

:- record(breach(place:place, reason:atom, argument:positive_integer, variable:positive_integer,
                 wanted:callable, known:callable, call_mode:list, cause:breach)).

%!  ask(+Program, +Given:list(pair), +Reading:atom, +Questions:list, -Answers:list) is det.
%
%   Given is from given_modes/4, and Reading from property_test/3. A root in a question is
%   given(Index, N), or seed(Index, Module:Mode), which leaves the other calls to its predicate to
%   inference, and the types of its outputs too.
%
%     - holds(Rules, Roots) is answered with `true` or `false`.
%     - explain(Rules, Roots) is answered with answer(Uses, Breaches). Uses has a record for each
%       predicate and mode reached, the roots first.
%     - first_breach(Rules, Roots) is answered likewise, but with only the breach nearest to the
%       roots, and with no more uses than that refers to.

ask(Program, Given, Reading, Questions, Answers) :-
    phrase(( each(given(Reading), Given, EncodedGiven),
             each(question(Reading), Questions, EncodedQuestions)
           ),
           Wanted),
    number_types(Wanted, Table),
    program_tests(Program, Tests),
    sto_native:check_modes(Program, Table, given(EncodedGiven, Tests), EncodedQuestions, Answers).

% The built-ins that just fail where an argument is unbound, so that a library may try them on an
% output.
program_tests(Program, Indexes) :-
    findall(Index,
            ( program_predicate(Program, Index, #predicate{indicator:PI, kind:builtin}),
              indicator_head(PI, Goal),
              builtin_property(Goal, only_tests)
            ),
            Indexes).

% These rules collect Module:Type-Number for each type whose number is still to be found.

each(Rule, Items, Results) --> each_(Items, Rule, Results).

each_([], _, []) --> [].
each_([Item|Items], Rule, [Result|Results]) -->
    call(Rule, Item, Result),
    each_(Items, Rule, Results).

given(Reading, Index-Modes, Index-Encoded) -->
    { convlist(counts(Reading), Modes, Counted) },
    each(mode_arguments(Reading), Counted, Encoded).

counts(_, Module:Mode, Module:Mode).
counts(typed, typing(Mode), Mode).

question(Reading, Question, Encoded) -->
    { Question =.. [Kind, Rules, Roots] },
    each(root(Reading), Roots, EncodedRoots),
    { Encoded =.. [Kind, Rules, EncodedRoots] }.

root(Reading, Root, Encoded) -->
    (   { Root = seed(Index, Mode) }
    ->  mode_arguments(Reading, Mode, Arguments),
        { maplist(untyped_output, Arguments, Seed),
          Encoded = seed(Index, Seed)
        }
    ;   { Encoded = Root }
    ).

untyped_output(Argument, Seed) :-
    (   Argument = -(_)
    ->  Seed = -([0])                   % The empty type.
    ;   Seed = Argument
    ).

mode_arguments(Reading, Module:Written, Encoded) -->
    { (   Reading == entry,
          Module \== system
      ->  mode_entry(Module:Written, Mode)
      ;   Mode = Written
      ),
      goal_arguments(Mode, Arguments)
    },
    each(argument(Reading, Module), Arguments, Encoded).

% The outputs of a built-in keep their types, which tell whether the row promises a ground term.
argument(Reading, Module, Argument, Encoded) -->
    { argument_mode(Argument, Direction, Type),
      Encoded =.. [Direction, Numbers]
    },
    (   { Reading == typed ; Direction == (?) ; Module-Direction == system-(-) }
    ->  conjuncts(Type, Module, Numbers, [])
    ;   conjuncts(ground, Module, Numbers, [])
    ).

conjuncts(Type, Module, Numbers, Rest) -->
    (   { Type = Left/\Right }
    ->  conjuncts(Left, Module, Numbers, Middle),
        conjuncts(Right, Module, Middle, Rest)
    ;   { Numbers = [Number|Rest] },
        [(Module:Type)-Number]
    ).

% Inference picks among the types that are named, so list(ground) is always one of them.
number_types(Wanted, Table) :-
    keysort([(system:list(ground))-_|Wanted], Sorted),
    merge_equal_keys(Sorted, Distinct),
    pairs_keys_values(Distinct, Types, Numbers),
    resolve_types(Types, Numbers, Table).

merge_equal_keys([], []).
merge_equal_keys([Pair|Pairs], Distinct) :-
    (   Pairs = [Pair|_]
    ->  Distinct = Rest
    ;   Distinct = [Pair|Rest]
    ),
    merge_equal_keys(Pairs, Rest).

%!  answer_moding(+Program, +Given:list(pair), +Reading:atom, +Uses:list, +Context:atom,
%!                -Modes:list) is det.
%
%   Modes is the moding of Uses, as it would be written in the module Context. It leaves out the
%   copies of a predicate for known closures, whose modes hold for those closures alone.

answer_moding(Program, Given, Reading, Uses, Context, Modes) :-
    list_to_assoc(Given, Assoc),
    convlist(moding_member(Program, Assoc, Reading, Context), Uses, All),
    list_to_set(All, Modes).

moding_member(Program, Given, Reading, Context, Use, Written) :-
    Use = #use{predicate:Index, given:N},
    program_predicate(Program, Index, #predicate{kind:Kind, closures:[]}),
    \+ ( Kind == query, N == none ),
    use_mode(Program, Given, Reading, Use, Module:Mode),
    (   Module == Context
    ->  Written = Mode
    ;   Written = Module:Mode
    ).

%!  use_mode(+Program, +Given:assoc, +Reading:atom, +Use, -Mode:pair) is det.
%
%   Mode is Module:Mode for Use: as it was written, if it was given.

use_mode(Program, Given, Reading, #use{predicate:Index, mode:Arguments, given:N}, Module:Mode) :-
    (   N == none
    ->  program_predicate(Program, Index, #predicate{indicator:Module:Name/_}),
        written_mode(Reading, Module:Name, Arguments, Mode)
    ;   get_assoc(Index, Given, Modes),
        nth1(N, Modes, Module:Mode)
    ).

%!  written_mode(+Reading:atom, +Name:pair, +Arguments:list, -Mode:callable) is det.
%
%   Mode is how a user writes the Arguments of an answer, for Module:Name. A call with no solution
%   keeps any promise: its outputs are shown as `any`, or as an empty type if Reading is `exact`.

written_mode(Reading, Module:Name, Arguments, Mode) :-
    maplist(written_argument(Reading, Module), Arguments, Written),
    Mode =.. [Name|Written].

written_argument(Reading, Module, Argument, Written) :-
    Argument =.. [Direction, Type],
    (   ( memberchk(Reading, [untyped, entry]) ; Type == ground ; Direction == (?) )
    ->  Written = Direction
    ;   (   Type \== none
        ->  written_type(Module, Type, Shown)
        ;   Reading == exact
        ->  Shown = atom/\integer
        ;   Shown = any
        ),
        Written =.. [Direction, Shown]
    ).
