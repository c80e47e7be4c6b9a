:- module(sto_sound_debugger,
          [ as_written/2,               % +Policy, +Goal
            under_debugger/2,           % +Policy, +Goal
            prepare_debugger/0,
            prepare_coverage/0
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/own_syntax', [is_pack_file/1]).
:- use_module('../base/wrapping', [hide_wrapper/1, set_attribute/3, set_wrapper/4]).
:- use_module(changes, [drop_versions/0]).
:- use_module(features, [need_feature/1]).
:- use_module(kept_goals, [check_kept_goals/0]).
:- use_module(runtime, [checked_clause/4, under_flag/2, without_flag/1]).
:- use_module(shield, [shielded/1, unseen/1]).
:- use_module(slots, [is_layer/1, layer_module/1]).
:- use_module(stack/ports, [rename_ports/0, set_traced_wrapper/3]).
:- use_module(standing, [is_own_module/1]).
:- use_module(store, [store/2, stored/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> Sound code in debug mode, and while coverage is measured

The clauses then run as they were written, under the flag. The flag misses clause/2 and the goals
that are left for later, so those built-ins are wrapped when this first happens.
*/

%!  as_written(+Policy, +Goal:pair) is nondet.
%
%   Runs Goal under the flag with few frames, for the wrapper that calls this.

as_written(Policy, Context:Wrapped) :-
    install_hooks,
    (   nonvar(Wrapped),
        Wrapped = call(Goal)
    ->  true
    ;   Goal = Wrapped
    ),
    (   prolog_skip_level(Skipped, Skipped),
        integer(Skipped),
        prolog_current_frame(Frame),
        prolog_frame_attribute(Frame, level, Level),
        Level =:= Skipped + 1
    ->  under_flag(Policy, skip(Context:Goal))
    ;   Policy == fail,
        current_prolog_flag(occurs_check, true)
    ->  call(Context:Goal)
    ;   under_flag(Policy, Context:Goal)
    ).

% The user asked to skip this call, and expects to see its exit or failure next.
skip(Goal) :-
    prolog_current_frame(Frame),
    prolog_frame_attribute(Frame, level, Level),
    Next is Level + 1,
    prolog_skip_level(_, Next),
    call(Goal).

%!  under_debugger(+Policy, +Goal:pair) is nondet.
%
%   Runs Goal under the flag, for a caller that is no wrapper.

under_debugger(Policy, Goal) :-
    install_hooks,
    under_flag(Policy, Goal).

%!  prepare_debugger is det.
%
%   A version is about to start the debugger. Its calls go to the user's own predicates from now on,
%   and the tracer does not show how they get there.

prepare_debugger :-
    install_hooks,
    drop_versions,
    shielded(( forall(( layer_module(Module), defines(Module, Head) ), hide(Head, trace)),
               forall(( current_module(Module), is_own_module(Module), Module \== sto,
                        defines(Module, Head)
                      ),
                      ( hide(Head, trace), hide(Head, children) ))
             )).

defines(Module, Module:Head) :-
    '$c_current_predicate'(_, Module:Head),
    predicate_attribute(Module:Head, defined, 1),
    \+ predicate_attribute(Module:Head, imported, _).

hide(Head, trace) :-
    (   predicate_attribute(Head, trace, 1)
    ->  set_attribute(Head, trace, false)
    ;   true
    ).
hide(Head, children) :-
    (   predicate_attribute(Head, hide_childs, 0),
        Head \= sto_sound_ports:traced(_)
    ->  set_attribute(Head, hide_childs, true)
    ;   true
    ).

%!  prepare_coverage is det.
%
%   Coverage is about to be measured. Its report leaves out this library and the code that it makes.

prepare_coverage :-
    install_hooks,
    Head = system:'$cov_data'(Site, _, _),
    shielded(( set_wrapper(Head, sto_sound, Wrapped,
                           ( Wrapped, \+ sto_sound_debugger:is_own_site(Site) )),
               hide_wrapper(Head)
             )).

:- public is_own_site/1.

is_own_site(Site) :-
    arg(1, Site, Clause),
    blob(Clause, clause),
    (   clause_property(Clause, file(File)),
        is_pack_file(File)
    ->  true
    ;   clause_property(Clause, predicate(Module:_)),
        is_layer(Module)
    ).

install_hooks :-
    (   unseen(stored(debugger, installed))
    ->  true
    ;   shielded(( need_feature(residuals),
                   need_feature(signals),
                   with_mutex(sto_sound_debugger, install_once)
                 ))
    ).

install_once :-
    (   stored(debugger, installed)
    ->  true
    ;   check_kept_goals,
        check_clause_reading,
        rename_ports,
        store(debugger, installed)
    ).

% A test afterwards leaves the ports of clause/2 in the trace, but cannot tell where the cycle
% closed.
check_clause_reading :-
    forall(( member(Extra, [[], [_]]), Reading =.. [clause, Head, Body|Extra] ),
           set_traced_wrapper(system:Reading, Wrapped,
                              (   (   current_prolog_flag(occurs_check, false)
                                  ;   cyclic_term(Head-Body)
                                  )
                              ->  Wrapped
                              ;   current_prolog_flag(occurs_check, true)
                              ->  Wrapped,
                                  acyclic_term(Head-Body)
                              ;   context_module(Context),
                                  sto_sound_debugger:raising_clause(Context:Head, Body, Extra)
                              ))).

:- public raising_clause/3.

raising_clause(Head, Body, Extra) :-
    without_flag(checked_clause(error(_), Head, Body, Extra)).

:- '$hide'((as_written/2, skip/1, under_debugger/2, prepare_debugger/0, raising_clause/3)).
