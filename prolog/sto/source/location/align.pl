:- module(sto_location_align,
          [ align_clause/4              % +Clause, +Span, -Tree, -Fit
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- autoload(library(solution_sequences), [call_nth/2]).
:- use_module('../../base/control', [control_construct/2]).
:- use_module('../../base/record').
:- use_module(spans, [goal_spans/3, rule_parts/3]).

/** <module> Which text each part of a clause came from

Running the expansions again could have side effects, and most of them lose positions anyway. So a
clause's goals are paired with the spans of its source, in order. Mostly the two lists have the same
names throughout. Where they do not, each goal that equals a span is paired first. The goals that
are left between two such pairs form a _gap_: they are paired by name, or else placed at the text
that stands in the gap.

A _tree_ mirrors the clause. It is `tree(Place, Subtrees)`, where Place is the span that a part
was read from, `near(From, To)` if expansion made it, or `group` for a control construct.

Pairing binds a variable of the source to is(Term), where Term is its counterpart in the clause. An
attribute marks each variable of the clause that has a counterpart, so that it gets no second one.
*/

%   How well a clause fits a term of the source; the least in the standard order is the best. `head`
%   is 0 if the heads are equal, 1 if the clause's head is an instance, 2 if only their names agree
%   and else 3. `missed` counts the goals that equal no span.

:- record(fit(head:between(0, 3), missed:nonneg)).

%   The goals and the spans that are left over between two pairs. `neighbour` is a paired span
%   beside them, or the whole clause.

:- record(gap(goals:list(pair), spans:list(span), neighbour:span)).

%   The search for equal goals. It looks `reach` elements ahead, last paired the span `previous`,
%   and has since failed for `misses` goals.

:- record(pairing(reach:positive_integer, previous:span, misses:nonneg)).

%   `share` is how many goals of a gap there are for each of its spans.

:- record(filling(reach:positive_integer, share:number)).

%!  align_clause(+Clause, +Span:span, -Tree, -Fit:fit) is det.
%
%   Tree places the parts of Clause, on the assumption that Clause was read from Span. Takes time
%   linear in the clause.

align_clause(Clause, Span, tree(Span, Subtrees), #fit{head:HeadFit, missed:Missed}) :-
    rule_parts(Span, HeadSpan, Spans),
    clause_parts(Clause, Head, HeadTree, Subtrees, Goals),
    (   equal(body, Head, HeadSpan, HeadTree)
    ->  HeadFit = 0
    ;   equal(head, Head, HeadSpan, HeadTree)
    ->  HeadFit = 1
    ;   same_name(Head, HeadSpan)
    ->  HeadFit = 2,
        place(Head, HeadSpan, HeadTree)
    ;   HeadFit = 3,
        near(Span, HeadTree)
    ),
    (   Clause = (_ :- true)
    ->  Goals = [_-BodyTree],
        near(Span, BodyTree),
        Missed = 0
    ;   HeadFit =:= 3,
        functor(Head, Name, _, _),
        sub_atom(Name, 0, _, _, '__aux_')
    ->  align_auxiliary(Head, Goals, Span, Missed)
    ;   align_goals(Goals, Spans, Span, Missed)
    ).

% An expansion made this clause for a goal in Span. If that goal is a lambda, the clause's goals are
% those of the lambda's body. Otherwise the source has none of them.
align_auxiliary(Head, Goals, Span, Missed) :-
    findall(Count-Number,
            ( call_nth(lambda_span(Span, Lambda), Number),
              align_lambda(Head, Goals, Lambda, Count)
            ),
            Fits),
    (   msort(Fits, [Missed-Best|_])
    ->  call_nth(lambda_span(Span, Found), Best),
        once(align_lambda(Head, Goals, Found, _))
    ;   maplist(goal_near(Span), Goals),
        length(Goals, Missed)
    ).

goal_near(Span, _-Tree) :-
    near(Span, Tree).

lambda_span(Span, Lambda) :-
    Span = #span{kind:compound(Name, Spans)},
    (   Name == (>>),
        Spans = [_, _],
        Lambda = Span
    ;   member(Inner, Spans),
        lambda_span(Inner, Lambda)
    ).

% The parameters are among the arguments of Head, in order.
align_lambda(Head, Goals, #span{kind:compound(_, [Left, Body])}, Missed) :-
    (   Left = #span{kind:compound(/, [_, List])}
    ->  true
    ;   List = Left
    ),
    Head =.. [_|Arguments],
    append(_, Last, Arguments),
    equal(body, Last, List, _),
    goal_spans(Body, Spans, []),
    in_step(Goals, Spans, Missed).

clause_parts((Head0, Guard => Body), Head, HeadTree, Subtrees, Goals) =>
    Head = Head0,
    Subtrees = [tree(group, [HeadTree, GuardTree]), BodyTree],
    simple_goals(Guard, GuardTree, Goals, Rest),
    simple_goals(Body, BodyTree, Rest, []).
clause_parts(Rule, Head, HeadTree, Subtrees, Goals) =>
    Rule =.. [_, Head, Body],
    Subtrees = [HeadTree, BodyTree],
    simple_goals(Body, BodyTree, Goals, []).

% Goals has Goal-Tree for each goal inside the control constructs. Each such Tree is still unbound.
simple_goals(_:Goal, Tree, Goals, Tail) =>
    Tree = tree(group, [tree(group, []), Inner]),
    simple_goals(Goal, Inner, Goals, Tail).
simple_goals(Body, Tree, Goals, Tail), nonvar(Body), control_construct(Body, Parts) =>
    Tree = tree(group, Subtrees),
    foldl(simple_goals, Parts, Subtrees, Goals, Tail).
simple_goals(Goal, Tree, Goals, Tail) =>
    Goals = [Goal-Tree|Tail].

align_goals(Goals, Spans, _, Missed) :-
    in_step(Goals, Spans, Missed),
    !.
align_goals(Goals, Spans, Whole, Missed) :-
    length(Goals, Count),
    Reach is max(16, 100_000 // Count),     % A clause of up to 300 goals is searched to its end.
    gaps(Goals, Spans, [], #pairing{reach:Reach, previous:Whole, misses:0}, Gaps),
    maplist(fill_gap(Reach), Gaps),
    foldl(count_unpaired, Gaps, 0, Missed).

count_unpaired(#gap{goals:Goals}, Count0, Count) :-
    length(Goals, Length),
    Count is Count0 + Length.

% Pairs the Nth goal with the Nth span, if all names agree. This comes before the search for equal
% goals, because the compiler renames a variable that is alone in its branch, and the changed goal
% could then equal the wrong span.
in_step(Goals, Spans, Missed) :-
    maplist(may_stand_for, Goals, Spans),
    foldl(pair_goal, Goals, Spans, 0, Missed).

may_stand_for(Goal-_, Span) :-
    (   same_name(Goal, Span)
    ;   is_compiled_away(Goal, Span)
    ;   \+ \+ equal_goal(Goal, Span, _)
    ),
    !.

pair_goal(Goal-Tree, Span, Missed0, Missed) :-
    (   equal_goal(Goal, Span, Tree)
    ->  Missed = Missed0
    ;   place(Goal, Span, Tree),
        Missed is Missed0 + 1
    ).

% The compiler replaces a test or a unification of a new variable by its outcome.
is_compiled_away(Goal, #span{kind:compound(Name, _)}) :-
    atom(Goal),
    memberchk(Goal, [true, fail, false]),
    memberchk(Name, [=, ==, \==, var, nonvar]).

%   gaps(+Goals, +Spans, +Unpaired:list, +Search:pairing, -Gaps:list(gap)) is det.
%
%   Pairs each goal with the next span that equals it, unless that would pass over the equal of a
%   later goal. Unpaired has the goals since the last pair, the latest first.

gaps([], Spans, Reversed, #pairing{previous:Previous}, [Gap]) :-
    reverse(Reversed, Unpaired),
    Gap = #gap{goals:Unpaired, spans:Spans, neighbour:Previous}.
gaps([Goal-Tree|Goals], Spans, Reversed, Search, Gaps) :-
    Search = #pairing{reach:Reach, previous:Previous, misses:Misses},
    (   (   Reversed == [],
            Spans = [Span|Later],
            is_compiled_away(Goal, Span)
        ->  Skipped = [],
            near(Span, Tree)
        ;   present_reach(Search, Limit),
            once(( ahead(Spans, Limit, Span, Later, Skipped), equal_goal(Goal, Span, Tree) )),
            \+ ( member(Passed, Skipped), is_wanted(Passed, Goals, Reach) )
        )
    ->  reverse(Reversed, Unpaired),
        Gaps = [#gap{goals:Unpaired, spans:Skipped, neighbour:Span}|Rest],
        gaps(Goals, Later, [], #pairing{reach:Reach, previous:Span, misses:0}, Rest)
    ;   More is Misses + 1,
        Next = #pairing{reach:Reach, previous:Previous, misses:More},
        gaps(Goals, Spans, [Goal-Tree|Reversed], Next, Gaps)
    ).

% Whenever the misses have doubled, the search goes that much further. So it gets past a long run of
% expanded goals, and the total work stays linear.
present_reach(#pairing{reach:Reach, misses:Misses}, Limit) :-
    (   popcount(Misses) =:= 1
    ->  Limit is Reach * Misses
    ;   Limit = Reach
    ).

% Element is among the first Reach elements of List, between those of Before and those of After.
ahead([First|Rest], Reach, Element, After, Before) :-
    succ(Left, Reach),
    (   Element = First,
        After = Rest,
        Before = []
    ;   Before = [First|More],
        ahead(Rest, Left, Element, After, More)
    ).

% A later goal equals Span. The unifications of states in a grammar rule all look alike, so they do
% not count.
is_wanted(Span, Goals, Reach) :-
    Span \= #span{kind:implied(=, [_, #span{kind:state}])},
    ahead(Goals, Reach, Goal-_, _, _),
    equal_goal(Goal, Span, _).

% Each goal takes the next span of its name. A goal that finds none was made by an expansion of the
% next span, and the gap's goals are shared out evenly among its spans.
fill_gap(Reach, #gap{goals:Goals, spans:Spans, neighbour:Neighbour}) :-
    length(Goals, GoalCount),
    length(Spans, SpanCount),
    Share is max(1, GoalCount / max(1, SpanCount)),
    Filling = #filling{reach:Reach, share:Share},
    fill_gap(Goals, GoalCount, Spans, SpanCount, Neighbour, Filling).

fill_gap([], _, _, _, _, _).
fill_gap([Goal-Tree|Goals], GoalCount, Spans, SpanCount, Neighbour, Filling) :-
    Filling = #filling{reach:Reach, share:Share},
    GoalsLeft is GoalCount - 1,
    (   ahead(Spans, Reach, Span, Later, Skipped),
        same_name(Goal, Span),
        \+ ( Later == [], is_expansion_of(Goals, Reach, Span) )
    ->  place(Goal, Span, Tree),
        length([Span|Skipped], Used)
    ;   ahead(Spans, Reach, Span, _, _),
        is_written(Span)
    ->  near(Span, Tree),
        (   GoalsLeft =< (SpanCount - 1) * Share
        ->  Spans = [_|Later],
            Used = 1
        ;   Later = Spans,
            Used = 0
        )
    ;   Span = Neighbour,
        near(Span, Tree),
        Later = Spans,
        Used = 0
    ),
    SpansLeft is SpanCount - Used,
    fill_gap(Goals, GoalsLeft, Later, SpansLeft, Span, Filling).

% A later goal has the name of Span too. Both goals came from that text, so neither is the text.
is_expansion_of(Goals, Reach, Span) :-
    ahead(Goals, Reach, Goal-_, _, _),
    same_name(Goal, Span).

is_written(Span) :-
    Span \= #span{kind:implied('.', _)}.

near(#span{from:From, to:To}, tree(near(From, To), [])).

same_name(Term, Span) :-
    same_name(Term, Span, _, _).

same_name(Term, #span{kind:Kind}, Arguments, Spans) :-
    compound(Term),
    (   Kind = compound(Name, Spans) -> true
    ;   Kind = implied(Name, Spans)
    ),
    compound_name_arguments(Term, Name, Arguments),
    length(Spans, Arity),
    compound_name_arity(Term, _, Arity).

% Places Term, which may differ from Span, as deep as their names agree. A goal argument that was
% expanded is such a term.
place(Term, Span, Tree) :-
    (   nonvar(Term),
        control_construct(Term, _)
    ->  simple_goals(Term, Tree, Goals, []),
        goal_spans(Span, Spans, []),
        align_goals(Goals, Spans, Span, _)
    ;   same_name(Term, Span, Arguments, Spans)
    ->  Tree = tree(Span, Subtrees),
        maplist(place, Arguments, Spans, Subtrees)
    ;   equal(body, Term, Span, Tree)
    ->  true
    ;   near(Span, Tree)
    ).

equal_goal(Goal, Span, Tree) :-
    (   equal(body, Goal, Span, Tree)
    ->  true
    ;   compound(Goal),
        compiled_from(Goal, Span, Tree)
    ).

compiled_from(call(Goal), Span, tree(Span, [Tree])) :-
    var(Goal),
    equal(body, Goal, Span, Tree).
compiled_from(Goal, Span, tree(Span, [LeftTree, RightTree])) :-
    compound_name_arity(Goal, Name, 2),
    memberchk(Name, [=, ==, \==]),
    same_name(Goal, Span, [Left, Right], [RightSpan, LeftSpan]),
    equal(body, Left, LeftSpan, LeftTree),
    equal(body, Right, RightSpan, RightTree).

% Term is what Span reads, up to the names of variables. If Where is `head`, a variable of the
% source may also stand for a term, which the compiler moved there.
equal(Where, Term, Span, tree(Span, Subtrees)) :-
    Span = #span{kind:Kind},
    equal_kind(Kind, Span, Where, Term, Subtrees).

equal_kind(var(Variable), _, Where, Term, []) :-
    becomes(Variable, Where, Term).
equal_kind(dot(_, _, Variable), _, Where, Term, []) :-
    becomes(Variable, Where, Term).
equal_kind(atomic(Constant), _, _, Term, []) :-
    Term == Constant.
equal_kind(state, _, Where, Term, []) :-
    (   var(Term)
    ->  \+ get_attr(Term, sto_location_align, written),
        put_attr(Term, sto_location_align, state)
    ;   Where == head
    ).
equal_kind(compound(_, _), Span, Where, Term, Subtrees) :-
    equal_arguments(Span, Where, Term, Subtrees).
equal_kind(implied(_, _), Span, Where, Term, Subtrees) :-
    equal_arguments(Span, Where, Term, Subtrees).

equal_arguments(Span, Where, Term, Subtrees) :-
    same_name(Term, Span, Arguments, Spans),
    maplist(equal(Where), Arguments, Spans, Subtrees).

becomes(Variable, Where, Term) :-
    (   nonvar(Variable)
    ->  Variable = is(Known),
        Known == Term
    ;   var(Term)
    ->  \+ get_attr(Term, sto_location_align, _),
        put_attr(Term, sto_location_align, written),
        Variable = is(Term)
    ;   Where == head,
        Variable = is(Term)
    ).
