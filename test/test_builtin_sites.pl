:- module(test_builtin_sites, []).
:- use_module(library(lists), [member/2]).
:- use_module(library(plunit)).
:- use_module(library(sto)).
:- use_module(support/programs, [load_program/3]).

/** <module> What the rows of the table mean for whole programs

Each program defines go/1. The oracle runs it under `occurs_check=error`.
*/

:- meta_predicate with_program(+, -, 0).

% Hooks are global, so a program is unloaded after its test.
with_program(Text, Module, Goal) :-
    setup_call_cleanup(load_program(Text, Module, File), once(Goal), unload_file(File)).

meets_a_cycle(Module) :-
    setup_call_cleanup(set_prolog_flag(occurs_check, error),
                       catch(( Module:go(Result), \+ acyclic_term(Result) ),
                             error(occurs_check(_, _), _),
                             true),
                       set_prolog_flag(occurs_check, false)),
    !.

verdicts(Text, Run-Analysis) :-
    with_program(Text, Module,
                 ( occurs_check_sites(Module:go(-), Sites),
                   ( Sites == [] -> Analysis = free ; Analysis = site ),
                   ( meets_a_cycle(Module) -> Run = cycle ; Run = finite )
                 )).

% A built-in accepts more than a constant, so the code after it is alive.
cyclic("go(X) :- tmp_file_stream(F, S, [extension(txt)]), close(S), delete_file(F), X = g(X).").
cyclic("go(X) :- current_prolog_flag(system:unknown, _), X = g(X).").
cyclic("go(X) :- absolute_file_name(library(lists), _), X = g(X).").
cyclic("go(X) :- current_op(_, _, lists:(+)), X = g(X).").
cyclic("go(X) :- atom_length([a, b], _), X = g(X).").
% A built-in binds more than it seems to.
cyclic("go(X) :- stream_position_data(line_count, '$stream_position'(0, g(X), 0, 0), X).").
cyclic("go(X) :- term_string(X, \"@(T, [T = g(T)])\", [cycles(true)]).").
cyclic("go(X) :- read_term_from_atom('@(T, [T = g(T)])', X, [cycles(true)]).").
cyclic("go(X) :- create_prolog_flag(row_flag, f(a), []), set_prolog_flag(row_flag, f(V, g(V))),
                 current_prolog_flag(row_flag, f(X, X)).").
% A set gains a variable, also under negation.
cyclic("go(X) :- empty_nb_set(S), add_nb_set(f(_), S), gen_nb_set(S, f(X)), X = g(X).").
cyclic("go(X) :- empty_nb_set(S), forall(member(K, [f(_)]), add_nb_set(K, S)),
                 nb_set_to_list(S, [f(X)]), X = g(X).").
% A built-in takes a binding back.
cyclic("go(X) :- foreach(member(X, [1, 2]), X > 0), X = g(X).").
cyclic("go(X) :- foreach(member(N, [1, 2]), ( N == 1 -> X = g(_) ; X = g(X) )).").
% A table with a restraint gives answers that no clause gives.
cyclic(":- table p/1 as max_answers(1). p(a). p(b). p(c). go(X) :- p(X), X = g(X).").
% A built-in runs a hook.
cyclic("row_tag:attribute_goals(_) --> { T = g(T) }, [T].
        row_tag:attr_unify_hook(_, _).
        go(X) :- put_attr(V, row_tag, 1), copy_term(V, _, X).").
cyclic(":- multifile user:exception/3.
        user:exception(undefined_global_variable, row_key, retry) :-
            T = g(T), nb_setval(row_key, 1).
        go(_) :- nb_getval(row_key, _).").
cyclic(":- multifile user:file_search_path/2.
        user:file_search_path(row_place, '.') :- T = g(T).
        go(_) :- absolute_file_name(row_place(a), _).").
cyclic(":- multifile user:library_directory/1.
        user:library_directory('.') :- T = g(T).
        go(_) :- absolute_file_name(library(row_none), _, [access(read), file_errors(fail)]).").
cyclic("row_hint:attribute_goals(_) --> { T = g(T) }, [].
        row_hint:attr_unify_hook(_, _).
        go(X) :- put_attr(V, row_hint, 1), frozen(V, X).").
% A solver wakes a goal of the user's.
cyclic(Text) :- woken(Text).
% A solver binds or joins variables, also those of a copy.
cyclic(":- use_module(library(clpfd)). go(X) :- A #= B, A = B, f(A, X) = f(B, g(X)).").
cyclic(Text) :-
    member(Copying, [ "C-D = A-B", "copy_term(A-B, C-D)", "findall(A-B, true, [C-D])",
                      "catch(throw(A-B), C-D, true)", "nb_setval(row_pair, A-B),
                                                       nb_getval(row_pair, C-D)",
                      "recorda(row_pair, A-B, R), instance(R, C-D), erase(R)"
                    ]),
    format(string(Text),
           ":- use_module(library(clpfd)).
            go(X) :- A #= B + 1, ~w, var(C), D = 1, nonvar(C), X = g(X).",
           [Copying]).

woken(":- use_module(library(clpfd)). go(X) :- freeze(N, X = g(X)), N + 1 #= 2.").
woken(":- use_module(library(clpfd)). go(X) :- N in 1..2, freeze(N, X = g(X)), label([N]).").
woken(":- use_module(library(clpb)). go(X) :- freeze(B, X = g(X)), sat(B).").

finite(":- table p/1. p(a). p(b). go(X) :- p(X), X = g(X).").
finite("go(X) :- nb_setval(row_other, 1), nb_getval(row_other, X).").
finite("go(X) :- absolute_file_name(library(lists), X, [file_type(prolog), access(read)]).").
finite("go(X) :- current_prolog_flag(argv, A), current_prolog_flag(bounded, B), A-B = X-X.").
finite("go(X) :- dif(V, a), copy_term(V, _, X).").
finite(":- multifile user:file_search_path/2.
        user:file_search_path(row_home, Dir) :- current_prolog_flag(home, Dir).
        go(X) :- absolute_file_name(row_home(a), X).").
finite("go(N) :- empty_nb_set(S), forall(between(1, 3, I), add_nb_set(I, S)), size_nb_set(S, N).").
finite("go(X) :- foreach(member(N, [1, 2]), N > 0), X = g(_).").
finite(Text) :-
    once(( member(Library, [json, http/json]), exists_source(library(Library)) )),
    format(string(Text),
           ":- use_module(library(~w)).
            go(X) :- atom_json_dict(Text, _{a:[1]}, []), atom_json_dict(Text, X, []).",
           [Library]).
finite(Text) :-
    solver(Library, Constraint),
    exists_source(library(Library)),
    format(string(Text),
           ":- use_module(library(~w)).
            join([], L, L).
            join([H|T], L, [H|R]) :- join(T, L, R).
            go(N-M) :- join([_], [_], K), join(K, [_], _), ~w.",
           [Library, Constraint]).

solver(clpfd, "N #= M + 1, M in 0..3, labeling([ff], [M])").
solver(clpb, "sat(N + M), labeling([N, M])").
solver(clpq, "{N = 2 * M, M =< 3}, maximize(N)").
solver(clpr, "{N = 2 * M}").

:- begin_tests(builtin_sites).

test(a_cycle_has_a_site, [forall(cyclic(Text)), Verdicts == cycle-site]) :-
    verdicts(Text, Verdicts).

test(rows_cause_no_false_alarm, [forall(finite(Text)), Verdicts == finite-free]) :-
    verdicts(Text, Verdicts).

test(a_goal_that_a_solver_wakes_is_checked_in_a_sound_file, [forall(woken(Text)), fail]) :-
    string_concat(":- sound_unification. ", Text, Sound),
    with_program(Sound, Module, Module:go(_)).

:- end_tests(builtin_sites).
