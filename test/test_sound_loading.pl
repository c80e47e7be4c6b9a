:- module(test_sound_loading, []).
:- use_module(library(filesex), [delete_directory_and_contents/1, set_time_file/3]).
:- use_module(library(plunit)).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module(library(sto)).
:- use_module(library(sto/base/compat), [predicate_wrappers/2]).
:- use_module(library(sto/sound/store), [store/2]).
:- use_module(support/programs).

% The ways in which a sound file is loaded, reloaded and saved.

:- meta_predicate in_folder(1).

in_folder(Goal) :-
    tmp_file(sound, Folder),
    setup_call_cleanup(make_directory(Folder), once(call(Goal, Folder)),
                       delete_directory_and_contents(Folder)).

save(Folder, Name, Text, File) :-
    atomic_list_concat([Folder, /, Name], File),
    rewrite(File, Text).

rewrite(File, Text) :-
    setup_call_cleanup(open(File, write, Out), format(Out, "~w~n", [Text]), close(Out)).

reload(Module, File, Text) :-
    rewrite(File, Text),
    load_files(Module:File, [silent(true)]).

% Succeeds if a new process does, with no warning.
in_new_process(Arguments) :-
    current_prolog_flag(executable, Prolog),
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    process_create(Prolog, [ '--on-error=status', '--on-warning=status', '-f', none, '-q', '-p', Path
                           | Arguments
                           ],
                   [stdin(null), process(Id)]),
    process_wait(Id, exit(0)).

every_kind(":- module(kinds, [all_sound/0]).
            :- use_module(library(sto)).
            :- initialization(all_sound).
            :- sound_unification.
            :- table tabled/2.
            :- dynamic kept/2.
            plain(X, X).
            tabled(X, X).
            kept(X, X).
            moved(X, Y) :- X = f(Y), Y = g(X).
            inside(X, Y) :- member(X, [Y]).
            :- \\+ plain(X, f(X)).
            outside(G) :- thread_create(\\+ G, Id), thread_join(Id).
            all_sound :- \\+ plain(X, f(X)), \\+ moved(_, _), plain(1, 1).").

from_outside("forall(member(P, [plain, tabled, kept, inside]), \c
                     ( \\+ call(kinds:P, X, f(X)), call(kinds:P, 1, 1) )), \\+ kinds:moved(_, _)").

:- begin_tests(sound_loading).

test(included_files_and_conditions) :-
    load_program("inner(X, X).", _, Inner),
    unload_file(Inner),
    format(string(Text), ":- sound_unification.\n:- include(~q).\n:- if(fail).\npart(_, _).\n:- else.
                          part(X, X).\n:- endif.", [Inner]),
    load_program(Text, M),
    \+ M:inner(X, f(X)),
    \+ M:part(Y, f(Y)).

test(directives_that_call_the_clauses_above, Results == Expected) :-
    findall(":- ( same(X, f(X)) -> assertz(result(cycle)) ; assertz(result(none)) ).\n",
            between(1, 20, _), Directives),
    atomic_list_concat([":- sound_unification. :- dynamic result/1. same(X, X).\n"|Directives], Text),
    load_program(Text, M),
    findall(Result, M:result(Result), Results),
    findall(none, member(_, Directives), Expected).

test(clauses_added_after_a_directive_count) :-
    load_program(":- sound_unification. :- discontiguous p/2.
                  p(a, a). q(X, Y) :- p(X, Y).
                  :- q(a, _).
                  p(X, X).", M),
    M:q(b, b),
    \+ M:q(X, f(X)).

test(a_file_loaded_halfway_calls_back) :-
    load_program("", _, Inner),
    unload_file(Inner),
    rewrite(Inner, ":- dynamic result/1. :- ( same(X, f(X)) -> assertz(result(cycle)) ; true )."),
    format(string(Text), ":- sound_unification. same(X, X). clean(1). :- consult(~q).", [Inner]),
    load_program(Text, M),
    \+ M:result(_),
    predicate_wrappers(M:clean(_), []).

test(initialization_goals_that_are_not_sound_themselves, Results == [none, none]) :-
    Body = "( X = f(X) -> assertz(result(cycle)) ; assertz(result(none)) ).",
    load_program("", _, Inner),
    unload_file(Inner),
    string_concat("elsewhere :- ", Body, Clause),
    rewrite(Inner, Clause),
    format(string(Text), ":- dynamic result/1. above :- ~w
                          :- sound_unification.
                          :- initialization(above). :- initialization(elsewhere). :- consult(~q).",
           [Body, Inner]),
    load_program(Text, M),
    findall(Result, M:result(Result), Results).

test(an_expansion_of_the_file_itself) :-
    load_program(":- sound_unification.
                  term_expansion(try(X, Y), result(R)) :- ( X = Y -> R = cycle ; R = none ).
                  try(X, f(X)).", M),
    M:result(none).

test(two_sound_files_in_one_module) :-
    load_program(":- sound_unification. first(X, L) :- member(X, L). both(X) :- second(X, [f(X)]).", M),
    load_program("", _, File),
    unload_file(File),
    reload(M, File, ":- sound_unification. second(X, L) :- member(X, L), first(X, L)."),
    \+ M:both(_),
    \+ M:first(X, [f(X)]),
    once(M:second(a, [a])).

test(reloading) :-
    load_program(":- sound_unification. p(X, X). q(_, _). gone(X, X).", M, File),
    reload(M, File, ":- sound_unification. p(_, _). q(X, X). :- p(X, f(X))."),
    M:p(1, 2),
    predicate_wrappers(M:p(_, _), []),
    \+ M:q(X, f(X)),
    catch(( M:gone(_, _), fail ), error(existence_error(procedure, M:gone/2), _), true),
    reload(M, File, "p(_, _). q(X, X)."),
    M:q(Y, f(Y)),
    findall(Head, ( source_file(M:Head, File), clause(M:Head, _) ), Heads),
    msort(Heads, [p(_, _), q(_, _)]).

test(many_reloads_leave_the_engine_whole) :-
    load_program("", M, File),
    forall(( between(1, 30, _),
             member(Text, [ ":- sound_unification. p(X, X). p(a, b). :- p(a, _).",
                            ":- sound_unification. :- table p/2. p(X, X).",
                            ":- sound_unification. :- meta_predicate p(?, :). p(X, _:X).",
                            ":- sound_unification. p(a, a)."
                          ])
           ),
           ( messages_of(reload(M, File, Text), _),
             \+ M:p(X, f(X)),
             once(M:p(a, a)),
             garbage_collect_clauses,
             garbage_collect_atoms
           )).

test(the_store_keeps_the_atoms_of_a_new_value, Counts == [0, 1]) :-
    Names = ["an atom of an old value", "an atom of a new value"],
    forall(member(Name, Names), ( atom_string(Atom, Name), store(test_sound_loading, f(Atom)) )),
    findall(Count,
            ( member(Name, Names), atom_string(Atom, Name), '$atom_references'(Atom, Count) ),
            Counts).

test(make) :-
    in_folder([Folder]>>(
        save(Folder, 'made.pl', ":- use_module(library(sto)). :- sound_unification. p(_, _).", File),
        format(atom(Goal), "open(~q, write, S), write(S, ~q), close(S), get_time(T), U is T + 9, \c
                            set_time_file(~q, _, [modified(U)]), make, \\+ p(X, f(X)), p(1, 1)",
               [File, ":- use_module(library(sto)). :- sound_unification. p(X, X).\n", File]),
        in_new_process(['-g', Goal, '-t', halt, File]))).

test(another_file_redefines_a_predicate) :-
    load_program(":- sound_unification. p(X, X). q(X) :- p(X, f(X)). r(X) :- last([f(X)], X).", M),
    load_program("", _, File),
    unload_file(File),
    messages_of(reload(M, File, "p(X, f(Y)) :- X == Y, Z = g(Z). p(_, new). last(_, own)."), _),
    once(M:p(1, new)),
    \+ M:q(_),
    M:r(own).

test(a_module_that_is_imported_later_comes_before_the_autoloader) :-
    load_program(":- sound_unification. r(X) :- last([f(X)], X).", M),
    load_program("", _, File),
    unload_file(File),
    reload(M, File, ":- module(own_last, [last/2]). last(_, own)."),
    M:r(own).

test(quick_load_files) :-
    in_folder([Folder]>>(
        every_kind(Text),
        save(Folder, 'kinds.pl', Text, File),
        format(atom(Compile), "qcompile(~q)", [File]),
        from_outside(Check),
        in_new_process(['-g', Compile, '-g', Check, '-t', halt]),
        delete_file(File),
        file_name_extension(Base, pl, File),
        format(atom(Load), "load_files('~w.qlf', [])", [Base]),
        in_new_process(['-g', Load, '-g', Check, '-t', halt]))).

test(saved_states) :-
    in_folder([Folder]>>(
        every_kind(Text),
        save(Folder, 'kinds.pl', Text, File),
        from_outside(Check),
        format(atom(Save), "qsave_program('~w/state', [goal((~w)), toplevel(halt), autoload(false)])",
               [Folder, Check]),
        in_new_process(['-g', Save, '-t', halt, File]),
        delete_file(File),
        atom_concat(Folder, '/state', State),
        current_prolog_flag(executable, Prolog),
        process_create(Prolog, ['-x', State], [stdin(null), process(Id)]),
        process_wait(Id, exit(0)))).

test(examples_need_only_the_directive, forall(example(Name, Wrong, Right))) :-
    project_file(Name, File),
    format(string(Plain), ":- include(~q).", [File]),
    load_program(Plain, Unsound),
    \+ \+ Unsound:Wrong,
    string_concat(":- sound_unification. ", Plain, Text),
    load_program(Text, Sound),
    \+ Sound:Wrong,
    once(Sound:Right).

example('examples/typed.pl', typed(app(F, F), [F-_], _), typed(lam(x, lam(y, app(y, x))), [], _)).
example('examples/hindley_milner.pl', principal_type(lam(x, app(x, x)), _),
        principal_type(let(id, lam(x, x), app(id, id)), _)).
example('examples/prover.pl', ( formula(common_mother, F), prove(F, 4) ),
        ( formula(drinker, G), prove(G, 4) )).

:- end_tests(sound_loading).
