:- module(sto_closures,
          [ specialised_call/7,         % +Reading, ?Context, +Definition, +Positions, +Arguments0,
                                        % -Index, -Arguments
            pass_closures/4,            % +Closures, +Position, +Written, -Arguments
            new_closure_positions/3     % +Predicates, +Known, -New
          ]).
:- use_module(library(apply), [convlist/3, include/3, maplist/3]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(body, [body_goal/3]).
:- use_module('../base/goals', [plain_goal/4, qualified_argument/3]).
:- use_module(instances, [instance_index/3, note_variable_goal/1, reader_clauses/3, reader_memo/4]).
:- use_module(records).
:- autoload(library(occurs), [occurrences_of_var/3]).
:- autoload(library(pairs), [group_pairs_by_key/2]).

/** <module> Following closures

A predicate that is called with a known closure is read again, as an _instance_ for that closure.
The clauses of the instance have the closure in place of the parameter, and the argument passes only
the closure's variables, as closure(V1, ...). So `maplist(add(N), Xs, Ys)` calls an instance of
maplist/3 that calls add/3, with the first argument closure(N).

A list of closures has Position-Closure for each, in the order of the positions.
*/

%!  specialised_call(+Reading:pair, ?Context:atom, +Definition, +Positions:list, +Arguments0:list,
%!                   -Index:positive_integer, -Arguments:list) is det.
%
%   A call of Definition on Arguments0, whose Positions may hold closures, is a call of the instance
%   Index on Arguments. Reading is Reader-Caller, where Caller is the instance that makes the call.

specialised_call(Reader-Caller, Context, Definition, Positions, Arguments0, Index, Arguments) :-
    (   member(Position, Positions),
        nth1(Position, Arguments0, Argument),
        plain_goal(Context, Argument, _, Plain),
        var(Plain)
    ->  note_variable_goal(Reader)
    ;   true
    ),
    (   convlist(known_closure(Reader, Context, Definition, Arguments0), Positions, Closures),
        Closures \== [],
        closure_depth(Caller, Closures, Depth),
        Depth =< 4,
        maplist(copy_term, Closures, Skeletons),
        Instance = #instance{definition:Definition, closures:Skeletons, depth:Depth},
        instance_index(Reader, Instance, Index)
    ->  flatten_closures(Closures, 1, Arguments0, Arguments)
    ;   instance_index(Reader, #instance{definition:Definition, closures:[], depth:0}, Index),
        Arguments = Arguments0
    ).

known_closure(Reader, Context, Definition, Arguments, Position, Position-Closure) :-
    Definition = #definition{indicator:PI, meta:Meta},
    nth1(Position, Arguments, Argument),
    (   Meta = meta(Declared),
        memberchk(Position-_, Declared)
    ->  qualified_argument(Context, Argument, Closure)
    ;   Closure = Argument
    ),
    is_known_closure(Closure),
    reader_memo(Reader, heads(PI, Position), Takes, heads_take(Reader, PI, Position, Takes)),
    subsumes_term(Takes, takes(Closure)).

is_known_closure(Closure) :-
    plain_goal(user, Closure, Module, Plain),
    atom(Module),
    (   callable(Plain)
    ->  true
    ;   Plain == []
    ;   string(Plain)
    ),
    !.

% Takes is takes(Form) if a closure of that form can be filled into every head without binding
% anything, and otherwise `none`. That holds if each head has a variable of its own at Position, or
% Module:Goal with two such variables.
heads_take(Reader, Module:Name/Arity, Position, Takes) :-
    functor(Head, Name, Arity),
    reader_clauses(Reader, Module:Head, Clauses),
    (   forall(member(Clause, Clauses), takes_closure(Clause, Position, whole))
    ->  Takes = takes(_)
    ;   forall(member(Clause, Clauses), takes_closure(Clause, Position, _))
    ->  Takes = takes(_:_)
    ;   Takes = none
    ).

takes_closure(written(_, _, Clause), Position, How) :-
    rule_head(Clause, Head),
    arg(Position, Head, Argument),
    (   var(Argument)
    ->  How = whole,
        Variables = [Argument]
    ;   Argument = Module:Plain,
        How = parted,
        Variables = [Module, Plain]
    ),
    forall(member(Variable, Variables),
           ( var(Variable),
             occurrences_of_var(Variable, Head, 1)
           )).

rule_head((Head0 :- _), Head) => Head = Head0.
rule_head((Head0, _ => _), Head) => Head = Head0.
rule_head((Head0 => _), Head) => Head = Head0.

% A recursion that wraps its closure in a new one would make instances without end, so the depth is
% bounded. A closure that the caller got and only hands on does not add to the depth.
closure_depth(#instance{closures:Given, depth:Depth0}, Closures, Depth) :-
    (   forall(member(_-Closure, Closures), is_handed_on(Closure, Given))
    ->  Depth = Depth0
    ;   Depth is Depth0 + 1
    ).

is_handed_on(Closure, Given) :-
    plain_goal(_, Closure, _, Plain),
    member(_-Skeleton, Given),
    plain_goal(_, Skeleton, _, Same),
    Same =@= Plain,
    !.

flatten_closures([], _, Arguments, Arguments).
flatten_closures([At-Closure|Closures], Position, [Argument0|Arguments0], [Argument|Arguments]) :-
    Next is Position + 1,
    (   At == Position
    ->  term_variables(Closure, Variables),
        Argument =.. [closure|Variables],
        flatten_closures(Closures, Next, Arguments0, Arguments)
    ;   Argument = Argument0,
        flatten_closures([At-Closure|Closures], Next, Arguments0, Arguments)
    ).

%!  pass_closures(+Closures:list, +Position:positive_integer, +Written:list,
%!                -Arguments:list) is det.
%
%   Unifies a copy of each closure with its parameter among the head arguments Written, the first of
%   which is at Position. Arguments are the head arguments of the instance.

pass_closures([], _, Arguments, Arguments).
pass_closures([Closure|Closures], Position, Written, Arguments) :-
    copy_term([Closure|Closures], Copies),
    fill_in(Copies, Written),
    flatten_closures(Copies, Position, Written, Arguments).

fill_in([], _).
fill_in([Position-Closure|Closures], Written) :-
    nth1(Position, Written, Closure),
    fill_in(Closures, Written).

%!  new_closure_positions(+Predicates:compound, +Known:list, -New:list) is semidet.
%
%   New has PredicateIndicator-Position for each argument, not in Known, whose value may end up
%   being called. Fails unless some goal passes a closure in one of those arguments, since reading
%   the program again would then gain nothing.

new_closure_positions(Predicates, Known, New) :-
    findall(Target-Source, flow(Predicates, Source, Target), Flows),
    sort(Flows, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Sources),
    empty_assoc(Seen),
    flows_back([called|Known], Sources, Seen, Reached),
    include(is_new_position(Known), Reached, New),
    member(Position, New),
    get_assoc(Position, Sources, Given),
    memberchk(closure, Given),
    !.

is_new_position(Known, Position) :-
    Position = _-_,
    \+ memberchk(Position, Known).

% Some goal passes Source to Target. Each is PredicateIndicator-Position for an argument. Source may
% also be `closure`, for one that is written in the goal, and Target may be `called`.
flow(Predicates, Source, Target) :-
    arg(_, Predicates, #predicate{indicator:PI, clauses:Clauses}),
    member(#clause{arguments:Head, body:Body}, Clauses),
    body_goal(Body, _, Goal),
    passes(Goal, Predicates, Term, Target),
    plain_goal(user, Term, _, Plain),
    (   var(Plain)
    ->  nth1(Position, Head, Argument),
        plain_goal(user, Argument, _, Parameter),
        Parameter == Plain,
        Source = PI-Position
    ;   callable(Plain),
        Source = closure
    ).

passes(unknown(_, variable_goal, [Term|_]), _, Term, called).
passes(call(_, Index, Arguments), Predicates, Term, PI-Position) :-
    arg(Index, Predicates, #predicate{indicator:PI, kind:static, closures:Closures}),
    nth1(Position, Arguments, Term),
    \+ memberchk(Position-_, Closures).

% Reached has the targets, and all that flows to them.
flows_back([], _, _, []).
flows_back([Target|Targets], Sources, Seen0, Reached) :-
    (   get_assoc(Target, Seen0, _)
    ->  flows_back(Targets, Sources, Seen0, Reached)
    ;   put_assoc(Target, Seen0, true, Seen),
        Reached = [Target|Rest],
        (   get_assoc(Target, Sources, Found)
        ->  append(Found, Targets, Pending)
        ;   Pending = Targets
        ),
        flows_back(Pending, Sources, Seen, Rest)
    ).
