:- module(sto_sound_loader,
          [ begin_sound_file/1,         % +Options
            run_directive/2             % +Policy, +Goal
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(assoc), [list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2]).
:- autoload(library(error), [domain_error/2, must_be/2]).
:- use_module('../base/compat', [after_load/2, loading_source/1, predicate_attribute/3]).
:- use_module('../base/own_syntax', [is_pack_file/1]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module(compile, [compile_directive/3, compile_file/1]).
:- use_module(expansion, [sound_expansion/3]).
:- use_module(guard, [sound_call/3]).
:- use_module(positions, [version_positions/4]).
:- use_module(registry, [add_record/2, drop_records/2, file_record/2, sound_file/1]).
:- use_module(scope, [may_outdate/1, outdated_by/2, sound_heads/3, source_heads/2]).
:- use_module(wrappers, [flag_wrapper/3, restore_wrappers/1, set_wrappers/2]).

/** <module> The life of a sound file: loading, reloading and redefinition

A file is compiled once it is loaded, from source or from a `.qlf` file alike. Whenever its versions
are missing or out of date, its predicates run under the flag.
*/

%!  begin_sound_file(+Options:list) is det.

begin_sound_file(Options) :-
    on_cycle(Options, OnCycle),
    (   loading_source(Source)
    ->  true
    ;   throw(error(context_error(nodirective, sound_unification), _))
    ),
    (   file_record(Source, loading(_))
    ->  must_agree(Source, OnCycle)
    ;   source_begins(Source),
        prolog_load_context(module, Home),
        source_heads(Source, Heads),
        findall(PI-Count,
                ( member(Head, Heads),
                  predicate_attribute(Head, number_of_clauses, Count),
                  indicator_head(PI, Head)
                ),
                Pairs),
        list_to_assoc(Pairs, Above),
        add_record(Source, settings(Home, OnCycle, Above)),
        thread_self(Thread),
        add_record(Source, loading(Thread)),
        after_load(Source, end_sound_file(Source))
    ).

on_cycle(Options, OnCycle) :-
    (   Options == []
    ->  OnCycle = fail
    ;   must_be(list, Options),
        maplist(on_cycle_option, Options, [OnCycle|_])
    ).

on_cycle_option(Option, OnCycle) :-
    must_be(nonvar, Option),
    (   Option = on_cycle(OnCycle)
    ->  must_be(atom, OnCycle),
        (   memberchk(OnCycle, [fail, error])
        ->  true
        ;   domain_error(on_cycle, OnCycle)
        )
    ;   domain_error(sound_unification_option, Option)
    ).

must_agree(Source, OnCycle) :-
    (   file_record(Source, settings(_, OnCycle, _))
    ->  true
    ;   throw(error(permission_error(change, on_cycle, Source),
                    context(sound_unification/1, 'it holds for the whole file')))
    ).

% Source has been loaded, or a saved state with it has been restored.
end_sound_file(Source) :-
    (   file_record(Source, loading(_))
    ->  drop_records(Source, loading(_)),
        compile(Source)
    ;   sound_file(Source)
    ->  restore_wrappers(Source)
    ;   set_wrappers(Source, [])
    ).

compile(Source) :-
    (   catch(compile_file(Source), Ball, give_up(Source, Ball))
    ->  true
    ;   give_up(Source, error(goal_failed(compile_file(Source)), _))
    ).

give_up(Source, Ball) :-
    run_under_flag(Source),
    (   Ball = error(_, _)
    ->  print_message(warning, sto(runs_under_flag(Source, Ball)))
    ;   throw(Ball)
    ).

:- multifile prolog:message//1.

prolog:message(sto(runs_under_flag(Source, Error))) -->
    [ '~w is sound, but runs at the speed of the flag occurs_check.'-[Source], nl,
      'Its checks could not be placed: '
    ],
    prolog:translate_message(Error).

run_under_flag(Source) :-
    file_record(Source, settings(_, OnCycle, _)),
    !,
    sound_heads(Source, Static, Dynamic),
    append(Static, Dynamic, Heads),
    maplist(flag_wrapper(OnCycle), Heads, Wrappers),
    set_wrappers(Source, Wrappers).

% Source, which may be any file, starts to load. If it was sound, its versions are about to go. And it
% may call the sound files that are loading it.
source_begins(Source) :-
    (   file_record(Source, settings(_, OnCycle, _))
    ->  findall(Wrapper,
                ( file_record(Source, wrapper(Head, _, _)), flag_wrapper(OnCycle, Head, Wrapper) ),
                Wrappers),
        drop_records(Source, sound(_)),
        set_wrappers(Source, Wrappers),
        forall(member(Record, [ settings(_, _, _), loading(_), optimise, unindexed(_), directive,
                                relies(_, _), check(_, _, _, _, _, _)
                              ]),
               drop_records(Source, Record))
    ;   true
    ),
    (   is_library_file(Source)
    ->  true
    ;   thread_self(Thread),
        forall(file_record(Outer, loading(Thread)), run_under_flag(Outer))
    ).

% All the clauses of Source, which may be any file, are loaded.
source_ends(Source) :-
    (   file_record(Source, loading(_)),
        current_prolog_flag(optimise, true)
    ->  add_record(Source, optimise)
    ;   true
    ),
    (   \+ is_library_file(Source),
        may_outdate(Source)
    ->  after_load(Source, compile_outdated(Source))
    ;   true
    ).

compile_outdated(File) :-
    outdated_by(File, Sources),
    forall(member(Source, Sources), compile(Source)).

is_library_file(Source) :-
    (   is_pack_file(Source)
    ->  true
    ;   current_prolog_flag(home, Home),
        sub_atom(Source, 0, _, _, Home)
    ).

%!  run_directive(+Policy, +Goal:pair) is nondet.
%
%   Runs a directive on finite terms. Versions are made for only so many, since each may
%   reach all the clauses above it.

run_directive(Policy, Goal) :-
    (   loading_source(Source),
        file_record(Source, loading(_)),
        findall(x, file_record(Source, directive), Compiled),
        length(Compiled, Count),
        Count < 16
    ->  add_record(Source, directive),
        compile_directive(Source, Goal, Body),
        call(Body)
    ;   sound_call(Policy, Goal, [])
    ).

% This sees every term that the process loads from now on, so the commonest case fails first.
expansion(Term, Expanded) :-
    (   Term == begin_of_file
    ->  is_loading(Source),
        source_begins(Source),
        fail
    ;   Term == end_of_file
    ->  is_loading(Source),
        source_ends(Source),
        fail
    ;   subsumes_term((:- table(_)), Term)
    ->  is_loading(Source),
        set_wrappers(Source, []),       % Those kept over a reload must not end up inside the table's.
        fail
    ;   \+ \+ file_record(_, loading(_)),
        nonvar(Term),
        is_loading(Source),
        file_record(Source, loading(_))
    ->  sound_expansion(Source, Term, Expanded)
    ).

is_loading(Source) :-
    \+ current_prolog_flag(xref, true),
    loading_source(Source).

:- multifile prolog_clause:unify_clause_hook/5.

prolog_clause:unify_clause_hook(Read, Decompiled, _, Positions0, Positions) :-
    sto_sound_loader:version_positions(Read, Decompiled, Positions0, Positions).

:- multifile system:term_expansion/2.

system:term_expansion(Term, Expanded) :-
    sto_sound_loader:expansion(Term, Expanded).
