:- module(sto_sound_hooks, []).
:- use_module(library(lists), [member/2]).
:- use_module('../base/aside', [aside/1, uninterrupted/1]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3, predicate_wrappers/2]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module('../base/native', []).
:- use_module('../base/wrapping',
              [hide_wrapper/1, is_own_change/0, remove_wrapper/2, set_wrapper/4]).
:- use_module('../builtins/table', [builtin_head/1]).
:- use_module(changes, [drop_versions/0, predicate_changed/1, reset_watchers/1]).
:- use_module(dispatch, [forget_dispatches/0]).
:- use_module(features, [note_libraries/0]).
:- use_module(loads, [note_rules/1]).
:- use_module(membership, [note_hooks/0, protect_again/1]).
:- use_module(promotion, []).
:- use_module(registry, [file_record/2, sound_predicate/1]).
:- use_module(shield, [shielded/1]).
:- use_module(slots, [is_layer/1]).
:- autoload(debugger, [prepare_coverage/0]).
:- autoload(pause, [with_others_paused/1]).
:- autoload('depth/limits', [limited_call/3]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Hearing of every change to code

The engine has no event for most of these changes, so the built-ins that make them are wrapped. That
happens when the first sound file is loaded, and again when a saved state is restored.
*/

%   hook(Head, Wrapped, Body): the built-in Head runs Body, in which Wrapped is the built-in itself.

hook('$start_consult'(Source, _), Wrapped,
     sto_aside:uninterrupted(( sto_sound_loads:source_begins(Source), Wrapped ))).
hook('$fixup_reconsult'(Source), Wrapped,
     sto_aside:uninterrupted(sto_sound_loads:complete_reload(Source, Wrapped))).
hook('$end_consult'(Source), Wrapped,
     sto_aside:uninterrupted(( Wrapped, sto_sound_loads:source_ends(Source) ))).
hook('$run_initialization'(Source, _), Wrapped, sto_sound_loads:initialise_source(Source, Wrapped)).
hook('$qlf_load'(_, _), Wrapped, call_cleanup(Wrapped, sto_sound_loads:compiled_file_ends)).
hook('$compile_term'(_, _, _, _, _), Wrapped, sto_sound_loads:load_term(Wrapped)).
hook('$unload_file'(Source), Wrapped,
     sto_aside:uninterrupted(( sto_sound_membership:source_heads(Source, Heads),
                               Wrapped,
                               sto_sound_loads:source_is_unloaded(Source, Heads)
                             ))).
hook('$qlf_file'(_, Source, Loaded, Mode, Options), Wrapped,
     (   sto_sound_hooks:prefers_source(Source, Options)
     ->  Loaded = Source,
         Mode = compile
     ;   Wrapped
     )).
hook(abolish(Predicate), Wrapped, Body) :-
    changing(Predicate, Wrapped, Body).
hook(abolish(Name, Arity), Wrapped, Body) :-
    changing(Name/Arity, Wrapped, Body).
hook(redefine_system_predicate(Head), Wrapped, Body) :-
    changing(Head, Wrapped, Body).
hook('$set_predicate_attribute'(Predicate, Name, Value), Wrapped,
     (   context_module(Context),
         sto_sound_hooks:alters(Context:Predicate, Name, Value)
     ->  Body
     ;   Wrapped
     )) :-
    changing(Predicate, Wrapped, Body).
hook('$c_wrap_predicate'(Head, Name, _, _, _), Wrapped,
     (   sto_wrapping:is_own_change
     ->  Wrapped
     ;   context_module(Context),
         sto_sound_hooks:add_wrapper(Context, Head, Name, Wrapped)
     )).
hook(unwrap_predicate(Predicate, _), Wrapped, Body) :-
    changing(Predicate, Wrapped, Body).
hook(Head, Wrapped,
     setup_call_cleanup(sto_sound_promotion:transaction_begins, Wrapped,
                        sto_sound_promotion:transaction_ends)) :-
    member(Head, ['$transaction'(_, _), '$transaction'(_, _, _), '$snapshot'(_)]).
hook('$engine_create'(_, _, _), Wrapped, sto_sound_hooks:create_engine(Wrapped)).
hook(Head, Wrapped, (sto_sound_hooks:coverage_begins, Wrapped)) :-
    member(Head, ['$cov_start', '$cov_start'(_)]).
hook(Head, Wrapped, (Wrapped, sto_native:add_suspensions(-1))) :-
    member(Head, ['$cov_stop', '$cov_stop'(_)]).
hook(call_with_depth_limit(Goal, Limit, Result), Wrapped,
     (   context_module(Context),
         Call = Context:call_with_depth_limit(Goal, Limit, Result),
         sto_native:call_unlimited(sto_sound_hooks:limits_depth(Call, Sound))
     ->  call(Sound)
     ;   Wrapped
     )).
hook(call_with_inference_limit(_, _, Result), Wrapped,
     ( current_prolog_flag(occurs_check, Flag),
       Wrapped,
       (   Result == inference_limit_exceeded   % The limit can stop even a cleanup handler.
       ->  set_prolog_flag(occurs_check, Flag)
       ;   true
       )
     )).

changing(Predicate, Wrapped,
         (context_module(Context), sto_sound_hooks:change(Context, Predicate, Wrapped))).

install_hooks :-
    shielded(( note_hooks,
               forall(( hook(Head, Wrapped, Body),
                        predicate_attribute(system:Head, defined, 1),
                        defining_module(system:Head, Module)
                      ),
                      ( set_wrapper(Module:Head, sto_sound, Wrapped, Body),
                        hide_wrapper(Module:Head)
                      ))
             )),
    note_rules(_),
    note_libraries.

:- public prefers_source/2, alters/3, change/3, add_wrapper/4, coverage_begins/0, limits_depth/2.

% The directives of a .qlf file that was compiled as a plain file would run unchecked.
prefers_source(Source, Options) :-
    \+ memberchk(stream(_), Options),
    sto_sound_loads:is_switched(Source),
    file_name_extension(_, Extension, Source),
    \+ user:prolog_file_type(Extension, qlf),
    exists_file(Source).

alters(Predicate, Name, Value) :-
    memberchk(Name,
              [(dynamic), (multifile), (thread_local), transparent, det, incremental, monotonic]),
    indicator(Predicate, PI),
    indicator_head(PI, Head),
    \+ ( predicate_attribute(Head, Name, Old), memberchk(Old-Value, [1-true, 1-1, 0-false, 0-0]) ).

% A specification is an indicator if it can be one, as for the engine.
indicator(Specification, Module:Name/Arity) :-
    strip_module(Specification, Outer, Plain),
    (   subsumes_term(_/_, Plain),
        Plain = Qualified/Arity,
        integer(Arity)
    ->  strip_module(Outer:Qualified, Module, Name)
    ;   subsumes_term(_//_, Plain),
        Plain = Qualified//Count,
        integer(Count)
    ->  strip_module(Outer:Qualified, Module, Name),
        Arity is Count + 2
    ;   callable(Plain),
        Module = Outer,
        functor(Plain, Name, Arity, _)
    ),
    atomic(Name),
    \+ is_layer(Module).

% An exception between a change and the news of it would leave versions of the old code in use.
change(Context, Predicate, Wrapped) :-
    uninterrupted(( Context:Wrapped, changed(Context:Predicate) )).

changed(Specification) :-
    (   \+ is_own_change,
        indicator(Specification, Named)
    ->  forall(meant_predicate(Named, PI), changed_predicate(PI))
    ;   true
    ).

meant_predicate(PI, PI).
meant_predicate(PI, Definer:Indicator) :-
    PI = _:Indicator,
    indicator_head(PI, Head),
    predicate_attribute(Head, imported, Definer).

changed_predicate(PI) :-
    (   sound_predicate(PI)
    ->  shielded(protect_again(PI))
    ;   true
    ),
    predicate_changed(PI).

add_wrapper(Context, Head, Name, Wrapped) :-
    Add = ( make_room(Context:Head, Name), change(Context, Head, Wrapped) ),
    (   indicator(Context:Head, PI),
        sound_predicate(PI)
    ->  uninterrupted(with_others_paused(Add))
    ;   uninterrupted(Add)
    ).

% The wrapper that makes a predicate sound is to stay the innermost, and two wrappers are too
% fragile on 9.0.4. So it makes way, and comes back as an amendment of the new one.
make_room(Specification, Name) :-
    (   Name \== sto,
        strip_module(Specification, Module, Goal),
        callable(Goal),
        predicate_wrappers(Module:Goal, Names),
        memberchk(sto, Names)
    ->  functor(Goal, Own, Arity, _),
        functor(Head, Own, Arity),
        remove_wrapper(Module:Head, sto)
    ;   true
    ).

coverage_begins :-
    prepare_coverage,
    sto_native:add_suspensions(1),
    drop_versions.

limits_depth(Call, Sound) :-
    current_prolog_flag(occurs_check, Flag),
    aside(limited_call(Call, Flag, Sound)).

% Threads

%   An engine is initialised as a thread is, but adds none. Resetting the watchers in it would also
%   tie it to its creator's C stack on 9.0.4, which aborts when another thread runs the engine.

:- dynamic creates_engine/1.
:- volatile creates_engine/1.
:- public create_engine/1, thread_begins/0.

create_engine(Wrapped) :-
    (   current_prolog_flag(system_thread_id, Id)
    ->  setup_call_cleanup(assertz(creates_engine(Id), Ref), Wrapped, erase(Ref))
    ;   call(Wrapped)
    ).

thread_begins :-
    (   current_prolog_flag(system_thread_id, Id),
        creates_engine(Id)
    ->  true
    ;   reset_watchers(threads)
    ).

% Saved states

prepare_state :-
    drop_versions,
    forall(builtin_head(_), true).      % The sources of the table may not be at hand later.

:- public restore_state/0.

restore_state :-
    sto_native:load_library,
    forget_dispatches,
    install_hooks,
    shielded(forall(file_record(_, sound(PI, _)), protect_again(PI))).

:- initialization(prepare_state, prepare_state).

% This goal goes first, since the user's initialization goals may stand above the directive.
:- asserta(system:'$init_goal'(-, sto_sound_hooks:restore_state, -)).
:- install_hooks.
:- thread_initialization(thread_begins).
