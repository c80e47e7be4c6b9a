:- module(sto_sound_survey,
          [ surveyed_checks/2           % +Source, -Checks
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module('../program/records').
:- use_module(analysis,
              [indexed_predicate/2, predicate_outline/2, version_node/2, with_analysis/2]).
:- use_module(chr/clauses, [checked_rule_clause/5]).
:- use_module(chr/generated, [chr_source/2]).
:- use_module(chr/lines, [rule_line/5]).
:- use_module(code/clauses, [version_clauses/4]).
:- use_module(code/context, []).
:- use_module(links, [wrapped_way/2]).
:- use_module(places, [conjunct_count/2]).
:- use_module(registry, [file_record/2, sound_file/1]).
:- use_module(roots, [query_version/4, snapshot_version/3]).
:- use_module(standing, [standing/2]).
:- use_module(targets, [any_modes/2, link_head/3]).

/** <module> Finding the checks that any call of a sound file gets

Versions are made only as they are called. So this module makes the code for all of them, reads its
notes, and installs none of it.
*/

%!  surveyed_checks(+Source:atom, -Checks:list(pair)) is det.
%
%   Each of Checks is check(PI, ClauseNumber, Place, Kind, Reason, UnderFlag)-Modes. Place is
%   goal(Ref, ConjunctCount, Path) as written_path/4 takes these, rule(File, Line, Goal) in a
%   CHR rule, or `none` for a whole predicate. The checks in plain files that Source calls are among
%   them. One in a library stands at the user's call.

surveyed_checks(Source, Checks) :-
    findall(PI, file_record(Source, sound(PI, _)), Predicates),
    (   between(1, 3, _),
        with_analysis(_, survey(Predicates, Source, Found))
    ->  Checks = Found
    ;   throw(error(permission_error(analyse, sound_file, Source),
                    context(placed_checks/2, 'the analysis is in use')))
    ).

survey(Predicates, Source, Checks) :-
    findall(Start, ( member(PI, Predicates), start(PI, Start) ), Starts),
    setup_call_cleanup(trie_new(Seen), once(visit(Starts, Source, Seen, Checks)),
                       trie_destroy(Seen)).

% Start is a version, rules(Module), or a check for the whole predicate.
start(PI, Start) :-
    indicator_head(PI, Head),
    standing(Head, Standing),
    PI = _:_/Arity,
    any_modes(Arity, Modes),
    (   Standing == fixed,
        query_version(Head, Modes, _, callee(Version, _))
    ->  Start = Version
    ;   ( Standing = changing(_) ; Standing == large ),
        snapshot_version(Head, Modes, Version)
    ->  Start = Version
    ;   Standing = chr(_)
    ->  Head = Module:_,
        Start = rules(Module)
    ;   late_reason(Standing, PI, Reason, UnderFlag),
        Start = check(PI, 0, none, whole_predicate, Reason, UnderFlag)-''
    ).

late_reason(Standing, PI, Reason, UnderFlag) :-
    indicator_head(PI, Head),
    (   Standing == (dynamic)
    ->  Reason = dynamic(PI)
    ;   Standing == large
    ->  Reason = large(PI)
    ;   Standing = chr(_)
    ->  Reason = rules(PI)
    ;   predicate_attribute(Head, tabled, 1)
    ->  Reason = tabled(PI)
    ;   Standing = changing(_)
    ->  Reason = changing(PI)
    ;   Reason = not_copied(PI)
    ),
    (   (   Reason = not_copied(_)
        ;   Standing == (dynamic),
            predicate_attribute(Head, incremental, 1)
        ;   wrapped_way(Head, flag)
        )
    ->  UnderFlag = true
    ;   UnderFlag = false
    ).

visit([], _, _, []).
visit([Next|Pending], Source, Seen, Checks) :-
    (   Next = _-_
    ->  Checks = [Next|Rest],
        (   Next = check(_, _, _, _, rules(Module:_), _)-_
        ->  All = [rules(Module)|Pending]
        ;   All = Pending
        )
    ;   Next = rules(Module),
        trie_insert(Seen, Next),
        chr_source(Module, File),
        ( File == Source ; \+ sound_file(File) )
    ->  findall(Found, rule_finding(Module, Found), All, Pending),
        Checks = Rest
    ;   Next = node(_),
        trie_insert(Seen, Next),
        version_node(Next, Node),
        Node = #node{predicate:Index},
        indexed_predicate(Index, Predicate),
        \+ is_of_another_sound_file(Predicate, Source)
    ->  callees(Node, Callees),
        append(Callees, Pending, Later),
        findall(Check, node_check(Predicate, Node, Check), All, Later),
        Checks = Rest
    ;   Checks = Rest,
        All = Pending
    ),
    visit(All, Source, Seen, Rest).

is_of_another_sound_file(#predicate{indicator:PI}, Source) :-
    file_record(_, sound(PI, _)),
    \+ file_record(Source, sound(PI, _)).

callees(#node{edges:Edges}, Callees) :-
    findall(node(Callee), member(#edge{callee:Callee}, Edges), Callees).

made_clauses(Predicate, Node, Made) :-
    version_clauses(Predicate, Node,
                    #settings{name:survey, layer:survey, on_cycle:fail, epoch:0}, Made).

node_check(Predicate, Node, check(PI, Number, Place, Kind, Reason, UnderFlag)-Modes) :-
    Predicate = #predicate{indicator:PI, origin:own},
    Node = #node{modes:Modes},
    (   made_clauses(Predicate, Node, Made)
    ->  member(#made{read: #clause{source:written(Ref, _, Meant)}, number:Number, notes:Notes},
               Made),
        conjunct_count(Meant, Count),
        member(check(Goal, How), Notes),
        goal_path(Goal, Meant, Path),
        Place = goal(Ref, Count, Path),
        noted_cause(check(Goal, How), Number, Node, cause(Kind, Reason, UnderFlag))
    ;   Number-Place-Kind-Reason-UnderFlag = 0-none-whole_predicate-not_copied(PI)-true
    ).

noted_cause(check(Goal, How), Number, #node{edges:Edges}, cause(Kind, Reason, UnderFlag)) :-
    (   How == inside
    ->  Goal = call(#at{id:Id}, Index, _),
        memberchk(#edge{clause:Number, goal:Id, callee:Callee}, Edges),
        findall(Inner, library_check([node(Callee)], [], Inner), [First|Others]),
        predicate_outline(Index, #predicate{indicator:Called}),
        Kind-Reason = library_call-inside(Called),
        ( memberchk(flag, [First|Others]) -> UnderFlag = true ; UnderFlag = false )
    ;   cause(Goal, How, Kind, Reason, UnderFlag)
    ).

% Found is a check in a CHR rule of Module, or a version that a rule calls.
rule_finding(Module, Found) :-
    checked_rule_clause(Module, #copying{layer:survey, on_cycle:fail}, Ref, _, Notes),
    member(Note, Notes),
    (   Note = check(Path, Goal, _)
    ->  ( Goal = (_ = _) -> Kind = body_unification ; Kind = builtin_call ),
        rule_check(Ref, Path, none, cause(Kind, none, false), Found)
    ;   Note = link(Path, Link, _, _),
        Link = #link{predicate:Context:_, modes:Modes},
        link_head(Link, Goal, _),
        query_version(Context:Goal, Modes, Version, _),
        version_node(Version, Node),
        (   callees(Node, Callees),
            member(Found, Callees)
        ;   Node = #node{predicate:Index},
            indexed_predicate(Index, Query),
            made_clauses(Query, Node, [#made{notes:Checks}]),
            member(check(Inner, How), Checks),
            noted_cause(check(Inner, How), 1, Node, Cause),
            rule_check(Ref, Path, Goal, Cause, Found)
        )
    ).

% Default stands in for a goal that no rule has. If that is `none`, the goal is left out.
rule_check(Ref, Path, Default, cause(Kind, Reason, UnderFlag), Check-'') :-
    rule_line(Ref, Path, Constraint, File:Line, Written),
    (   Written == none
    ->  Default \== none,
        copy_term(Default, Goal),
        term_variables(Goal, Variables),
        maplist(=('$VAR'('_')), Variables)
    ;   Goal = Written
    ),
    Check = check(Constraint, 0, rule(File, Line, Goal), Kind, Reason, UnderFlag).

goal_path(head, Meant, Path) =>
    (   subsumes_term((_, _ => _), Meant)
    ->  Path = [1, 1]
    ;   Path = [1]
    ).
goal_path(Goal, _, Path) =>
    arg(1, Goal, #at{id:Id, path:Reversed}),
    (   Id > 1000                       % The paths of a longer clause would take quadratic space.
    ->  Path = []
    ;   reverse(Reversed, Path)
    ).

% How a check is made in one of these versions of the library, or in one of the library that they
% call.
library_check([Version|Pending], Seen, How) :-
    (   \+ memberchk(Version, Seen),
        version_node(Version, Node),
        Node = #node{predicate:Index},
        predicate_outline(Index, #predicate{origin:library})
    ->  (   indexed_predicate(Index, Predicate),
            (   made_clauses(Predicate, Node, Made)
            ->  member(#made{notes:Notes}, Made),
                member(check(_, How), Notes)
            ;   How = flag
            )
        ;   callees(Node, Callees),
            append(Callees, Pending, All),
            library_check(All, [Version|Seen], How)
        )
    ;   library_check(Pending, Seen, How)
    ).

cause(unknown(_, late(standing(Standing, PI)), _), _, Kind, Reason, UnderFlag) =>
    Kind = unknown_goal,
    late_reason(Standing, PI, Reason, UnderFlag).
cause(Goal, How, Kind, Reason, UnderFlag) =>
    goal_cause(Goal, Kind, Reason),
    ( How == flag -> UnderFlag = true ; UnderFlag = false ).

goal_cause(head, Kind, Reason) => Kind-Reason = head_unification-none.
goal_cause(unify(_, _, _), Kind, Reason) => Kind-Reason = body_unification-none.
goal_cause(meta(_, _, _), Kind, Reason) => Kind-Reason = builtin_call-none.
goal_cause(unknown(_, reads_clauses, _), Kind, Reason) => Kind-Reason = builtin_call-none.
goal_cause(unknown(_, late(Why), _), Kind, Reason) => Kind-Reason = unknown_goal-Why.
goal_cause(unknown(_, foreign(PI), _), Kind, Reason) => Kind-Reason = foreign_call-foreign(PI).
goal_cause(unknown(_, Why, _), Kind, Reason) => Kind-Reason = unknown_goal-Why.
goal_cause(call(_, Index, _), Kind, Reason) =>
    (   predicate_outline(Index, #predicate{kind:opaque(Why)})
    ->  Kind-Reason = foreign_call-Why
    ;   Kind-Reason = builtin_call-none
    ).
