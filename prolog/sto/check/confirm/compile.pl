:- module(sto_confirm_compile,
          [ place_tree/3,               % +Places, ?Outer, -Tree
            subtree/3,                  % +Position, +Tree, -Subtree
            goal_instruction/4,         % +Goal, +Module, +Tree, -Instruction
            clause_rule/5               % +Clause, +Module, +Tree, -Head, -Rule
          ]).
:- use_module(library(apply), [foldl/6, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3]).
:- use_module(state).

/** <module> Goals as instructions that know their sites

A _place tree_ follows the shape of a clause, and tells which site each goal belongs to. It is
at(Site, Subtrees), with Position-Tree for each argument that holds other sites. A goal that is no
site belongs to the site around it or, failing that, to the site of the call that entered the
clause. So a cycle inside a library, or inside a goal built at run time, counts for the call that
the analysis blames. Site 0 is none.

A body becomes these instructions. solve.pl lists the others, which built-ins lead to.

  | `true`, `fail`, `cut`     | |
  | and(A, B), or(A, B)       | |
  | if(If, Then, Else)        | Also for `\+`. |
  | soft(If, Then, Else)      | For `*->`. |
  | unify(A, B, Site)         | |
  | goal(Goal, Module, Tree)  | A call of any predicate. |
*/

%!  place_tree(+Places:list(pair), ?Outer, -Tree) is det.
%
%   Tree is the place tree of a clause whose call belongs to the site Outer. Places is sorted, and
%   has Path-Site for each site of the clause.

place_tree(Places, Outer, at(Site, Subtrees)) :-
    (   Places = [[]-Own|Inner]
    ->  Site = Own
    ;   Site-Inner = Outer-Places
    ),
    findall(Position-(Path-Each), member([Position|Path]-Each, Inner), Pairs),
    group_pairs_by_key(Pairs, Groups),
    maplist(branch(Site), Groups, Subtrees).

branch(Outer, Position-Places, Position-Tree) :-
    place_tree(Places, Outer, Tree).

%!  subtree(+Position:positive_integer, +Tree, -Subtree) is det.

subtree(Position, Tree, Subtree) :-
    Tree = at(Site, Subtrees),
    (   Subtrees == []
    ->  Subtree = Tree
    ;   memberchk(Position-Found, Subtrees)
    ->  Subtree = Found
    ;   Subtree = at(Site, [])
    ).

%!  goal_instruction(+Goal, +Module:atom, +Tree, -Instruction) is semidet.
%
%   Fails if call/1 would refuse Goal. Takes time linear in the control constructs of Goal, read as
%   a tree.

goal_instruction(Goal, Module, Tree, Instruction), var(Goal) =>
    Tree = at(Site, _),
    Instruction = goal(call(Goal), Module, at(Site, [1-Tree])).
goal_instruction(true, _, _, Instruction) =>
    Instruction = true.
goal_instruction(fail, _, _, Instruction) =>
    Instruction = fail.
goal_instruction(!, _, _, Instruction) =>
    Instruction = cut.
goal_instruction((A, B), Module, Tree, Instruction) =>
    Instruction = and(First, Second),
    parts(A-B, Module, Tree, First-Second).
goal_instruction((A ; B), Module, Tree, Instruction) =>
    parts(A-B, Module, Tree, First-Second),
    (   nonvar(A),
        ( A = (_ -> _) ; A = (_ *-> _) )
    ->  First =.. [Name, If, Then, _],
        Instruction =.. [Name, If, Then, Second]
    ;   Instruction = or(First, Second)
    ).
goal_instruction('|'(A, B), Module, Tree, Instruction) =>
    goal_instruction((A ; B), Module, Tree, Instruction).
goal_instruction((A -> B), Module, Tree, Instruction) =>
    Instruction = if(If, Then, fail),
    parts(A-B, Module, Tree, If-Then).
goal_instruction((A *-> B), Module, Tree, Instruction) =>
    Instruction = soft(If, Then, fail),
    parts(A-B, Module, Tree, If-Then).
goal_instruction(\+ Goal, Module, Tree, Instruction) =>
    Instruction = if(If, fail, true),
    part(1, Goal, Module, Tree, If).
goal_instruction(Module:Goal, _, Tree, Instruction), atom(Module) =>
    part(2, Goal, Module, Tree, Instruction).
goal_instruction(Module:Goal, Context, Tree, Instruction) =>
    var(Module),
    Tree = at(Site, _),
    Instruction = goal(call(Module:Goal), Context, at(Site, [1-Tree])).
goal_instruction(A = B, _, at(Site, _), Instruction) =>
    Instruction = unify(A, B, Site).
goal_instruction(Goal, Module, Tree, Instruction) =>
    callable(Goal),
    Instruction = goal(Goal, Module, Tree).

parts(A-B, Module, Tree, First-Second) :-
    part(1, A, Module, Tree, First),
    part(2, B, Module, Tree, Second).

part(Position, Goal, Module, Tree, Instruction) :-
    subtree(Position, Tree, Inner),
    goal_instruction(Goal, Module, Inner, Instruction).

%!  clause_rule(+Clause:compound, +Module:atom, +Tree, -Head:callable, -Rule) is semidet.
%
%   Head is the head of Clause with a new variable for each repeated occurrence of one. The fields
%   of Rule that do not follow from Clause stay unbound.

clause_rule((Written :- Goals), Module, Tree, Head, Rule) :-
    Rule = #rule{repeats:Repeats, opening:Opening, guard:Guard, body:Body},
    linear_head(Written, Tree, Head, Repeats),
    phrase(opening(Goals, _), Opening),
    part(2, Goals, Module, Tree, Whole),
    (   split_at_cut(Whole, Guard, Body)
    ->  true
    ;   Guard-Body = none-Whole
    ).
clause_rule((Left => Goals), Module, Tree, Head, Rule) :-
    Rule = #rule{repeats:Repeats, opening:[], guard:Guard, body:Body},
    (   Left = (Written, Tests)
    ->  subtree(1, Tree, LeftTree),
        part(2, Tests, Module, LeftTree, Guard)
    ;   Written-Guard = Left-true
    ),
    linear_head(Written, Tree, Head, Repeats),
    part(2, Goals, Module, Tree, Body).

split_at_cut(cut, true, true).
split_at_cut(and(First, Rest), Guard, Body) :-
    (   First == cut
    ->  Guard-Body = true-Rest
    ;   Guard = and(First, More),
        split_at_cut(Rest, More, Body)
    ).

% Ended is `true` if Goal has other goals than equations.
opening(Goal, Ended) -->
    (   { var(Goal) }
    ->  { Ended = true }
    ;   { Goal = (First, Rest) }
    ->  opening(First, Ended),
        ( { Ended == true } -> [] ; opening(Rest, Ended) )
    ;   { Goal = (A = B) }
    ->  [A-B]
    ;   { Goal == true -> true ; Ended = true }
    ).

linear_head(Written, Tree, Head, Repeats) :-
    (   term_variables(Written, Variables),
        term_singletons(Written, Singletons),
        length(Variables, Count),
        length(Singletons, Count)
    ->  Head-Repeats = Written-none
    ;   copy_term(Written, Marked),
        phrase(linear(Written, Marked, Head), Pairs),
        pairs_keys_values(Pairs, Firsts, Laters),
        subtree(1, Tree, at(Site, _)),
        Repeats = unify(Firsts, Laters, Site)
    ).

% Marked is a copy of Term, in which each variable is bound once it has been seen.
linear(Term, Marked, Linear) -->
    (   { var(Term) }
    ->  (   { var(Marked) }
        ->  { Marked = seen, Linear = Term }
        ;   [Term-Linear]
        )
    ;   { atomic(Term) }
    ->  { Linear = Term }
    ;   { compound_name_arguments(Term, Name, Arguments),
          compound_name_arguments(Marked, _, Marks)
        },
        foldl(linear, Arguments, Marks, Parts),
        { compound_name_arguments(Linear, Name, Parts) }
    ).
