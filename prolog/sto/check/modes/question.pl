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
:- use_module('../../base/goals', [goal_arguments/2]).
:- use_module('../../program/types', [resolve_types/3, written_type/3]).
:- use_module('../../program/records').

/** <module> Asking the checker in c_src/modes
*/

%!  ask(+Program, +Given:list(pair), +Reading:atom, +Questions:list, -Answers:list) is det.
%
%   Given is from given_modes/4, and Reading from property_test/3. A root in a question is
%   given(Index, N), or seed(Index, Module:Mode), which leaves the other calls to its predicate to
%   inference, and the types of its outputs too.
%
%     - holds(Rules, Roots) is answered with `true` or `false`.
%     - explain(Rules, Roots) is answered with answer(Uses, Findings).
%
%   Uses has use(Index, Arguments, N, Caller) for each predicate and mode reached, where N is `none`
%   for an inferred mode, and Caller is `none` or place(UseNumber, ClauseNumber, GoalId). Findings
%   has finding(Place, Reason, Argument, Variable, Wanted, Known, CallArguments, Cause), with `none`
%   for what does not apply. Arguments are lists of Direction(Type).

ask(Program, Given, Reading, Questions, Answers) :-
    phrase(( each(given(Reading), Given, EncodedGiven),
             each(question(Reading), Questions, EncodedQuestions)
           ),
           Wanted),
    number_types(Wanted, Table),
    sto_native:check_modes(Program, Table, EncodedGiven, EncodedQuestions, Answers).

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

argument(Reading, Module, Argument, Encoded) -->
    { argument_mode(Argument, Direction, Type),
      Encoded =.. [Direction, Numbers]
    },
    (   { Reading == typed ; Direction == (?) }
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
    Use = use(Index, _, N, _),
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

use_mode(Program, Given, Reading, use(Index, Arguments, N, _), Module:Mode) :-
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
