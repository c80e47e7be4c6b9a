:- module(sto_sound_loader,
          [ begin_sound_file/1,         % +Options
            load_as_sound/2,            % :Files, +Options
            run_directive/2             % +Policy, +Goal
          ]).
:- use_module(library(lists), [member/2]).
:- autoload(library(error), [domain_error/2, must_be/2]).
:- use_module('../base/compat', [loading_source/1]).
:- use_module(guard, [sound_call/3]).
:- use_module(hooks, []).
:- use_module(links, []).
:- use_module(loads, [recheck_source/1, start_sound_source/2, with_switch/2]).
:- use_module(positions, []).
:- use_module(registry, [add_record/2, drop_records/2, file_record/2]).

/** <module> The directive, and the switch for a whole project
*/

:- meta_predicate load_as_sound(:, +).

%!  begin_sound_file(+Options:list) is det.
%
%   The rest of the file that is being loaded is sound.

begin_sound_file(Options) :-
    on_cycle(Options, Given),
    (   loading_source(Source)
    ->  true
    ;   throw(error(context_error(nodirective, sound_unification), _))
    ),
    (   \+ file_record(Source, loading(_))
    ->  with_default(Given, OnCycle),
        start_sound_source(Source, OnCycle)
    ;   file_record(Source, switched(_))
    ->  forall(( nonvar(Given), file_record(Source, settings(Home, _, Above)) ),
               ( drop_records(Source, settings(_, _, _)),
                 add_record(Source, settings(Home, Given, Above))
               ))
    ;   with_default(Given, OnCycle),
        must_agree(Source, OnCycle)
    ).

%!  load_as_sound(:Files, +Options:list) is det.
%
%   Loads Files, and all that they load from outside SWI-Prolog's library, as sound files.

load_as_sound(Files, Options) :-
    on_cycle(Options, Given),
    with_default(Given, OnCycle),
    with_switch(OnCycle, load_files(Files, [])).

with_default(Given, OnCycle) :-
    (   var(Given)
    ->  OnCycle = fail
    ;   OnCycle = Given
    ).

% OnCycle stays unbound if Options do not give it.
on_cycle(Options, OnCycle) :-
    (   Options == []
    ->  true
    ;   must_be(list, Options),
        forall(member(Option, Options), must_be_option(Option)),
        Options = [on_cycle(OnCycle)|_]
    ).

must_be_option(Option) :-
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

%!  run_directive(+Policy, +Goal:pair) is det.
%
%   Runs a directive on finite terms. If it fails, the warning shows it as it was written.

run_directive(Policy, Goal) :-
    (   loading_source(Source),
        \+ system:'$load_input'(Source, _)
    ->  recheck_source(Source)          % No hook tells of the clauses of a .qlf file.
    ;   true
    ),
    (   sound_call(Policy, Goal, [])
    ->  true
    ;   print_message(warning, goal_failed(directive, Goal))
    ).
