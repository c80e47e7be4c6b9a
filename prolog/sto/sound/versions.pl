:- module(sto_sound_versions,
          [ version_home/5,             % +Version, +OnCycle, +Role, +Epoch, -Layer
            clause_home/5,              % +Clause, +Forward, +PredicateIndicator, +Epoch, -Layer
            report_flag/3               % +Kind, +PredicateIndicator, +Error
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module('../program/body', [goal_place/2]).
:- use_module(analysis,
              [ indexed_predicate/2, predicate_outline/2, remember/2, remembered/2, version_node/2,
                with_analysis/2
              ]).
:- use_module(attributes, [check_hook/2]).
:- use_module(changes, [predicate_changed/1]).
:- use_module(code/clauses, [original_goal/4, version_clauses/4]).
:- use_module(features, [need_feature/1]).
:- use_module(marks, [keep_marks/2]).
:- use_module(places, [numbered_place/4]).
:- use_module(registry, [sound_file/1]).
:- use_module(runtime, [inherited_policy/2]).
:- use_module(slots,
              [ add_home/3, add_stub/3, bind_slot/2, claim_name/3, copy_name/3, current_epoch/1,
                has_compiled_arithmetic/1
              ]).
:- use_module(store, [with_store/1]).
:- use_module(targets, [link_head/3, link_slot/3]).
:- use_module('../program/records').
:- set_prolog_flag(generate_debug_info, false).

/** <module> Making a version when it is first called

A call of a version that is not made yet goes to a slot, whose stub makes it. The exported
predicates are for use inside with_analysis/2.
*/

%!  version_home(+Version, +OnCycle:atom, +Role, +Epoch:nonneg, -Layer:atom) is semidet.
%
%   Version is defined in Layer. Fails if Epoch has ended. Role is `callee` if other versions may
%   call it, or root(Link) if only a link does. For the link `sound_clauses`, the clauses from plain
%   files are copied unchanged.

version_home(Version, OnCycle, Role, Epoch, Layer) :-
    (   Role = root(#link{via:sound_clauses})
    ->  Key = partly_sound_home(Version, OnCycle)
    ;   Key = home(Version, OnCycle)
    ),
    (   remembered(Key, Known)
    ->  Layer = Known
    ;   version_node(Version, Node),
        Node = #node{predicate:Index},
        indexed_predicate(Index, Predicate),
        home(Role, Predicate, OnCycle, Home, AsWritten),
        Home = #home{copy:_:Name/_, original:PI},
        Settings = #settings{name:Name, on_cycle:OnCycle, epoch:Epoch},
        (   catch(make_home(Key, Predicate, Node, Settings, Home, Layer), error(Formal, Context),
                  ( report_flag(silent, PI, error(Formal, Context)), fail ))
        ->  true
        ;   Home = #home{forward:Forward},
            clause_home(AsWritten, Forward, PI, Epoch, Layer)
        ),
        remember(Key, Layer)
    ).

% AsWritten is the clause that does the work if the version cannot be made.
home(Role, Predicate, OnCycle, Home, (Head :- AsWritten)) :-
    Predicate = #predicate{indicator:Indicator, kind:Kind},
    inherited_policy(OnCycle, Policy),
    (   Role = root(Link)
    ->  link_head(Link, Call, Head),
        Forward = sto_sound_links:run_unbound(Link, Head),
        (   Kind == query
        ->  Link = #link{predicate:PI}
        ;   PI = Indicator
        ),
        PI = Module:_,
        Goal = Module:Call
    ;   PI = Indicator,
        PI = _:Own/Count,
        copy_name(Own, Count, Name),
        original_goal(Predicate, Name, Head, Goal),
        Forward = sto_sound_entry:forward(OnCycle, Goal)
    ),
    (   Kind == query
    ->  AsWritten = sto_sound_runtime:under_flag(Policy, Goal),
        IsDet = false
    ;   AsWritten = sto_sound_entry:run_as_written(Policy, Goal),
        (   predicate_attribute(Goal, det, 1)
        ->  IsDet = true
        ;   IsDet = false
        )
    ),
    functor(Head, Name, Arity),
    Home = #home{copy:_:Name/Arity, original:PI, forward:(Head :- Forward), is_det:IsDet}.

make_home(Key, Predicate, Node, Settings, Home, Layer) :-
    Home = #home{copy:Layer:Indicator, is_det:IsDet},
    Settings = #settings{layer:Layer, epoch:Epoch},
    claim_name(Indicator, none, Layer),
    version_clauses(Predicate, Node, Settings, Made),
    Predicate = #predicate{indicator:PI},
    finished_clauses(Made, Key, PI, Settings, Clauses),
    (   ( IsDet == true ; memberchk(clause(_, _, true), Clauses) )
    ->  need_feature(error_names)
    ;   true
    ),
    add_home(Epoch, Home, Clauses),
    (   member(#made{notes:Notes}, Made),
        memberchk(needs(wakeups), Notes)
    ->  indicator_head(Layer:Indicator, Head),
        keep_marks(Head, Epoch)
    ;   true
    ).

finished_clauses([], _, _, _, []).
finished_clauses([Made|More], Key, PI, Settings, [clause(Clause, Place, Optimise)|Clauses]) :-
    Made = #made{clause:Checked, read: #clause{source:Source}, notes:Notes},
    (   Key = partly_sound_home(_, _),
        Source = written(Ref, Module, Written),
        \+ ( clause_property(Ref, source(File)), sound_file(File) )
    ->  Settings = #settings{name:Name},
        unchecked_clause(Written, Module, Name, Clause)
    ;   Clause = Checked,
        follow_notes(Notes, making(Key, PI, Source, Settings))
    ),
    clause_setting(Source, Notes, Place, Optimise),
    finished_clauses(More, Key, PI, Settings, Clauses).

unchecked_clause((Head :- Body), Module, Name, (Copy :- Module:Body)) :-
    renamed(Head, Name, Copy).
unchecked_clause((Left => Body), Module, Name, Clause) :-
    (   Left = (Head, Guard)
    ->  Clause = (Copy, (\+ fail, Module:Guard) => Module:Body)
    ;   Head = Left,
        Clause = (Copy => Module:Body)
    ),
    renamed(Head, Name, Copy).

renamed(Head, Name, Copy) :-
    Head =.. [_|Arguments],
    Copy =.. [Name|Arguments].

% The flag `optimise` is set for a copy just if it was for the original, whose code tells.
clause_setting(Source, Notes, Place, Optimise) :-
    (   Source = written(Ref, _, _),
        clause_property(Ref, file(File)),
        clause_property(Ref, line_count(Line))
    ->  Place = File:Line
    ;   Place = none
    ),
    (   Source = written(Ref, _, _),
        memberchk(arithmetic, Notes),
        has_compiled_arithmetic(Ref)
    ->  Optimise = true
    ;   Optimise = false
    ).

follow_notes([], _).
follow_notes([Note|Notes], Making) :-
    follow_note(Note, Making),
    follow_notes(Notes, Making).

follow_note(version(Version, OnCycle, Layer),
            making(Key, _, _, #settings{layer:Own, epoch:Epoch})) :-
    (   Key == home(Version, OnCycle)
    ->  Layer = Own
    ;   remembered(home(Version, OnCycle), Home)
    ->  Layer = Home
    ;   remembered(slot(Version, OnCycle), Slot)
    ->  Layer = Slot
    ;   new_version_slot(Version, OnCycle, Epoch, Own, Layer)
    ).
follow_note(link(Link, Layer), making(_, _, _, #settings{layer:Own})) :-
    link_slot(Link, Own, Layer).
follow_note(name(Called, Definer, Guard), making(_, _, _, #settings{epoch:Epoch})) :-
    (   remembered(guard(Called), Known)
    ->  Guard = Known
    ;   new_guard(Called, Definer, Epoch, Guard)
    ).
follow_note(place(Goal, Number), making(_, PI, Source, _)) :-
    (   goal_place(Goal, #at{path:Path})
    ->  true
    ;   Path = [1]
    ),
    numbered_place(PI, Source, Path, Number).
follow_note(hook(Module, OnCycle), _) :-
    check_hook(Module, OnCycle).
follow_note(needs(Feature), _) :-
    need_feature(Feature).
follow_note(check(_, _), _).
follow_note(arithmetic, _).

new_version_slot(Version, OnCycle, Epoch, Preferred, Layer) :-
    version_node(Version, #node{predicate:Index}),
    predicate_outline(Index, Predicate),
    Predicate = #predicate{indicator:_:Own/Arity},
    copy_name(Own, Arity, Name),
    claim_name(Name/Arity, Preferred, Layer),
    original_goal(Predicate, Name, Head, Goal),
    add_stub(Layer, Head,
             (   sto_sound_entry:may_run_versions,
                 sto_sound_versions:bind_version(Version, OnCycle, Epoch, Layer:Name/Arity)
             ->  Layer:Head
             ;   sto_sound_entry:forward(OnCycle, Goal)
             )),
    remember(slot(Version, OnCycle), Layer).

:- public bind_version/4, confirm_name/4.

bind_version(Version, OnCycle, Epoch, Slot) :-
    current_epoch(Epoch),
    with_analysis(Epoch, ( version_home(Version, OnCycle, callee, Epoch, Layer),
                           with_store(bind_slot(Slot, Layer))
                         )).

new_guard(Called, Definer, Epoch, Layer:Name) :-
    format(atom(Name), "is ~q", [Called]),
    claim_name(Name/0, none, Layer),
    add_stub(Layer, Name,
             ( sto_sound_entry:may_run_versions,
               sto_sound_versions:confirm_name(Called, Definer, Epoch, Layer:Name/0)
             )),
    remember(guard(Called), Layer:Name).

% As at any first call, the engine now links the name, and assertz/1 can no longer take it.
confirm_name(Called, Definer, Epoch, Slot) :-
    current_epoch(Epoch),
    indicator_head(Called, Head),
    Called = Module:_,
    Slot = _:Name/0,
    with_analysis(Epoch,
                  (   '$define_predicate'(Head),
                      defining_module(Head, Definer)
                  ->  Module:import(Called),    % This is how to link a name that is inherited.
                      remember(confirmed(Called), true),
                      clause_home((Name :- true), (Name :- fail), Called, Epoch, Layer),
                      with_store(bind_slot(Slot, Layer))
                  ;   predicate_changed(Called),
                      fail
                  )).

%!  clause_home(+Clause, +Forward, +PredicateIndicator, +Epoch:nonneg, -Layer:atom) is semidet.
%
%   Layer has a home with just Clause, which becomes Forward when Epoch ends. Fails if it has ended.

clause_home(Clause, Forward, PI, Epoch, Layer) :-
    (   remembered(clause_home(Clause, Forward), Known)
    ->  Layer = Known
    ;   Clause = (Head :- _),
        functor(Head, Name, Arity),
        claim_name(Name/Arity, none, Layer),
        Home = #home{copy:Layer:Name/Arity, original:PI, forward:Forward, is_det:false},
        add_home(Epoch, Home, [clause(Clause, none, false)]),
        remember(clause_home(Clause, Forward), Layer)
    ).

%!  report_flag(+Kind:atom, +PredicateIndicator, +Error) is det.
%
%   Tells, as a message of Kind, that Error leaves the predicate to run under the flag.

report_flag(Kind, PI, Error) :-
    print_message(Kind, sto(runs_under_flag(PI, Error))).

:- multifile prolog:message//1.

prolog:message(sto(runs_under_flag(PI, Error))) -->
    [ '~q is sound, but runs at the speed of the flag occurs_check.'-[PI], nl,
      'Its checks could not be placed: '
    ],
    prolog:translate_message(Error).
