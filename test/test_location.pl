:- module(test_location, []).
:- encoding(utf8).
:- use_module(library(plunit)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(readutil)).
:- use_module(library(sto/source/location)).
:- use_module(library(sto/source/written)).
:- use_module(support/flags).
:- use_module(support/source_files).

subterm_at(Term, [], Term).
subterm_at(Term, [Index|Path], Part) :-
    compound(Term),
    arg(Index, Term, Argument),
    subterm_at(Argument, Path, Part).

text_at(Location, Text) :-
    read_file_to_string(Location.file, Whole, [encoding(utf8)]),
    split_string(Whole, "\n", "", Lines),
    assertion(Location.end_line =:= Location.line),
    nth1(Location.line, Lines, Line),
    Before is Location.column - 1,
    Length is Location.end_column - Location.column,
    sub_string(Line, Before, Length, _, Text).

% Where each part of a clause of p stands that is an instance of Pattern.
locations(Module, Pattern, Locations) :-
    once(current_predicate(p, Module:Head)),
    written_clauses(Module:Head, Clauses),
    findall(Location,
            ( member(written(Ref, _, Clause), Clauses),
              subterm_at(Clause, Path, Part),
              subsumes_term(Pattern, Part),
              source_location(Ref, Clause, Path, Location)
            ),
            Locations).

texts(Source, Pattern, Texts) :-
    with_module_file(Source, Module, _,
                     ( locations(Module, Pattern, Locations),
                       maplist(text_at, Locations, Texts)
                     )).

example(head, "p(X, [a|X]).", p(_, _), ["p(X, [a|X])"]).
example(moved, "p(X, Y) :- X = f(Y), Y = g(X).", _ = _, ["X = f(Y)", "Y = g(X)"]).
example(turned_round, "p(X) :- q(X), f(g(X)) = X.", g(_), ["g(X)"]).
example(compiled_to_true, "p(X) :- q(X), _ = X, (X = a ; \\+ X = b).", _ = _, ["X = a", "X = b"]).
example(decided_in_a_branch, "p(C, g(D, _)) :- (F = D ; C = G), D = H, G = H.", _ = _,
        ["C = G", "D = H", "G = H"]).
example(alone_in_a_branch, "p(C) :- ((C = [a|D] ; E = [D|F]) *-> F = E ; G = [F|H]).", _ = _,
        ["C = [a|D]", "E = [D|F]", "F = E"]).
example(repeated_goal, "p(X) :- q(X), q(Y), (q(X), q( Y )).", q(_),
        ["q(X)", "q(Y)", "q(X)", "q( Y )"]).
example(goal_argument, "p(L) :- findall(X, (q(X), X = f(X)), L).", _ = _, ["X = f(X)"]).
example(variable_goal, "p(G) :- q(G), G.", call(_), ["G"]).
example(qualified, "p(X) :- lists:(q(X), r(X)).", r(_), ["r(X)"]).
example(grammar, "p(X) --> [a, X], q(X), {X = c}, \"b\", !, [].", _ = _,
        ["[a, X]", "X = c", "{X = c}", "\"b\"", "!", "[]"]).
example(non_terminal, "p(X) --> (q(X) | \\+ q(f(X))), call(r, X).", q(_, _, _),
        ["q(X)", "q(f(X))"]).
example(pushback, "p(X), [g(X)] --> q(X).", g(_), ["g(X)"]).
example(guard, "p(A, B), A = f(X), q(X) => B = g(A), q(B).", q(_), ["q(X)", "q(B)"]).
example(matched_argument, "p(A, B), A = f(_) => B = g(A).", _ = _, ["B = g(A)"]).
example(dict, "p(X) :- q(X), X = t{z:1, a:g(X), m:2}.", g(_), ["g(X)"]).
example(after_dict_call, "p(D, X) :- q(D.a.b), X = f(D.c), X = g(X).", _ = _,
        ["X = f(D.c)", "X = g(X)"]).
example(dict_call_in_goal_argument, "p(D) :- forall(q(X), (q(D.a), X = f(X))).", _ = _,
        ["X = f(X)"]).
example(goal_expansion, "goal_expansion(tie(X), (q(X), X = f(X))).\np(X) :- r, tie(X), X = a.",
        _ = _, ["tie(X)", "X = a"]).
example(several_expansions,
        "goal_expansion(tie(X), (q(X), X = f(X))).\np(X, Y) :- tie(X), tie(Y).",
        _ = _, ["tie(X)", "tie(Y)"]).
example(goal_expanded_away, "goal_expansion(note(_), true).\np(X) :- note(X), q(X), X = f(X).",
        _ = _, ["X = f(X)"]).
example(term_expansion, "term_expansion(make(X), (p(X) :- q, X = f(X))).\nmake(Y).", _ = _,
        ["make(Y)"]).
example(operator, ":- op(700, xfx, ~>).\np(X) :- q, X = (X ~> X).", '~>'(_, _), ["X ~> X"]).
example(comments, "/* a\n */ p(X) :- % b\n q, /* c */ X = f(X).", _ = _, ["X = f(X)"]).

% Libraries that compile a goal into a predicate of its own, and the texts of its unifications.
auxiliary(":- use_module(library(yall)). :- use_module(library(apply)).
           p(L) :- maplist([X]>>(q, X = f(X)), L), maplist({L}/[Y]>>(q, Y = g(L)), L).",
          ["X = f(X)", "Y = g(L)"]).
auxiliary("goal_expansion(tie(X), '__aux_tie'(X)) :-
               compile_aux_clauses([('__aux_tie'(Y) :- q, Y = f(Y))]).
           p(X) :- tie(X).",
          ["p(X) :- tie(X)"]).

auxiliary_unification(Module, Text) :-
    current_predicate(Module:Name/Arity),
    sub_atom(Name, 0, _, _, '__aux_'),
    functor(Head, Name, Arity),
    written_clauses(Module:Head, [written(Ref, _, Clause)]),
    subterm_at(Clause, Path, Part),
    subsumes_term(_ = _, Part),
    source_location(Ref, Clause, Path, Location),
    text_at(Location, Text).

saved_as([]).
saved_as([bom(true)]).
saved_as([newline(dos)]).
saved_as([encoding(iso_latin_1)]).
saved_as([encoding(utf16le), bom(true), newline(dos)]).
saved_as([encoding(utf16be), bom(true)]).

% The paths to the conjuncts of Body, innermost position first. They share their tails.
conjunct_paths((_, Rest), Path, Paths) =>
    Paths = [reversed([1|Path])|More],
    conjunct_paths(Rest, [2|Path], More).
conjunct_paths(_, Path, Paths) =>
    Paths = [reversed(Path)].

% The inferences that it takes to place each goal of a clause with Count lines like Format.
long_clause_cost(Format, Count, Inferences) :-
    with_output_to(string(Text),
                   ( format("goal_expansion(tie(X, Y), (r(X), X = f(Y))). p(X0) :-~n"),
                     forall(( between(1, Count, Next), succ(Own, Next) ),
                            format(Format, [Own, Next])),
                     format("q(X~d).", [Count])
                   )),
    with_module_file(Text, Module, _,
                     ( written_clauses(Module:p(_), [written(Ref, _, Clause)]),
                       Clause = (_ :- Body),
                       conjunct_paths(Body, [2], Paths),
                       inferences(source_locations(Ref, Clause, Paths, Locations), Inferences)
                     )),
    maplist(get_dict(line), Locations, Lines),
    sort(Lines, Distinct),
    Last is Count + 3,
    assertion(msort(Lines, Lines)),
    assertion(numlist(3, Last, Distinct)).

:- begin_tests(location).

test(finds_the_text, forall(example(_, Source, Pattern, Expected))) :-
    texts(Source, Pattern, Texts),
    assertion(Texts == Expected).

test(many_paths_at_once, forall(example(_, Source, _, _))) :-
    with_module_file(Source, Module, _,
                     ( current_predicate(p, Module:Head),
                       written_clauses(Module:Head, [written(Ref, _, Clause)]),
                       findall(Path, subterm_at(Clause, Path, _), Paths),
                       maplist(source_location(Ref, Clause), Paths, Expected),
                       maplist([Forward, reversed(Back)]>>reverse(Forward, Back), Paths, Reversed),
                       source_locations(Ref, Clause, Reversed, Locations)
                     )),
    assertion(Locations == Expected),
    assertion(forall(member(reversed(Positions), Reversed), maplist(integer, Positions))).

test(long_clause_takes_linear_work,
     forall(member(Format, [ "X~d = f(X~d),~n", "q(X~d, X~d),~n", "tie(X~d, X~d),~n",
                             "q(X~d), tie(X~d, a),~n", "q(X~d.key, X~d),~n"
                           ]))) :-
    long_clause_cost(Format, 500, Short),
    long_clause_cost(Format, 2000, Long),
    assertion(Long < 5 * Short).

test(bad_path,
     [forall(member(Path, [a, [a], reversed([a]), reversed(a)])), error(type_error(_, _))]) :-
    source_locations(none, _, [Path], _).

test(under_any_flag, [forall(user_flag(Flag)), Column == 20]) :-
    with_module_file("p(X) :- q(t{a:X}), X = f(X).", Module, _,
                     with_flag(Flag, locations(Module, _ = _, [Location]))),
    Column = Location.column.

test(any_encoding, forall(saved_as(Options))) :-
    with_module_file("% é\np(X) :-\n\tq('été'), X = f(X).", Options, Module, _,
                     locations(Module, _ = _, [Location])),
    assertion(_{line:4, column:12, end_line:4, end_column:20} :< Location).

test(utf16_without_a_mark, forall(member(Encoding, [utf16le, utf16be]))) :-
    with_module_file("p(X) :- q('été'), X = f(X).", [encoding(Encoding), bom(false)], Module, _,
                     locations(Module, _ = _, [Location])),
    assertion(_{line:2, column:19} :< Location).

test(clause_for_another_module,
     [ forall(member(Module-Source, [ by_head - "by_head:p(X) :- q, X = f(X).",
                                      by_rule - "by_rule:(p(X) :- q, X = f(X))."
                                    ])),
       Texts == ["X = f(X)"]
     ]) :-
    with_module_file(Source, _, _,
                     ( locations(Module, _ = _, Locations), maplist(text_at, Locations, Texts) )).

test(clause_made_by_an_expansion, [forall(auxiliary(Source, Expected)), Texts == Expected]) :-
    with_module_file(Source, Module, _,
                     findall(Text, auxiliary_unification(Module, Text), Found)),
    msort(Found, Texts).

% More goals are expanded here than the search looks ahead.
test(goals_after_a_long_run_of_expansions, Texts == ["X = g(X)", "X = h(X)"]) :-
    with_output_to(string(Source),
                   ( format("goal_expansion(tie(X), (r(X), s(X))). p(X) :-~n"),
                     forall(between(1, 400, _), format("tie(X),~n")),
                     forall(between(1, 400, N), format("q(~d),~n", [N])),
                     format("X = g(X), tie(X), X = h(X).")
                   )),
    texts(Source, _ = _, Texts).

test(clauses_on_one_line, Columns == [1, 7, 13]) :-
    with_module_file("p(X). p(a). p(Y).", Module, _, locations(Module, p(_), Locations)),
    maplist(get_dict(column), Locations, Columns).

test(names_are_over_the_given_clause, Names == ['X' = X, 'Z' = Z]) :-
    with_module_file("p(X, G) --> q(Z, _), call(G, Z, X).", Module, _,
                     ( written_clauses(Module:p(_, _, _, _), [written(Ref, _, Clause)]),
                       Clause = (p(X, closure, _, _) :- q(Z, _, _, _), _),
                       source_location(Ref, Clause, [1, 2, 1, 1], Location)
                     )),
    assertion(Location.column =:= 6),
    Names = Location.names.

test(included_file, Found == 'part.pl':2:12) :-
    with_folder(Folder,
                ( directory_file_path(Folder, 'part.pl', Part),
                  write_file(Part, [], "\np(X) :- q, X = (X ~> X)."),
                  format(string(Text), ":- op(700, xfx, ~~>). :- include(~q).", [Part]),
                  with_module_file(Text, Module, _, locations(Module, _ = _, [Location]))
                )),
    file_base_name(Location.file, Base),
    Found = Base:Location.line:Location.column.

test(edited_file_gives_only_the_line, Keys == [file, line, names]) :-
    with_module_file("p(X) :- q, X = f(X).", Module, File,
                     ( write_file(File, [], "\nother(1)."),
                       set_time_file(File, _, [modified(1000000000)]),
                       locations(Module, _ = _, [Location])
                     )),
    dict_keys(Location, Keys).

test(no_source, Location == location{names:[]}) :-
    assertz(asserted:(p(X) :- X = f(X)), Ref),
    source_location(Ref, (p(Y) :- Y = f(Y)), [2], Location).

:- end_tests(location).
