:- module(sto_source_align,
          [ align_clause/4              % +Clause, +Node, -Tree, -Fit
          ]).
:- use_module(library(apply), [foldl/5, include/3, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- autoload(library(solution_sequences), [call_nth/2]).
:- use_module(nodes, [goal_nodes/3, rule_parts/3]).

/** <module> Which text each part of a clause came from

Running the expansions again could have side effects, and most of them lose positions anyway. So a
clause's goals are paired with those of its source, in order. If their names differ, equal goals go
first. What is left between two such pairs is paired by name, or else put down to the text that
stands there.

A _tree_ mirrors the clause. It is `tree(Place, Subtrees)`, where Place is the node that a part
was read from, `near(From, To)` if expansion made it, or `group` for a control construct.

A variable of the source is bound to is(Term) for what it became. An attribute marks a variable of
the clause as taken.
*/

%!  align_clause(+Clause, +Node, -Tree, -Fit) is det.
%
%   Fit is fit(Head, Missed), where Head is 0 if the heads are equal, 1 if the clause's is an
%   instance, 2 if only their names agree and else 3. Missed counts the goals with no equal. So the
%   least Fit is the best.

align_clause(Clause, Node, tree(Node, Subtrees), fit(HeadFit, Missed)) :-
    rule_parts(Node, HeadNode, Nodes),
    clause_parts(Clause, Head, HeadTree, Subtrees, Goals),
    (   equal(body, Head, HeadNode, HeadTree)
    ->  HeadFit = 0
    ;   equal(head, Head, HeadNode, HeadTree)
    ->  HeadFit = 1
    ;   same_name(Head, HeadNode)
    ->  HeadFit = 2,
        place(Head, HeadNode, HeadTree)
    ;   HeadFit = 3,
        near(Node, HeadTree)
    ),
    (   Clause = (_ :- true)
    ->  Goals = [_-BodyTree],
        near(Node, BodyTree),
        Missed = 0
    ;   HeadFit =:= 3,
        functor(Head, Name, _, _),
        sub_atom(Name, 0, _, _, '__aux_')
    ->  align_auxiliary(Head, Goals, Node, Missed)
    ;   align_goals(Goals, Nodes, Node, Missed)
    ).

% An expansion made this clause for a goal in Node, so none of the goals of Node is one of its own.
align_auxiliary(Head, Goals, Node, Missed) :-
    findall(Count-Number,
            ( call_nth(lambda_node(Node, Lambda), Number),
              align_lambda(Head, Goals, Lambda, Count)
            ),
            Fits),
    (   msort(Fits, [Missed-Best|_])
    ->  call_nth(lambda_node(Node, Found), Best),
        once(align_lambda(Head, Goals, Found, _))
    ;   maplist(goal_near(Node), Goals),
        length(Goals, Missed)
    ).

goal_near(Node, _-Tree) :-
    near(Node, Tree).

lambda_node(Node, Lambda) :-
    Node = node(_, _, compound(Name, Nodes)),
    (   Name == (>>),
        Nodes = [_, _],
        Lambda = Node
    ;   member(Inner, Nodes),
        lambda_node(Inner, Lambda)
    ).

% The parameters are among the arguments of Head, in order.
align_lambda(Head, Goals, node(_, _, compound(_, [Left, Body])), Missed) :-
    (   Left = node(_, _, compound(/, [_, List]))
    ->  true
    ;   List = Left
    ),
    Head =.. [_|Arguments],
    append(_, Last, Arguments),
    equal(body, Last, List, _),
    goal_nodes(Body, Nodes, []),
    in_step(Goals, Nodes, Missed).

clause_parts((Head0, Guard => Body), Head, HeadTree, Subtrees, Goals) =>
    Head = Head0,
    Subtrees = [tree(group, [HeadTree, GuardTree]), BodyTree],
    simple_goals(Guard, GuardTree, Goals, Rest),
    simple_goals(Body, BodyTree, Rest, []).
clause_parts(Rule, Head, HeadTree, Subtrees, Goals) =>
    Rule =.. [_, Head, Body],
    Subtrees = [HeadTree, BodyTree],
    simple_goals(Body, BodyTree, Goals, []).

% Goal-Tree for each simple goal, whose tree is still to be found.
simple_goals(_:Goal, Tree, Goals, Tail) =>
    Tree = tree(group, [tree(group, []), Inner]),
    simple_goals(Goal, Inner, Goals, Tail).
simple_goals(Body, Tree, Goals, Tail), is_control(Body) =>
    Body =.. [_|Parts],
    Tree = tree(group, Subtrees),
    foldl(simple_goals, Parts, Subtrees, Goals, Tail).
simple_goals(Goal, Tree, Goals, Tail) =>
    Goals = [Goal-Tree|Tail].

is_control((_, _)) => true.
is_control((_ ; _)) => true.
is_control('|'(_, _)) => true.
is_control((_ -> _)) => true.
is_control((_ *-> _)) => true.
is_control(\+ _) => true.
is_control(_) => fail.

align_goals(Goals, Nodes, _, Missed) :-
    in_step(Goals, Nodes, Missed),
    !.
align_goals(Goals, Nodes, Whole, Missed) :-
    gaps(Goals, Nodes, [], Whole, Gaps),
    maplist(fill_gap, Gaps),
    findall(x, (member(gap(Unpaired, _, _), Gaps), member(_, Unpaired)), Misses),
    length(Misses, Missed).

% Each goal is the text at its own position. The compiler may still have changed it, as when it
% gives a variable that is alone in its branch no name, and then it could equal another text.
in_step(Goals, Nodes, Missed) :-
    maplist(may_stand_for, Goals, Nodes),
    foldl(pair_goal, Goals, Nodes, 0, Missed).

may_stand_for(Goal-_, Node) :-
    (   same_name(Goal, Node)
    ;   is_compiled_away(Goal, Node)
    ;   \+ \+ equal_goal(Goal, Node, _)
    ),
    !.

pair_goal(Goal-Tree, Node, Missed0, Missed) :-
    (   equal_goal(Goal, Node, Tree)
    ->  Missed = Missed0
    ;   place(Goal, Node, Tree),
        Missed is Missed0 + 1
    ).

% The compiler decides a test or a unification that has a new variable.
is_compiled_away(Goal, node(_, _, compound(Name, _))) :-
    atom(Goal),
    memberchk(Goal, [true, fail, false]),
    memberchk(Name, [=, ==, \==, var, nonvar]).

%   gaps(+Goals, +Nodes, +Unpaired, +Previous, -Gaps): pairs the equal goals. A gap is
%   gap(Goals, Nodes, Neighbour) for those left over between two pairs.

gaps([], Nodes, Reversed, Previous, [gap(Unpaired, Nodes, Previous)]) :-
    reverse(Reversed, Unpaired).
gaps([Goal-Tree|Goals], Nodes, Reversed, Previous, Gaps) :-
    (   (   Reversed == [],
            Nodes = [Node|Later],
            is_compiled_away(Goal, Node)
        ->  Skipped = [],
            near(Node, Tree)
        ;   first_equal(Goal, Nodes, Tree, Skipped, Node, Later),
            \+ (member(Passed, Skipped), is_wanted(Passed, Goals))
        )
    ->  reverse(Reversed, Unpaired),
        Gaps = [gap(Unpaired, Skipped, Node)|Rest],
        gaps(Goals, Later, [], Node, Rest)
    ;   gaps(Goals, Nodes, [Goal-Tree|Reversed], Previous, Gaps)
    ).

first_equal(Goal, Nodes, Tree, Skipped, Node, Later) :-
    append(Skipped, [Node|Later], Nodes),
    equal_goal(Goal, Node, Tree),
    !.

% What a grammar rule implies between its goals is too common to tell anything.
is_wanted(Node, Goals) :-
    Node \= node(_, _, implied(=, [_, node(_, _, state)])),
    member(Goal-_, Goals),
    equal_goal(Goal, Node, _).

fill_gap(gap([], _, _)) => true.
fill_gap(gap([Goal-Tree|Goals], Nodes, Neighbour)) =>
    (   append(_, [Node|Later], Nodes),
        same_name(Goal, Node),
        \+ (Later == [], is_expansion_of(Goals, Node))
    ->  place(Goal, Node, Tree),
        fill_gap(gap(Goals, Later, Node))
    ;   include(is_written, Nodes, [Node|_])
    ->  near(Node, Tree),
        (   same_length_or_shorter(Goals, Nodes)
        ->  Nodes = [_|Later]
        ;   Later = Nodes
        ),
        fill_gap(gap(Goals, Later, Node))
    ;   near(Neighbour, Tree),
        fill_gap(gap(Goals, Nodes, Neighbour))
    ).

% Several goals of one name came from a single text, so none of them is that text.
is_expansion_of(Goals, Node) :-
    member(Goal-_, Goals),
    same_name(Goal, Node).

is_written(Node) :-
    Node \= node(_, _, implied('.', _)).

% There are nodes enough for each of Goals to have its own, after the first.
same_length_or_shorter([], [_|_]).
same_length_or_shorter([_|Goals], [_|Nodes]) :-
    same_length_or_shorter(Goals, Nodes).

near(node(From, To, _), tree(near(From, To), [])).

same_name(Term, Node) :-
    same_name(Term, Node, _, _).

same_name(Term, node(_, _, Kind), Arguments, Nodes) :-
    compound(Term),
    (   Kind = compound(Name, Nodes) -> true
    ;   Kind = implied(Name, Nodes)
    ),
    compound_name_arguments(Term, Name, Arguments),
    length(Nodes, Arity),
    compound_name_arity(Term, _, Arity).

% The best that can be said of two terms that differ, as where a goal argument was expanded.
place(Term, Node, Tree) :-
    (   is_control(Term)
    ->  simple_goals(Term, Tree, Goals, []),
        goal_nodes(Node, Nodes, []),
        align_goals(Goals, Nodes, Node, _)
    ;   same_name(Term, Node, Arguments, Nodes)
    ->  Tree = tree(Node, Subtrees),
        maplist(place, Arguments, Nodes, Subtrees)
    ;   equal(body, Term, Node, Tree)
    ->  true
    ;   near(Node, Tree)
    ).

equal_goal(Goal, Node, Tree) :-
    (   equal(body, Goal, Node, Tree)
    ->  true
    ;   compound(Goal),
        compiled_from(Goal, Node, Tree)
    ).

compiled_from(call(Goal), Node, tree(Node, [Tree])) :-
    var(Goal),
    equal(body, Goal, Node, Tree).
compiled_from(Goal, Node, tree(Node, [LeftTree, RightTree])) :-
    compound_name_arity(Goal, Name, 2),
    memberchk(Name, [=, ==, \==]),
    same_name(Goal, Node, [Left, Right], [RightNode, LeftNode]),
    equal(body, Left, LeftNode, LeftTree),
    equal(body, Right, RightNode, RightTree).

% In a head, a variable of the source may have been replaced by a term that was moved there.
equal(Where, Term, Node, tree(Node, Subtrees)) :-
    Node = node(_, _, Kind),
    equal_kind(Kind, Node, Where, Term, Subtrees).

equal_kind(var(Variable), _, Where, Term, []) :-
    becomes(Variable, Where, Term).
equal_kind(dot(_, _, Variable), _, Where, Term, []) :-
    becomes(Variable, Where, Term).
equal_kind(atomic(Constant), _, _, Term, []) :-
    Term == Constant.
equal_kind(state, _, Where, Term, []) :-
    (   var(Term)
    ->  \+ get_attr(Term, sto_source_align, written),
        put_attr(Term, sto_source_align, state)
    ;   Where == head
    ).
equal_kind(compound(_, _), Node, Where, Term, Subtrees) :-
    equal_arguments(Node, Where, Term, Subtrees).
equal_kind(implied(_, _), Node, Where, Term, Subtrees) :-
    equal_arguments(Node, Where, Term, Subtrees).

equal_arguments(Node, Where, Term, Subtrees) :-
    same_name(Term, Node, Arguments, Nodes),
    maplist(equal(Where), Arguments, Nodes, Subtrees).

becomes(Variable, Where, Term) :-
    (   nonvar(Variable)
    ->  Variable = is(Known),
        Known == Term
    ;   var(Term)
    ->  \+ get_attr(Term, sto_source_align, _),
        put_attr(Term, sto_source_align, written),
        Variable = is(Term)
    ;   Where == head,
        Variable = is(Term)
    ).
