:- module(sto_mode_table,
          [ mode_table/3,               % +Predicates, +Modes, -Rows
            print_mode_table/1          % +Rows
          ]).
:- use_module(library(apply),
              [exclude/3, foldl/4, foldl/5, include/3, maplist/2, maplist/3, maplist/4, maplist/5]).
:- use_module(library(lists), [append/2, append/3, list_to_set/2, member/2, same_length/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3]).
:- use_module('../../program/declarations', [mode_entry/2, mode_list/2]).
:- use_module('../../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../proof', [proof_kinds/2]).
:- use_module(messages, [mode_text/2]).
:- use_module(properties, [property_test/3]).
:- use_module(question, [ask/5]).
:- use_module(subject, [given_modes/4, given_roots/3, read_moded_program/3]).

/** <module> The table that `sto modes` prints
*/

%!  mode_table(+Predicates:list, +Modes:list, -Rows:list(dict)) is det.
%
%   Rows has a row for each Module:Mode of Modes, which stand in for the declarations of their
%   predicates. Each other Module:Name/Arity of Predicates gets a row for each mode with the fewest
%   inputs in which it is well moded, or else for the mode with no outputs. A row has the keys
%
%     - `predicate` and `mode`, and `origin`, which is `given` or `inferred`;
%     - `properties`: the names of those that hold. `well_typed` and `heads_input_safe` are only
%       tried for a mode with types;
%     - `proof`: how the mode, as an entry, is free of the occurs check: `well_moded`,
%       `nicely_moded`, `strictly_moded`, `sharing` or `none`.

mode_table(Predicates, Written, Rows) :-
    mode_list(user:Written, Checked),
    list_to_set(Checked, Modes),
    maplist(mode_predicate, Modes, Moded),
    sort(Moded, Known),
    exclude(is_in(Known), Predicates, Others),
    maplist(input_mode, Others, InputModes),
    append(Modes, InputModes, All),
    read_moded_program(All, Program, AllRoots),
    same_length(Modes, Roots),
    append(Roots, OtherRoots, AllRoots),
    given_modes(Program, Roots, declared, Given),
    given_roots(Roots, Given, GivenRoots),
    inferred_seeds(Program, Given, OtherRoots, Seeds),
    maplist(arg(2), Seeds, SeedModes),
    append(GivenRoots, Seeds, Asked),
    append(Modes, SeedModes, RowModes),
    properties(Program, Given, Asked, Properties),
    maplist(qualified_entry, RowModes, Entries),
    proof_kinds(Entries, Proofs),
    pairs_keys_values(Cases, Asked, RowModes),
    maplist(row, Cases, Properties, Proofs, Rows).

is_in(Set, Element) :- ord_memberchk(Element, Set).

mode_predicate(Module:Mode, Module:Name/Arity) :- goal_key(Mode, Name, Arity).

input_mode(Module:Name/Arity, Module:Mode) :-
    length(Arguments, Arity),
    maplist(=(+), Arguments),
    Mode =.. [Name|Arguments].

qualified_entry(Module:Mode, Module:Entry) :- mode_entry(Module:Mode, Entry).

row(Root-(Module:Mode), Held, Proof,
    row{predicate:PI, mode:Mode, origin:Origin, properties:Properties, proof:Proof}) :-
    mode_predicate(Module:Mode, PI),
    (   Root = given(_, _)
    ->  Origin = given
    ;   Origin = inferred
    ),
    include(is_tried(Mode), Held, Properties).

% --- Modes for predicates that have none ---

inferred_seeds(Program, Given, Roots, Seeds) :-
    maplist(candidates, Roots, Groups),
    append(Groups, Candidates),
    once(property_test(well_moded, Reading, Rules)),
    findall(holds(Rules, [Seed]), member(Seed, Candidates), Questions),
    ask(Program, Given, Reading, Questions, Answers),
    foldl(fewest_inputs, Groups, Kept, Answers, []),
    append(Kept, Seeds).

% The first has no outputs. A wide predicate has too many modes to try them all.
candidates(Index-(Module:Inputs), Seeds) :-
    goal_key(Inputs, Name, Arity),
    length(Arguments, Arity),
    findall(seed(Index, Module:Mode),
            ( (   Arity =< 6
              ->  maplist(direction, Arguments)
              ;   inputs_first(Arguments)
              ),
              Mode =.. [Name|Arguments]
            ),
            Seeds).

direction(+).
direction(-).

inputs_first([]).
inputs_first([+|Rest]) :- inputs_first(Rest).
inputs_first([-|Rest]) :- maplist(=(-), Rest).

fewest_inputs(Candidates, Kept, Answers, Rest) :-
    same_length(Candidates, Own),
    append(Own, Rest, Answers),
    pairs_keys_values(Pairs, Own, Candidates),
    findall(Seed, member(true-Seed, Pairs), WellModed),
    (   WellModed == []
    ->  Candidates = [First|_],
        Kept = [First]
    ;   exclude(has_spare_input(WellModed), WellModed, Kept)
    ).

has_spare_input(Seeds, seed(_, _:Mode)) :-
    goal_arguments(Mode, Arguments),
    member(seed(_, _:Other), Seeds),
    Other \== Mode,
    goal_arguments(Other, Fewer),
    \+ ( pairs_keys_values(Pairs, Fewer, Arguments), memberchk((+)-(-), Pairs) ),
    !.

% --- Properties ---

properties(Program, Given, Roots, Properties) :-
    findall(Reading-(Property-Rules), property_test(Property, Reading, Rules), Tests),
    sort(1, @>=, Tests, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall([], member(_, Roots), None),
    foldl(add_properties(Program, Given, Roots), Groups, None, Held),
    maplist(list_to_set, Held, Properties).

add_properties(Program, Given, Roots, Reading-Tests, Held0, Held) :-
    findall(holds(Rules, [Root]), ( member(Root, Roots), member(_-Rules, Tests) ), Questions),
    ask(Program, Given, Reading, Questions, Answers),
    foldl(add_answers(Tests), Held0, Held, Answers, []).

add_answers(Tests, Held0, Held, Answers, Rest) :-
    same_length(Tests, Own),
    append(Own, Rest, Answers),
    pairs_keys_values(Pairs, Own, Tests),
    findall(Property, member(true-(Property-_), Pairs), New),
    append(Held0, New, Held).

% --- Printing ---

%!  print_mode_table(+Rows:list(dict)) is det.
%
%   Prints Rows to the current output, a line for each.

print_mode_table(Rows) :-
    findall(Title, column(_, Title), Titles),
    append([mode|Titles], [conclusion], Header),
    maplist(row_cells, Rows, Lines),
    maplist(string_length, Header, Least),
    foldl(maplist(widen), Lines, Least, Widths),
    maplist(print_cells(Widths), [Header|Lines]).

column(well_moded, well).
column(heads_output_linear, 'out-linear').
column(nicely_moded, nice).
column(heads_input_linear, 'in-linear').
column(strictly_moded, strict).
column(simply_moded, simple).
column(well_typed, typed).
column(heads_input_safe, 'in-safe').

row_cells(Row, Cells) :-
    row{mode:Mode, origin:Origin, properties:Held, proof:Proof} :< Row,
    mode_text(Mode, ModeText),
    (   Origin == inferred
    ->  string_concat(ModeText, " (inferred)", First)
    ;   First = ModeText
    ),
    findall(Mark, ( column(Property, _), mark(Property, Mode, Held, Mark) ), Marks),
    proof_text(Proof, ProofText),
    (   memberchk(unification_free, Held)
    ->  string_concat(ProofText, "; unification free", Conclusion)
    ;   Conclusion = ProofText
    ),
    append([First|Marks], [Conclusion], Cells).

mark(Property, Mode, Held, Mark) :-
    (   memberchk(Property, Held)
    ->  Mark = yes
    ;   is_tried(Mode, Property)
    ->  Mark = no
    ;   Mark = (-)
    ).

is_tried(Mode, Property) :-
    (   memberchk(Property, [well_typed, heads_input_safe])
    ->  compound(Mode),
        once(( arg(_, Mode, Argument), compound(Argument) ))
    ;   true
    ).

proof_text(well_moded, "occurs check free (well moded)").
proof_text(nicely_moded, "occurs check free (nicely moded)").
proof_text(strictly_moded, "occurs check free (strictly moded)").
proof_text(sharing, "cycle free (sharing)").
proof_text(none, "not proved").

widen(Cell, Width0, Width) :-
    string_length(Cell, Length),
    Width is max(Width0, Length).

print_cells(_, [Last]) :-
    !,
    format("~w~n", [Last]).
print_cells([Width|Widths], [Cell|Cells]) :-
    format("~|~w~t~*+  ", [Cell, Width]),
    print_cells(Widths, Cells).
