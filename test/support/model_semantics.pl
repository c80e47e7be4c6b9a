:- module(sto_test_model_semantics,
          [ model_verdict/4,            % +Model, +Variables, +Stored, -Verdict
            allows_cycle/1,             % +Verdict
            allows_outcome/2            % +Verdict, +Values
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(terms), [mapsubterms/3]).

/** <module> What a model of a built-in allows, on given arguments

This shares no code with the analysis, and uses a finer domain, one path of the model at a time. A
_group_ says where one run-time variable may occur: it is a sorted list of Index-Count, where Count
is 1, or 2 for any number.

A state is state(Groups, Free, Claims, Later): the groups, the indices of the unbound variables, the
type tests that the outcome must pass, and the model that may still run later. A context is
context(Site, Stored), where Site becomes `site` once any path may close a cycle.
*/

%!  model_verdict(+Model, +Variables:list, +Stored, -Verdict) is det.
%
%   Verdict is what Model can do to Variables. load/1 may yield the variables of Stored.

model_verdict(Model0, Variables, Stored0, verdict(Site, Count, Ends)) :-
    copy_term_nat(Variables-Model0-Stored0, Copy),
    Copy = _-Model-Stored,
    length(Variables, Count),
    term_variables(Copy, All),
    foldl(number_variable, All, Indices, 1, _),
    findall([Index-1], member(Index, Indices), Groups),
    Context = context(no_site, Stored),
    findall(End,
            ( run(Model, Context, state(Groups, Indices, [], true), Exit),
              Exit = state(_, _, _, Later),
              ( End = Exit ; Later \== true, run(Later, Context, Exit, End) )
            ),
            Ends),
    Context = context(Site, _).

number_variable('$v'(Index), Index, Index, Next) :- Next is Index + 1.

%!  allows_cycle(+Verdict) is semidet.

allows_cycle(verdict(site, _, _)).

%!  allows_outcome(+Verdict, +Values:list) is semidet.
%
%   Some path of the model may leave Values in the variables.

allows_outcome(verdict(_, Count, Ends), Values) :-
    term_variables(Values, Remaining),
    maplist(concrete_group(Values), Remaining, Concrete),
    member(state(Groups, Free, Claims, _), Ends),
    forall(( member(Index, Free), nth1(Index, Values, Value) ), var(Value)),
    forall(member(Claim, Claims), claim_holds(Claim, Values)),
    forall(member(Group, Concrete),
           ( member(Allowed, Groups),
             include(within(Count), Allowed, Projected),
             maplist(at_most, Group, Projected)
           )),
    !.

within(Count, Index-_) :- Index =< Count.
at_most(Index-Count, Index-Limit) :- Count =< Limit.

concrete_group(Values, Variable, Group) :-
    findall(Index-Count,
            ( nth1(Index, Values, Value),
              occurrences(Value, Variable, All),
              All > 0,
              Count is min(All, 2)
            ),
            Group).

occurrences(Term, Leaf, Count) :-
    (   Term == Leaf
    ->  Count = 1
    ;   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(add_occurrences(Leaf), Arguments, 0, Count)
    ;   Count = 0
    ).

add_occurrences(Leaf, Term, Sum0, Sum) :-
    occurrences(Term, Leaf, Count),
    Sum is Sum0 + Count.

claim_holds(Claim, Values) :-
    length(Values, Count),
    (   leaf(Claim, Index), Index > Count
    ->  true
    ;   mapsubterms(value(Values), Claim, Goal),
        call(Goal)
    ).

value(Values, '$v'(Index), Value) :- nth1(Index, Values, Value).

leaf(Term, Index) :-
    (   Term = '$v'(Found)
    ->  Index = Found
    ;   compound(Term),
        arg(_, Term, Argument),
        leaf(Argument, Index)
    ).

%   run(+Model, +Context)// is nondet.

run(true, _) --> [].
run((A, B), Context) --> run(A, Context), run(B, Context).
run((A ; B), Context) --> ( run(A, Context) ; run(B, Context) ).
run(\+ A, Context, State, State) :- forall(run(A, Context, State, _), true).
run(A = B, Context) --> unify(A, B, Context).
run(bind(A, B), _) --> unify(A, B, context(_, _)).
run(ground(T), _) --> bind(T, []).
run(atomic(T), _) --> { T = '$v'(_) ; atomic(T) }, bind(T, []), claim(atomic(T)).
run(nonvar(T), _, State0, State) :- \+ is_free(T, State0), claim(nonvar(T), State0, State).
run(var('$v'(Index)), _, state(Groups0, Free, Claims, Later),
    state(Groups, [Index|Free], Claims, Later)) :-
    touching('$v'(Index), Groups0, [_|_], _),
    maplist(once_in(Index), Groups0, Groups).
run(same(A, B), _) --> claim(A == B).
run(linear(New), _) --> define(New, [], _, [1]).
run(any(New), _) --> define(New, [], _, [2]).
run(part(T, New), _) --> define(New, T, part, []).
run(whole(T, New), _) --> define(New, T, whole, []).
run(mix(T, New), _) --> define(New, T, mix, []).
run(load(New), context(_, Stored)) --> define(New, Stored, mix, [2]).
run(copy(T, New), _, State0, State) :-
    findall(Count, count_in(T, State0, Count), Counts),
    define(New, [], _, Counts, State0, State).
run(collect(T, Model, New), Context, State0, State) :-
    findall(Count, ( run(Model, Context, State0, Exit), count_in(T, Exit, Count) ), Counts),
    define(New, [], _, Counts, State0, State).
run(entangle(T), _) --> entangle(T).
run(unknown(T), Context) --> { note_site(Context) }, entangle(T).
run(assign(T, V), _) --> entangle(T-V).
run(assign_copy(T, _), _) --> entangle(T).
run(store(_), _) --> [].
run(link(_), _) --> [].
run(attach(_), _) --> [].
run(asserts(_), _) --> [].
run(read_attributes, _) --> [].
run(later(Model), _, state(Groups, Free, Claims, _), state(Groups, Free, Claims, Model)).
run(call(G), Context) --> { goal_model(G, Model) }, run(Model, Context).
run(exists(G), Context) --> run(call(G), Context).
run(call(_, A, B), Context) --> run(unknown(A-B), Context).
run(phrase(Terminals, S0, S), Context) --> { append(Terminals, S, List) }, run(S0 = List, Context).

goal_model(true, true).
goal_model(_^G, Model) :- goal_model(G, Model).
goal_model((A, B), (call(A), call(B))).
goal_model((A ; B), (call(A) ; call(B))).
goal_model(unify_with_occurs_check(A, B), bind(A, B)).

note_site(Context) :- nb_setarg(1, Context, site).

claim(Claim, state(Groups, Free, Claims, Later), state(Groups, Free, [Claim|Claims], Later)).

is_free('$v'(Index), state(_, Free, _, _)) :- memberchk(Index, Free).

once_in(Index, Group0, Group) :-
    findall(Other-Count,
            ( member(Other-Count0, Group0), ( Other == Index -> Count = 1 ; Count = Count0 ) ),
            Group).

count_in(Term, state(Groups, _, _, _), Count) :-
    member(Group, Groups),
    count(Term, Group, Count),
    Count > 0.

count(Term, Group, Count) :-
    findall(Each, ( leaf(Term, Index), memberchk(Index-Each, Group) ), All),
    (   All = [] -> Count = 0
    ;   All = [One] -> Count = One
    ;   Count = 2
    ).

touching(Term, Groups, Touching, Others) :-
    partition(touches(Term), Groups, Touching, Others).

touches(Term, Group) :- leaf(Term, Index), memberchk(Index-_, Group), !.

%   New draws on the variables of From as How says, and has fresh ones with the counts in Fresh.

define('$v'(New), From, How, Fresh,
       state(Groups0, Free0, Claims, Later), state(Groups, Free, Claims, Later)) :-
    exclude(==(New), Free0, Free),
    touching('$v'(New), Groups0, _, Groups1),
    touching(From, Groups1, Sources, Others),
    findall(Group,
            ( member(Group, Others)
            ; member(Count, Fresh), Group = [New-Count]
            ; member(Source, Sources),
              (   How \== whole, Group = Source
              ;   ( How == mix -> Count = 2 ; count(From, Source, Count) ),
                  sum(Source, [New-Count], Group)
              )
            ),
            All),
    sort(All, Groups).

%   A clash does not hide the equations after it: the engine may meet those first.

unify(A, B, Context, State0, State) :-
    phrase(equations(A, B), Equations),
    foldl(solve(Context), Equations, State0, State),
    \+ memberchk(clash, Equations).

equations(A, B) -->
    (   { A == B }
    ->  []
    ;   { A = '$v'(_) ; B = '$v'(_) }
    ->  [A = B]
    ;   { compound(A), compound(B),
          compound_name_arguments(A, Name, As),
          compound_name_arguments(B, Name, Bs),
          length(As, Arity), length(Bs, Arity)
        }
    ->  foldl(equations, As, Bs)
    ;   [clash]
    ).

solve(_, clash, State, State).
solve(Context, A = B, State0, State) :-
    (   may_cycle(A, B, State0)
    ->  note_site(Context)
    ;   true
    ),
    bind(A, B, State0, State).

may_cycle(A, B, State) :-
    \+ ( is_free(A, State), is_free(B, State) ),
    (   share(A, B, State)
    ;   count_in(A, State, 2), count_in(B, State, 2)
    ).

share(A, B, state(Groups, _, _, _)) :-
    member(Group, Groups),
    touches(A, Group),
    touches(B, Group),
    !.

bind(A, B, State0, state(Groups, Free, Claims, Later)) :-
    State0 = state(Groups0, Free0, Claims, Later),
    touching(A-B, Groups0, _, Others),
    findall(Group, ( member(Group, Others) ; joined(A, B, State0, Group) ), All),
    sort(All, Groups),
    (   is_free(A, State0), is_free(B, State0) -> Bound = []
    ;   is_free(A, State0) -> Bound = A
    ;   is_free(B, State0) -> Bound = B
    ;   Bound = A-B
    ),
    lose_freeness(Bound, Groups0, Free0, Free).

lose_freeness(Bound, Groups, Free0, Free) :-
    touching(Bound, Groups, Touched, _),
    exclude(in_some(Touched), Free0, Free).

in_some(Groups, Index) :- member(Group, Groups), memberchk(Index-_, Group), !.

joined(A, B, State, Group) :-
    State = state(Groups, _, _, _),
    (   \+ share(A, B, State),
        member(Linear-Other, [A-B, B-A]),
        \+ count_in(Linear, State, 2)
    ->  touching(Linear, Groups, Mine, _),
        unions(Mine, Merged),
        member(Theirs, Groups),
        count(Other, Theirs, Count),
        (   Count == 1 -> member(One, Mine)
        ;   Count == 2 -> member(One, Merged)
        ),
        sum(One, Theirs, Group)
    ;   touching(A-B, Groups, Both, _),
        unions(Both, Merged),
        member(Group, Merged),
        touches(A, Group),
        touches(B, Group)
    ).

entangle(T, state(Groups0, Free0, Claims, Later), state(Groups, Free, Claims, Later)) :-
    touching(T, Groups0, Touched, Others),
    unions(Touched, Merged),
    append(Merged, Others, Groups),
    lose_freeness(T, Groups0, Free0, Free).

%   Merged has each union of one or more Groups, with all counts at 2.

unions(Groups, Merged) :- foldl(add_unions, Groups, [], Merged).

add_unions(Group, Merged0, Merged) :-
    sum(Group, Group, Doubled),
    findall(Union, ( member(Old, [[]|Merged0]), sum(Old, Doubled, Union) ), New),
    append(Merged0, New, All),
    sort(All, Merged).

sum([], Group, Group) :- !.
sum(Group, [], Group) :- !.
sum([I-M|As], [J-N|Bs], Sum) :-
    (   I < J -> Sum = [I-M|Rest], sum(As, [J-N|Bs], Rest)
    ;   I > J -> Sum = [J-N|Rest], sum([I-M|As], Bs, Rest)
    ;   Sum = [I-2|Rest], sum(As, Bs, Rest)
    ).
