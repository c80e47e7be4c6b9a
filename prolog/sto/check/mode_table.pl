:- module(sto_mode_table,
          [ mode_table/5                % +Predicates, +Binding, +Loose, -Rows, -Violations
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, include/3, maplist/3, maplist/4]).
:- use_module(library(lists),
              [append/2, append/3, list_to_set/2, member/2, same_length/2, subtract/3]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3]).
:- use_module(library(terms), [mapargs/3]).
:- use_module('../base/goals', [goal_key/3]).
:- use_module('../program/declarations', [mode_entry/2, mode_list/2]).
:- use_module(modes/natural, [input_mode/2, natural_modes/4]).
:- use_module(modes/properties, [property_test/3]).
:- use_module(modes/question, [ask/5]).
:- use_module(modes/subject, [given_modes/4, given_roots/3, read_moded_program/4]).
:- use_module(modes/violations, [answer_violations/3, violation_scene/5]).
:- use_module(proof, [entry_corollaries/2, freedom_proof/2]).
:- use_module('../program/records').

/** <module> What `sto modes` finds out about the predicates of a file
*/

%   A row to be. `root` is as for ask/5, and `mode` is Module:Mode.

:- record(case(root:compound, mode:compound, origin:oneof([given, inferred, none]))).

%!  mode_table(+Predicates:list, +Binding:list, +Loose:list, -Rows:list(dict),
%!             -Violations:list(dict)) is det.
%
%   Rows has a row for each Module:Mode of Binding and of Loose. Those of Binding stand in for the
%   declarations of their predicates, whereas no caller is held to those of Loose. Each other
%   Module:Name/Arity of Predicates gets a row for each of its natural modes, or one row that says
%   that it has none. A row has these keys:
%
%     - `predicate` and `mode`;
%     - `origin`: `given`, `inferred`, or `none` if no mode is well moded. The mode of such a row
%       has inputs only, and nothing else is tried for it;
%     - `properties` and `refuted`: the names of those that hold, and of those that do not. The
%       others do not apply;
%     - `proof`: how the mode, as an entry, is free of the occurs check. `well_moded`,
%       `nicely_moded` or `strictly_moded` follows from `properties`, and `other_modes` is one of
%       these for another moding of the same calls. Else it is `sharing` or `none`;
%     - `violation`, unless the mode is well moded: the nearest reason why.
%
%   Violations are those that keep Binding from being well moded, and those in the clauses of each
%   mode of Loose that remain when each `?` is taken for an input.

mode_table(Predicates, WrittenBinding, WrittenLoose, Rows, Violations) :-
    maplist(distinct_modes, [WrittenBinding, WrittenLoose], [Binding, Loose]),
    append(Binding, Loose, Modes),
    unmoded(Predicates, Modes, InputModes),
    append(Modes, InputModes, All),
    read_moded_program(All, clauses, Program, AllRoots),
    maplist(same_length, [Binding, Loose], [BindingRoots, LooseRoots]),
    append(BindingRoots, LooseRoots, ModedRoots),
    append(ModedRoots, OtherRoots, AllRoots),
    given_modes(Program, BindingRoots, declared, Given),
    given_roots(BindingRoots, Given, GivenRoots),
    maplist(seed, LooseRoots, LooseSeeds),
    append(GivenRoots, LooseSeeds, Roots),
    maplist(given_case, Roots, Modes, GivenCases),
    natural_modes(Program, Given, OtherRoots, Natural),
    foldl(natural_cases, OtherRoots, Natural, OtherCases, []),
    append(GivenCases, OtherCases, Cases),
    violation_scene(well_moded, Program, Given, untyped, Scene),
    rows(Program, Given, Scene, Cases, Rows),
    broken_promises(Program, Given, Scene, GivenRoots, LooseSeeds, Violations).

distinct_modes(Written, Modes) :-
    mode_list(user:Written, Checked),
    list_to_set(Checked, Modes).

unmoded(Predicates, Modes, InputModes) :-
    maplist(mode_predicate, Modes, Moded),
    sort(Moded, Known),
    exclude(is_in(Known), Predicates, Others),
    maplist(input_mode, Others, InputModes).

is_in(Set, Element) :- ord_memberchk(Element, Set).

mode_predicate(Module:Mode, Module:Name/Arity) :- goal_key(Mode, Name, Arity).

seed(Index-Mode, seed(Index, Mode)).

given_case(Root, Mode, #case{root:Root, mode:Mode, origin:given}).

natural_cases(Index-Inputs, Modes) -->
    (   { Modes == [] }
    ->  [#case{root:seed(Index, Inputs), mode:Inputs, origin:none}]
    ;   foldl(inferred_case(Index), Modes)
    ).

inferred_case(Index, Mode) --> [#case{root:seed(Index, Mode), mode:Mode, origin:inferred}].

% --- Rows ---

rows(Program, Given, Scene, Cases, Rows) :-
    include(has_mode, Cases, Moded),
    properties(Program, Given, Moded, Properties),
    maplist(case_entry, Moded, Entries),
    entry_corollaries(Entries, Corollaries),
    pairs_keys_values(Verdicts, Properties, Corollaries),
    foldl(row, Cases, Plain, Verdicts, []),
    well_moded_rules(Rules),
    findall(first_breach(Rules, [Root]), member(#case{root:Root}, Cases), Questions),
    ask(Program, Given, untyped, Questions, Answers),
    maplist(with_violation(Scene), Answers, Plain, Rows).

has_mode(#case{origin:Origin}) :- Origin \== none.

case_entry(#case{mode:Module:Mode}, Module:Entry) :- mode_entry(Module:Mode, Entry).

well_moded_rules(Rules) :- once(property_test(well_moded, _, Rules)).

row(Case, Row) -->
    { Case = #case{mode:Module:Mode, origin:Origin},
      mode_predicate(Module:Mode, PI),
      Row = row{predicate:PI, mode:Mode, origin:Origin, properties:Properties, refuted:Refuted,
                proof:Proof}
    },
    (   { has_mode(Case) }
    ->  [Held-Corollaries],
        { findall(Property, applies(Mode, Held, Corollaries, Property), Applying),
          list_to_set(Applying, Tried),
          subtract(Tried, Held, Refuted),
          subtract(Tried, Refuted, Properties),
          proof(Case, Properties, Corollaries, Proof)
        }
    ;   { Properties-Refuted-Proof = []-[well_moded]-none }
    ).

% The corollaries are about ground inputs. With a `?`, the premises can hold and prove nothing.
applies(Mode, Held, Corollaries, Property) :-
    property_test(Property, _, _),
    (   memberchk(Property, [well_typed, heads_input_safe])
    ->  compound(Mode),
        once(( arg(_, Mode, Argument), compound(Argument) ))
    ;   premises(Corollary, [Property|Others]),
        subtract([Property|Others], Held, [])
    ->  memberchk(Corollary, Corollaries)
    ;   true
    ).

premises(well_moded, [heads_output_linear, well_moded]).
premises(nicely_moded, [heads_input_linear, nicely_moded]).
premises(strictly_moded, [strictly_moded]).

proof(Case, Properties, Corollaries, Proof) :-
    (   member(Corollary, Corollaries),
        premises(Corollary, Premises),
        subtract(Premises, Properties, [])
    ->  Proof = Corollary
    ;   Corollaries \== []
    ->  Proof = other_modes
    ;   case_entry(Case, Entry),
        freedom_proof(Entry, sharing)
    ->  Proof = sharing
    ;   Proof = none
    ).

with_violation(Scene, Answer, Row0, Row) :-
    (   answer_violations(Scene, Answer, [Violation])
    ->  put_dict(violation, Row0, Violation, Row)
    ;   Row = Row0
    ).

properties(Program, Given, Cases, Properties) :-
    findall(Reading-(Property-Rules), property_test(Property, Reading, Rules), Tests),
    keysort(Tests, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall([], member(_, Cases), None),
    foldl(add_properties(Program, Given, Cases), Groups, None, Properties).

add_properties(Program, Given, Cases, Reading-Tests, Held0, Held) :-
    findall(holds(Rules, [Root]),
            ( member(#case{root:Root}, Cases), member(_-Rules, Tests) ),
            Questions),
    ask(Program, Given, Reading, Questions, Answers),
    foldl(add_answers(Tests), Held0, Held, Answers, []).

add_answers(Tests, Held0, Held, Answers, Rest) :-
    same_length(Tests, Own),
    append(Own, Rest, Answers),
    pairs_keys_values(Pairs, Own, Tests),
    findall(Property, member(true-(Property-_), Pairs), New),
    append(Held0, New, Held).

% --- Modes that the clauses do not follow ---

broken_promises(Program, Given, Scene, GivenRoots, LooseSeeds, Violations) :-
    well_moded_rules(Rules),
    findall(explain(Rules, [seed(Index, Module:Settled)]),
            ( member(seed(Index, Module:Mode), LooseSeeds), settled(Mode, Settled) ),
            Questions),
    ask(Program, Given, untyped, [explain(Rules, GivenRoots)|Questions], [Whole|LooseAnswers]),
    maplist(of_root, LooseAnswers, RootAnswers),
    maplist(answer_violations(Scene), [Whole|RootAnswers], Lists),
    append(Lists, Violations).

settled(Mode, Settled) :-
    (   compound(Mode)
    ->  mapargs(as_input, Mode, Settled)
    ;   Settled = Mode
    ).

as_input(?, Direction) => Direction = (+).
as_input(Given, Direction) => Direction = Given.

of_root(answer(Uses, Breaches), answer(Uses, Own)) :-
    include(subsumes_term(#breach{place: #place{use:1}}), Breaches, Own).
