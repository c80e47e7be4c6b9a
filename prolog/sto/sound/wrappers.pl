:- module(sto_sound_wrappers,
          [ protect/2,                  % +Head, +OnCycle
            protect_plain_rules/2,      % +Head, +Otherwise
            unprotect/1,                % +Head
            with_implementation/4       % +Body, +Wrapped, +New, -Changed
          ]).
:- use_module('../base/compat', [predicate_attribute/3, predicate_wrappers/2]).
:- use_module('../base/goals', [goal_arguments/2, goals_body/2, indicator_head/2]).
:- use_module('../base/native', []).
:- use_module('../base/wrapping',
              [ hide_wrapper/1, innermost_wrapper/4, remove_wrapper/2, replace_wrapper/3,
                set_attribute/3, set_wrapper/4, without_call_port/2
              ]).
:- use_module(chr/generated, [chr_role/2]).
:- use_module(code/calls, [qualifying_goals/6]).
:- use_module(entry, [entry_body/4, is_entry_body/1]).
:- use_module(places, [clause_place/3]).
:- use_module(slots, [add_generated_clause/1]).
:- use_module(standing, [is_temporary/1, qualified_positions/2]).
:- use_module(store, [count_in_store/2, store/2, stored/2]).
:- use_module(targets).
:- use_module(thread_locals, [protect_thread_local/1]).

/** <module> The wrappers that make a predicate's own name sound

The clauses stay as they were loaded, so clause/2 and listing/1 show them as written. A wrapper
sends each call from unchecked code to a link.

That code must be the nearest to the clauses, or it would bypass a table or a wrapper of the user's.
So where a predicate has wrappers already, the innermost is amended. A Head is Module:Goal, where
the arguments of Goal are distinct variables.
*/

%!  protect(+Head:pair, +OnCycle:atom) is det.
%
%   From now on, each call of the predicate runs on finite terms.

protect(Head, OnCycle) :-
    (   predicate_attribute(Head, (thread_local), 1)
    ->  protect_thread_local(Head)
    ;   chr_role(Head, Role),
        Role \== entry
    ->  true
    ;   has_outdated_wrapper(Head)
    ->  remove_wrapper(Head, sto),
        protect(Head, OnCycle)
    ;   innermost_wrapper(Head, Name, Wrapped, Body)
    ->  entry(Head, OnCycle, Wrapped, Entry),
        (   Name == sto
        ->  update_wrapper(Head, sto, Body, Entry)
        ;   amended(Head, Body, Wrapped, Entry, Amended),
            update_wrapper(Head, Name, Body, Amended)
        )
    ;   has_only_linear_facts(Head)
    ->  true
    ;   entry(Head, OnCycle, Wrapped, Entry),
        without_call_port(Head, set_wrapper(Head, sto, Wrapped, Entry)),
        hide_wrapper(Head),
        indicator_head(PI, Head),
        qualified_positions(Head, Positions),
        store(qualified_by_wrapper(PI), Positions),
        store(wrapper_body(PI), Head-Entry)
    ).

% On 10.x a wrapper outlives a reload, and goes on qualifying the arguments that it did when it was
% made.
has_outdated_wrapper(Head) :-
    predicate_wrappers(Head, [sto]),
    (   has_only_linear_facts(Head)
    ->  true
    ;   indicator_head(PI, Head),
        stored(qualified_by_wrapper(PI), Positions),
        \+ qualified_positions(Head, Positions)
    ).

has_only_linear_facts(Head) :-
    predicate_attribute(Head, (dynamic), 0),
    predicate_attribute(Head, (multifile), 0),
    predicate_attribute(Head, number_of_rules, 0),
    \+ current_prolog_flag(protect_static_code, true),
    Head = _:Goal,
    \+ ( clause(Head, _), \+ ground(Goal), \+ sto_native:is_small_and_linear(Goal) ).

% Each new body leaves the old one behind, so a file that is reloaded keeps the bodies that it has.
update_wrapper(Head, Name, Old, New) :-
    indicator_head(PI, Head),
    findall(Value, predicate_attribute(Head, ssu, Value), Matching),
    (   with_implementation(Old, none, none, Bare),
        Bare \== Old,
        stored(wrapper_body(PI), Known),
        Known =@= Head-Matching-New
    ->  true
    ;   store(wrapper_body(PI), Head-Matching-New),
        (   Name == sto
        ->  set_wrapper(Head, sto, _, New)      % It adds what a wrapper round `=>` rules needs.
        ;   replace_wrapper(Head, Name, New)
        ),
        hide_wrapper(Head)
    ).

%!  protect_plain_rules(+Head:pair, +Otherwise:oneof([unchecked,fail,error])) is det.
%
%   Head is an entry of CHR rules in a plain file. A call under the flag goes to the checked copy,
%   and Otherwise says how any other call runs.

protect_plain_rules(Head, Otherwise) :-
    protect(Head, flag_or(Otherwise)).

rules_entry(Head, flag_or(Otherwise), Wrapped, Body) =>
    rules_entry(Head, Otherwise, Wrapped, Plain),
    rules_entry(Head, fail, Wrapped, Failing),
    rules_entry(Head, error, Wrapped, Raising),
    Body = (   current_prolog_flag(occurs_check, false)
           ->  Plain
           ;   current_prolog_flag(occurs_check, true)
           ->  Failing
           ;   Raising
           ).
rules_entry(_, unchecked, Wrapped, Body) =>
    Body = Wrapped.
rules_entry(Module:Goal, OnCycle, _, Body) =>
    indicator_head(PI, Module:Goal),
    goal_arguments(Goal, Arguments),
    link_call(#link{via:rules, predicate:PI, modes:'', on_cycle:OnCycle}, Arguments, Body).

entry(Head, OnCycle, Wrapped, Body) :-
    chr_role(Head, _),
    !,
    rules_entry(Head, OnCycle, Wrapped, Body).
entry(Module:Goal, OnCycle, Wrapped, Body) :-
    indicator_head(PI, Module:Goal),
    (   OnCycle == fail
    ->  Policy = fail
    ;   nth_clause(Module:Goal, 1, Ref),
        clause_place(PI, Ref, Place)
    ->  Policy = error(Place)
    ;   Policy = error(context(PI, _))
    ),
    qualified_positions(Module:Goal, Positions),
    (   (   is_temporary(Module)
        ;   predicate_attribute(Module:Goal, transparent, 1),
            Positions == []
        )
    ->  Versions = (context_module(Context), sto_sound_runtime:under_flag(Policy, Context:Wrapped))
    ;   goal_arguments(Goal, Written),
        qualifying_goals(Positions, Context, Written, Arguments, Qualifying, [Call]),
        (   predicate_attribute(Module:Goal, (multifile), 1),
            predicate_attribute(Module:Goal, (dynamic), 0)
        ->  Via = sound_clauses
        ;   Via = clauses
        ),
        link_call(#link{via:measured(Via), predicate:PI, modes:'', on_cycle:OnCycle},
                  Arguments, Call),
        (   Positions == []
        ->  Versions = Call
        ;   goals_body([context_module(Context)|Qualifying], Versions)
        )
    ),
    entry_body(Policy, Versions, Wrapped, Body).

% A table with subgoal_abstract/1 takes its worker apart, and calls it with other arguments from the
% module '$tabling'.
amended(Head, Body, Wrapped, Entry, Amended) :-
    (   predicate_attribute(Head, subgoal_abstract, _)
    ->  Head = _:Goal,
        goal_arguments(Goal, Arguments),
        worker_name(Arguments-Entry, Name),
        Worker =.. [Name|Arguments],
        with_implementation(Body, Wrapped, '$tabling':call(Worker), Amended)
    ;   with_implementation(Body, Wrapped, Entry, Amended)
    ).

worker_name(Arguments-Entry, Name) :-
    (   stored(worker(Arguments-Entry), Known)
    ->  Name = Known
    ;   repeat,
        count_in_store(workers, Number),
        atom_concat('$sound worker ', Number, Name),
        \+ current_predicate('$tabling':Name/_),
        !,
        Worker =.. [Name|Arguments],
        add_generated_clause('$tabling':(Worker :- Entry)),
        set_attribute('$tabling':Worker, (volatile), true),
        store(worker(Arguments-Entry), Name)
    ).

%!  with_implementation(+Body, +Wrapped, +New, -Changed) is det.
%
%   Changed is the Body of a wrapper, with New wherever it runs the clauses: by Wrapped, or by what
%   protect/2 put in its place.

with_implementation(Body, Wrapped, New, Changed) :-
    (   \+ compound(Body)
    ->  Changed = Body
    ;   (   Body == Wrapped
        ;   is_entry_body(Body)
        ;   subsumes_term('$tabling':call(_), Body),
            Body = _:call(Worker),
            functor(Worker, Name, _),
            sub_atom(Name, 0, _, _, '$sound worker ')
        )
    ->  Changed = New
    ;   compound_name_arguments(Body, Name, Parts),
        all_with_implementation(Parts, Wrapped, New, ChangedParts),
        compound_name_arguments(Changed, Name, ChangedParts)
    ).

all_with_implementation([], _, _, []).
all_with_implementation([Part|Parts], Wrapped, New, [Changed|More]) :-
    with_implementation(Part, Wrapped, New, Changed),
    all_with_implementation(Parts, Wrapped, New, More).

%!  unprotect(+Head:pair) is det.
%
%   Undoes protect/2.

unprotect(Head) :-
    (   predicate_wrappers(Head, Names),
        memberchk(sto, Names)
    ->  remove_wrapper(Head, sto)
    ;   innermost_wrapper(Head, Name, Wrapped, Body),
        with_implementation(Body, Wrapped, Wrapped, Bare),
        Bare \== Body
    ->  replace_wrapper(Head, Name, Bare)
    ;   true
    ).
