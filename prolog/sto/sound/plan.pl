:- module(sto_sound_plan,
          [ new_plan/5,                 % +Program, +Nodes, +Settings, +Redirected, -Plan
            plan_program/2,             % +Plan, -Program
            plan_settings/2,            % +Plan, -Settings
            call_target/4,              % +Plan, +Index, +Edge, -Target
            version_definition/4,       % +Plan, +Version, -Predicate, -Node
            checks_in_library/2,        % +Plan, +Version
            version_call/5,             % +Plan, +Version, ?Context, +Arguments, -Goal
            version_name/3,             % +Plan, +Version, -Name
            claim_version/2             % +Plan, +Version
          ]).
:- use_module(library(apply), [foldl/5, maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../program/body', [inner_goal/2]).
:- use_module('../base/goals', [goals_body/2, qualified_argument/3]).
:- use_module(registry, [numbered_name/3]).
:- use_module('../program/records').

/** <module> Which version of a predicate each call gets

A _version_ is a copy of a predicate under a name of its own. It is checked(NodeIndex), for the calls
of one node of the analysis, or clean(PredicateIndex), for calls that lead to no site. A clean version
is needed only to keep such calls away from the checks behind the predicates' own names.

Settings is settings(Home, OnCycle, Traits). All versions are defined in the module Home. Traits is
a list, with `coroutines` if the code delays goals, and dynamic(PI) for each dynamic predicate of
the file.
*/

%!  new_plan(+Program, +Nodes:compound, +Settings, +Redirected:list, -Plan) is det.
%
%   Redirected is the sorted indicators of the predicates whose own name will not run their clauses.

new_plan(Program, Nodes, Settings, Redirected, plan(Program, Nodes, Settings, Slots, NodeSlots)) :-
    Program = program(Predicates),
    slots(Predicates, Slots),
    slots(Nodes, NodeSlots),
    Plan = plan(Program, Nodes, Settings, Slots, NodeSlots),
    (   Redirected == []
    ->  true
    ;   callers(Predicates, Callers),
        instances_of(Redirected, Predicates, Seeds),
        need_clean(Seeds, Callers, Plan)
    ).

% Each is slot(CanCopy, NeedsClean, Name, Claimed), bound as it becomes known.
slots(Table, Slots) :-
    compound_name_arity(Table, _, Count),
    length(List, Count),
    maplist(new_slot, List),
    compound_name_arguments(Slots, slots, List).

new_slot(slot(_, _, _, _)).

instances_of(Indicators, Predicates, Indexes) :-
    setup_call_cleanup(
        trie_new(Wanted),
        ( forall(member(PI, Indicators), trie_insert(Wanted, PI)),
          findall(Index,
                  ( arg(Index, Predicates, #predicate{indicator:PI}), trie_lookup(Wanted, PI, _) ),
                  Indexes)
        ),
        trie_destroy(Wanted)).

callers(Predicates, Callers) :-
    findall(Callee-Caller,
            ( arg(Caller, Predicates, #predicate{kind:static, clauses:Clauses}),
              member(#clause{body:Body}, Clauses),
              callee(Body, Callee)
            ),
            Pairs),
    sort(Pairs, Distinct),
    compound_name_arity(Predicates, _, Count),
    length(Lists, Count),
    maplist(=([]), Lists),
    compound_name_arguments(Callers, callers, Lists),
    maplist(add_caller(Callers), Distinct).

callee(call(_, Index, _), Callee) => Callee = Index.
callee(Goal, Callee) => inner_goal(Goal, Inner), callee(Inner, Callee).

add_caller(Callers, Callee-Caller) :-
    arg(Callee, Callers, Known),
    setarg(Callee, Callers, [Caller|Known]).

need_clean([], _, _).
need_clean([Index|Indexes], Callers, Plan) :-
    predicate_slot(Plan, Index, slot(_, NeedsClean, _, _)),
    (   var(NeedsClean),
        can_copy(Plan, Index)
    ->  NeedsClean = true,
        arg(Index, Callers, More),
        append(More, Indexes, Pending)
    ;   Pending = Indexes
    ),
    need_clean(Pending, Callers, Plan).

predicate_slot(Plan, Index, Slot) :-
    arg(4, Plan, Slots),
    arg(Index, Slots, Slot).

can_copy(Plan, Index) :-
    predicate_slot(Plan, Index, slot(CanCopy, _, _, _)),
    (   nonvar(CanCopy)
    ->  true
    ;   Plan = plan(program(Predicates), _, settings(_, OnCycle, _), _, _),
        arg(Index, Predicates, Predicate),
        is_copyable(Predicate, OnCycle)
    ->  CanCopy = true
    ;   CanCopy = false
    ),
    CanCopy == true.

% An error must name the user's call, which a copy of library code would not know.
is_copyable(#predicate{indicator:Module:Name/Arity, kind:static, origin:Origin, clauses:Clauses}, OnCycle) :-
    Origin-OnCycle \== library-error,
    Clauses \== [],
    \+ memberchk(#clause{source:hidden(_, _)}, Clauses),
    functor(Head, Name, Arity),
    \+ predicate_attribute(Module:Head, tabled, 1),
    (   predicate_attribute(Module:Head, transparent, 1)
    ->  predicate_attribute(Module:Head, meta_predicate, _)
    ;   true
    ).

%!  plan_program(+Plan, -Program) is det.
%!  plan_settings(+Plan, -Settings) is det.

plan_program(Plan, Program) :- arg(1, Plan, Program).
plan_settings(Plan, Settings) :- arg(3, Plan, Settings).

%!  call_target(+Plan, +Index:positive_integer, +Edge, -Target) is det.
%
%   Edge is to(NodeIndex) if a call of the predicate Index leads to a site, and else `none`. Target is
%   a version, `written` if the call can stay as it is, or `guarded` if it needs the flag.

call_target(Plan, Index, none, Target) =>
    predicate_slot(Plan, Index, slot(_, NeedsClean, _, _)),
    (   NeedsClean == true
    ->  Target = clean(Index)
    ;   Target = written
    ).
call_target(Plan, Index, to(Node), Target) =>
    (   can_copy(Plan, Index)
    ->  Target = checked(Node)
    ;   Target = guarded
    ).

%!  version_definition(+Plan, +Version, -Predicate, -Node) is det.
%
%   Version is made of Predicate, with the checks and calls that Node has.

version_definition(plan(program(Predicates), Nodes, _, _, _), Version, Predicate, Node) :-
    (   Version = checked(Id)
    ->  arg(Id, Nodes, Node)
    ;   Version = clean(Clean),
        Node = #node{predicate:Clean, modes:'', sites:[], edges:[]}
    ),
    arg(1, Node, Index),
    arg(Index, Predicates, Predicate).

%!  checks_in_library(+Plan, +Version) is semidet.
%
%   Version is of a library predicate, and has a check, or calls one in the library that has.

checks_in_library(Plan, checked(Id)) :-
    library_check([Id], [], Plan).

library_check([Id|Ids], Seen, Plan) :-
    (   \+ memberchk(Id, Seen),
        version_definition(Plan, checked(Id), Predicate, #node{sites:Sites, edges:Edges}),
        arg(3, Predicate, library)
    ->  (   Sites \== []
        ->  true
        ;   findall(Callee, member(#edge{callee:Callee}, Edges), Pending, Ids),
            library_check(Pending, [Id|Seen], Plan)
        )
    ;   library_check(Ids, Seen, Plan)
    ).

%!  version_call(+Plan, +Version, ?Context:atom, +Arguments:list, -Goal) is det.
%
%   Goal, in the home module, calls Version as the module Context would call the predicate.

version_call(Plan, Version, Context, Written, Goal) :-
    version_name(Plan, Version, Name),
    version_definition(Plan, Version, #predicate{qualified:Qualified}, _),
    (   Qualified == []
    ->  Goal =.. [Name|Written]
    ;   foldl(qualify(Qualified, Context), Written, Arguments, 1-Goals, _-[Call]),
        Call =.. [Name|Arguments],
        goals_body(Goals, Goal)
    ).

qualify(Qualified, Context, Written, Argument, Position-Goals, Next-Tail) :-
    Next is Position + 1,
    (   \+ memberchk(Position, Qualified)
    ->  Argument-Goals = Written-Tail
    ;   qualified_argument(Context, Written, Known)
    ->  Argument-Goals = Known-Tail
    ;   Goals = [sto_sound_runtime:qualified(Context, Written, Argument)|Tail]
    ).

%!  version_name(+Plan, +Version, -Name:atom) is det.

version_name(Plan, Version, Name) :-
    version_slot(Version, Plan, slot(_, _, Known, _)),
    (   nonvar(Known)
    ->  true
    ;   version_definition(Plan, Version, #predicate{indicator:_:Own/Arity}, _),
        plan_settings(Plan, settings(Home, _, _)),
        unused_name(Home:Own/Arity, Known)
    ),
    Name = Known.

% The counter starts again in a saved state.
unused_name(Home:Own/Arity, Name) :-
    flag(sto_sound_version, Last, Last + 1),
    Number is Last + 1,
    numbered_name(Own, Number, Candidate),
    (   current_predicate(Home:Candidate/Arity)
    ->  unused_name(Home:Own/Arity, Name)
    ;   Name = Candidate
    ).

%!  claim_version(+Plan, +Version) is semidet.
%
%   Succeeds only the first time.

claim_version(Plan, Version) :-
    version_slot(Version, Plan, slot(_, _, _, Claimed)),
    var(Claimed),
    Claimed = true.

version_slot(clean(Index), Plan, Slot) :-
    predicate_slot(Plan, Index, Slot).
version_slot(checked(Id), Plan, Slot) :-
    arg(5, Plan, Slots),
    arg(Id, Slots, Slot).
