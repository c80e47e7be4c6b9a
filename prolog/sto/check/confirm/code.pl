:- module(sto_confirm_code,
          [ with_code/2,                % +Places, :Goal
            place_tree/3,               % +Key, +Outer, -Tree
            subtree/3,                  % +Position, +Tree, -Subtree
            goal_code/4,                % +Run, +Module, +Goal, -Code
            stored_rule/4,              % ?Head, +Predicate, ?Number, -Rule
            add_rule/4,                 % +End, +Predicate, +Module, +Clause
            erase_rule/2,               % +Predicate, +Number
            restore_rules/0
          ]).
:- use_module(library(apply), [foldl/5, foldl/6, maplist/3, maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../../base/compat', [defining_module/2, predicate_attribute/3, predicate_wrappers/2]).
:- use_module('../../base/goals', [goal_key/3]).
:- use_module('../../program/definition', [is_library_predicate/1]).
:- use_module('../../program/sound_files', [sound_predicate/1]).
:- use_module('../../source/written', [is_miscompiled/1, written_clauses/2]).
:- use_module(pure, [pure_builtin/3]).
:- use_module(state).

/** <module> The interpreter's private copy of the program

A predicate is copied when a run first calls it. What a run asserts and retracts changes the copy
alone, and is undone before the next run.

A _place tree_ follows the shape of a clause, and tells which site each goal belongs to. It is
at(Site, Subtrees), with Position-Tree for each argument that holds other sites. A goal that is no site
belongs to the site around it or, failing that, to the site of the call that entered the clause. So a
cycle inside a library, or inside a goal built at run time, counts for the call that the analysis blames.
Site 0 is none.
*/

:- meta_predicate with_code(+, 0).

:- thread_local
    place/4,                            % Hash, Key, Path, Site
    known_goal/3,                       % Head, Module, Code
    known_predicate/3,                  % Head, Module, Code
    kept_rule/4,                        % Head, Predicate, Number, Rule
    added/1,                            % Ref
    erased/2.                           % Number, Predicate

%!  with_code(+Places:list(pair), :Goal) is semidet.
%
%   Runs Goal once, with an empty copy. Places has place(PredicateIndicator, Clause, Path)-Site.

with_code(Places, Goal) :-
    setup_call_cleanup(forall(member(Place, Places), add_place(Place)), once(Goal), forget_code).

add_place(place(PI, Number, Path)-Site) :-
    term_hash(PI-Number, Hash),
    short_path(Path, 200, Site, Kept, Counted),
    assertz(place(Hash, PI-Number, Kept, Counted)).

% The paths of a very long clause would take quadratic space, so its later sites count as none.
short_path([], _, Site, [], Site).
short_path([Position|Path], Room, Site, Kept, Counted) :-
    (   succ(Less, Room)
    ->  Kept = [Position|Rest],
        short_path(Path, Less, Site, Rest, Counted)
    ;   Kept-Counted = []-0
    ).

forget_code :-
    retractall(place(_, _, _, _)),
    retractall(known_goal(_, _, _)),
    retractall(known_predicate(_, _, _)),
    retractall(kept_rule(_, _, _, _)),
    retractall(added(_)),
    retractall(erased(_, _)).

%!  place_tree(+Key:pair, ?Outer, -Tree) is det.
%
%   Tree is the place tree of the clause PredicateIndicator-Number, if its call belongs to Outer.

place_tree(Key, Outer, Tree) :-
    term_hash(Key, Hash),
    findall(Path-Site, place(Hash, Key, Path, Site), Found),
    sort(Found, Places),
    tree(Places, Outer, Tree).

tree(Places, Outer, at(Site, Subtrees)) :-
    (   Places = [[]-Own|Inner]
    ->  Site = Own
    ;   Site-Inner = Outer-Places
    ),
    findall(Position-(Path-Each), member([Position|Path]-Each, Inner), Pairs),
    group_pairs_by_key(Pairs, Groups),
    maplist(branch(Site), Groups, Subtrees).

branch(Outer, Position-Places, Position-Tree) :-
    tree(Places, Outer, Tree).

%!  subtree(+Position:positive_integer, +Tree, -Subtree) is det.

subtree(Position, Tree, Subtree) :-
    Tree = at(Site, Subtrees),
    (   Subtrees == []
    ->  Subtree = Tree
    ;   memberchk(Position-Found, Subtrees)
    ->  Subtree = Found
    ;   Subtree = at(Site, [])
    ).

%!  goal_code(+Run, +Module:atom, +Goal:callable, -Code) is det.
%
%   Code says how to run Goal, called in Module: the record `code`, pure(Definer, Class) for a built-in
%   of pure.pl, builtin(Definer) for one that solve.pl may imitate, or `unknown`.

goal_code(Run, Module, Goal, Code) :-
    (   known_goal(Goal, Module, Known)
    ->  Code = Known
    ;   goal_key(Goal, Name, Arity),
        functor(Head, Name, Arity),
        \+ \+ Head = Goal,
        current_module(Module),
        defining_module(Module:Head, Definer)
    ->  predicate_code(Run, Definer:Head, Code),
        assertz(known_goal(Head, Module, Code))
    ;   Code = unknown
    ).

predicate_code(Run, Module:Head, Code) :-
    (   known_predicate(Head, Module, Known)
    ->  Code = Known
    ;   new_code(Run, Module:Head, Code),
        assertz(known_predicate(Head, Module, Code))
    ).

new_code(Run, Module:Head, Code) :-
    (   module_property(Module, class(system))
    ->  Shipper = system
    ;   is_library_predicate(Module:Head)
    ->  Shipper = Module
    ;   Shipper = none
    ),
    (   pure_builtin(Shipper, Head, Class)
    ->  Code = pure(Module, Class)
    ;   is_imitated(Shipper, Head)
    ->  Code = builtin(Shipper)
    ;   runs_by_its_clauses(Module:Head, Qualified),
        copied_predicate(Run, Module:Head, Qualified, Copied)
    ->  Code = Copied
    ;   Code = unknown
    ).

is_imitated(system, _).
is_imitated(yall, _).
is_imitated(dif, _).
is_imitated(when, _).
is_imitated(aggregate, aggregate_all(_, _, _)).

runs_by_its_clauses(Module:Head, Qualified) :-
    \+ ( member(Flag, [foreign, tabled, det]), predicate_attribute(Module:Head, Flag, 1) ),
    predicate_wrappers(Module:Head, []),
    functor(Head, Name, Arity),
    \+ sound_predicate(Module:Name/Arity),
    (   predicate_attribute(Module:Head, transparent, 1)
    ->  predicate_attribute(Module:Head, meta_predicate, Declaration),
        findall(Position, ( arg(Position, Declaration, Mark), is_qualified(Mark) ), Qualified)
    ;   Qualified = []
    ).

is_qualified(Mark) :-
    (   integer(Mark)
    ->  true
    ;   memberchk(Mark, [:, ^, //])
    ).

% Copying a clause costs a step, so a table that is larger than the budget is not copied.
copied_predicate(Run, Module:Head, Qualified, Code) :-
    (   predicate_attribute(Module:Head, number_of_clauses, Count)
    ->  true
    ;   Count = 0
    ),
    Count =< 20_000,
    catch(written_clauses(Module:Head, Clauses), error(permission_error(_, _, _), _), fail),
    (   predicate_property(known_predicate(_, _, _), number_of_clauses(Id))
    ->  true
    ;   Id = 0
    ),
    functor(Head, Name, Arity),
    foldl(copy_clause(Module:Name/Arity, Id), Clauses, Delicacies, 1, _),
    truth(predicate_attribute(Module:Head, (dynamic), 1), Open),
    truth(( Open == true ; memberchk(true, Delicacies) ), Delicate),
    (   predicate_property(Module:Head, ssu)
    ->  Neck = match
    ;   Neck = unify
    ),
    Code = #code{id:Id, open:Open, count:Count, qualified:Qualified, delicate:Delicate, neck:Neck},
    Run = #run{steps:Before},
    Left is Before - Count,
    nb_setarg(2, Run, Left).

truth(Goal, Truth) :-
    (   call(Goal)
    ->  Truth = true
    ;   Truth = false
    ).

copy_clause(PI, Id, Written, Delicate, Number, Next) :-
    Next is Number + 1,
    (   Written = written(Ref, Module, Clause),
        \+ ( Clause = (_ :- (_ = _, _)), is_miscompiled(Ref) )
    ->  place_tree(PI-Number, Outer, Tree),
        clause_parts(Clause, Head, Body),
        new_rule(Head, Linear, Rule),
        Rule = #rule{repeats:Repeats, module:Module, body:Body, tree:Tree, outer:Outer},
        truth(( Repeats \== none ; Body = (_ = _) ; Body = (_ = _, _) ), Delicate)
    ;   PI = _:Name/Arity,
        functor(Linear, Name, Arity),
        Rule = #rule{repeats:none, module:system, body:'hidden clause', tree:at(0, [])},
        Delicate = false
    ),
    assertz(kept_rule(Linear, Id, Number, Rule)).

% The body of a => rule is Guard => Body.
clause_parts((Head :- Body), Head, Body).
clause_parts((Left => Body), Head, (Guard => Body)) :-
    (   Left = (Head, Guard)
    ->  true
    ;   Head-Guard = Left-true
    ).

new_rule(Head, Linear, #rule{repeats:Repeats}) :-
    copy_term(Head, Marked),
    phrase(linear_head(Head, Marked, Linear), Pairs),
    (   Pairs == []
    ->  Repeats = none
    ;   maplist(equation_sides, Pairs, Firsts, Laters),
        Repeats = (Firsts = Laters)
    ).

equation_sides(First-Later, First, Later).

% Marked is a copy of Term, in which each variable is bound once it has been seen.
linear_head(Term, Marked, Linear) -->
    (   { var(Term) }
    ->  (   { var(Marked) }
        ->  { Marked = seen, Linear = Term }
        ;   [Term-Linear]
        )
    ;   { ground(Term) }
    ->  { Linear = Term }
    ;   { compound_name_arguments(Term, Name, Arguments),
          compound_name_arguments(Marked, _, Marks)
        },
        foldl(linear_head, Arguments, Marks, Parts),
        { compound_name_arguments(Linear, Name, Parts) }
    ).

%!  stored_rule(?Head, +Predicate:integer, ?Number:integer, -Rule) is nondet.
%
%   Enumerates the clauses that the predicate had when the call began, as the engine does. Unifying
%   Head closes no cycle, since the stored head is linear.

stored_rule(Head, Id, Number, Rule) :-
    (   erased(_, Id)
    ->  findall(Gone, erased(Gone, Id), Erased),
        kept_rule(Head, Id, Number, Rule),
        \+ memberchk(Number, Erased)
    ;   kept_rule(Head, Id, Number, Rule)
    ).

%!  add_rule(+End:oneof([first,last]), +Predicate:integer, +Module:atom, +Clause:compound) is det.
%!  erase_rule(+Predicate:integer, +Number:integer) is semidet.
%!  restore_rules is det.
%
%   Clause is Head :- Body, and Body runs in Module. restore_rules/0 undoes the other two.

add_rule(End, Id, Module, Clause) :-
    copy_term_nat(Clause, (Head :- Body)),
    new_rule(Head, Linear, Rule),
    Rule = #rule{module:Module, body:Body, tree:at(Outer, []), outer:Outer},
    (   predicate_property(added(_), number_of_clauses(Count))
    ->  Number is -1 - Count
    ;   Number = -1
    ),
    (   End == first
    ->  asserta(kept_rule(Linear, Id, Number, Rule), Ref)
    ;   assertz(kept_rule(Linear, Id, Number, Rule), Ref)
    ),
    assertz(added(Ref)).

erase_rule(Id, Number) :-
    \+ erased(Number, Id),
    assertz(erased(Number, Id)).

restore_rules :-
    forall(retract(added(Ref)), erase(Ref)),
    retractall(erased(_, _)).
