:- module(sto_confirm_code,
          [ with_code/3,                % +Places, +Leading, :Goal
            clause_tree/3,              % +Key, ?Outer, -Tree
            goal_code/4,                % +Run, +Module, +Goal, -Code
            new_dynamic/3,              % +Module, +Head, -Code
            is_delicate/1,              % +Predicate
            stored_choice/3,            % ?Head, +Predicate, -Choice
            stored_rule/4,              % ?Head, +Predicate, +Run, ?Rule
            add_rule/5,                 % +End, +Predicate, +Module, +Clause, +Run
            erase_rule/2,               % +Number, +Run
            restore_rules/0
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(terms), [term_size/2]).
:- use_module('../../base/compat',
              [defining_module/2, predicate_attribute/3, predicate_wrappers/2, table_kind/2]).
:- use_module('../../base/goals', [goal_key/3]).
:- use_module('../../builtins/table', [builtin_property/2]).
:- use_module('../../program/definition', [is_library_predicate/1]).
:- use_module('../../program/sound_files', [sound_predicate/1]).
:- use_module('../../source/written', [is_miscompiled/1, meant_clauses/2, written_clauses/2]).
:- use_module(compile, [clause_rule/5, place_tree/3]).
:- use_module(holes, [recalled/2, remembered/4]).
:- use_module(state).

/** <module> The interpreter's private copy of the program

A predicate is copied when a run first calls it. What a run asserts and retracts changes the copy
alone, and is undone before the next run. A clause's _key_ is PredicateIndicator-Number.
*/

:- meta_predicate with_code(+, +, 0).

:- thread_local
    place/4,                            % Hash, Key, Path, Site
    leading/2,                          % Hash, Key
    known_goal/3,                       % Head, Module, Code
    known_predicate/3,                  % Head, Module, Code
    delicate/1,                         % Predicate
    kept_choice/3,                      % Head, Predicate, Choice
    kept_rule/4,                        % Head, Predicate, Number, Rule
    added/1,                            % Refs
    erased/2.                           % Number, Origin

%!  with_code(+Places:list(pair), +Leading:list(pair), :Goal) is semidet.
%
%   Runs Goal once, with an empty copy. Places has place(PredicateIndicator, Clause, Path)-Site.
%   Leading has the key of each clause through which the call graph reaches a site.

with_code(Places, Leading, Goal) :-
    setup_call_cleanup(( forall(member(Place, Places), add_place(Place)),
                         forall(member(Key, Leading), add_leading(Key))
                       ),
                       once(Goal),
                       forget_code).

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

add_leading(Key) :-
    term_hash(Key, Hash),
    assertz(leading(Hash, Key)).

forget_code :-
    retractall(place(_, _, _, _)),
    retractall(leading(_, _)),
    retractall(known_goal(_, _, _)),
    retractall(known_predicate(_, _, _)),
    retractall(delicate(_)),
    retractall(kept_choice(_, _, _)),
    retractall(kept_rule(_, _, _, _)),
    retractall(added(_)),
    retractall(erased(_, _)).

%!  clause_tree(+Key:pair, ?Outer, -Tree) is det.
%
%   Tree is the place tree of the clause, if its call belongs to the site Outer.

clause_tree(Key, Outer, Tree) :-
    term_hash(Key, Hash),
    findall(Path-Site, place(Hash, Key, Path, Site), Found),
    sort(Found, Places),
    place_tree(Places, Outer, Tree).

%!  goal_code(+Run, +Module:atom, +Goal:callable, -Code) is det.
%
%   Code says how to run Goal, called in Module: the record `code`, pure(Definer, Class) for a
%   pure built-in, `imitated` for one that imitate.pl may know, or `unknown`.

goal_code(Run, Module, Goal, Code) :-
    (   known_goal(Goal, Module, Known)
    ->  Code = Known
    ;   goal_key(Goal, Name, Arity),
        functor(Head, Name, Arity),
        \+ \+ Head = Goal,
        current_module(Module)
    ->  (   defining_module(Module:Head, Definer)
        ->  predicate_code(Run, Definer:Head, Code)
        ;   Code = unknown
        ),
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
    (   builtin_property(Module:Head, pure(Class))
    ->  Code = pure(Module, Class)
    ;   is_imitated(Shipper, Head),
        \+ predicate_attribute(Module:Head, (dynamic), 1)
    ->  Code = imitated
    ;   predicate_kind(Module:Head, Kind),
        qualified_positions(Module:Head, Qualified),
        copied_predicate(Run, Module:Head, Shipper, Id)
    ->  Code = #code{id:Id, kind:Kind, qualified:Qualified}
    ;   Code = unknown
    ).

% The clauses of these libraries would lead to attributes, assignments or the clock.
is_imitated(system, _).
is_imitated(yall, _).
is_imitated(dif, _).
is_imitated(when, _).
is_imitated(time, call_with_time_limit(_, _)).
is_imitated(prolog_statistics, time(_)).
is_imitated(prolog_debug, debug(_, _, _)).

predicate_kind(Module:Head, Kind) :-
    \+ predicate_attribute(Module:Head, foreign, 1),
    \+ predicate_attribute(Module:Head, det, 1),
    functor(Head, Name, Arity),
    \+ sound_predicate(Module:Name/Arity),
    predicate_wrappers(Module:Head, Wrappers),
    (   table_kind(Module:Head, Table)
    ->  Table-Wrappers == variant-[table],
        \+ predicate_attribute(Module:Head, (dynamic), 1),
        \+ predicate_attribute(Module:Head, ssu, 1),
        Kind = tabled
    ;   Wrappers == [],
        (   predicate_attribute(Module:Head, ssu, 1)
        ->  Kind = matching
        ;   predicate_attribute(Module:Head, (dynamic), 1)
        ->  Kind = (dynamic)
        ;   Kind = static
        )
    ).

qualified_positions(Head, Positions) :-
    (   predicate_attribute(Head, transparent, 1)
    ->  predicate_attribute(Head, meta_predicate, Declaration),
        findall(Position, ( arg(Position, Declaration, Mark), is_qualified(Mark) ), Positions)
    ;   Positions = []
    ).

is_qualified(Mark) :-
    (   integer(Mark)
    ->  true
    ;   memberchk(Mark, [:, ^, //])
    ).

% The run that needs the copy pays for it, but is not stopped halfway. Only a clause that may hold a
% site is needed as it was written.
copied_predicate(Run, Module:Head, Shipper, Id) :-
    (   predicate_attribute(Module:Head, number_of_clauses, Count)
    ->  Count =< 5000
    ;   true
    ),
    functor(Head, Name, Arity),
    PI = Module:Name/Arity,
    (   ( Shipper == none ; place(_, PI-_, _, _) )
    ->  Read = written_clauses(Module:Head, Clauses)
    ;   Read = meant_clauses(Module:Head, Clauses)
    ),
    catch(Read, error(permission_error(_, _, _), _), fail),
    new_number(Id),
    foldl(copy_clause(Shipper, PI, Id), Clauses, 1, Next),
    term_size(Clauses, Cells),
    Run = #run{steps:Before},
    Left is Before - 10 - 4 * Next - Cells // 4,
    nb_setarg(#run/steps, Run, Left).

new_number(Number) :-
    predicate_property(known_predicate(_, _, _), number_of_clauses(Number)),
    !.
new_number(0).

copy_clause(Shipper, PI, Id, Written, Position, Next) :-
    Next is Position + 1,
    Key = PI-Position,
    Rule = #rule{number:Number, role:Role, outer:Outer, origin:none},
    Number is Id << 16 + Position,
    (   Written = written(Ref, Module, Clause),
        clause_tree(Key, Outer, Tree),
        clause_rule(Clause, Module, Tree, Head, Rule),
        \+ ( Rule = #rule{opening:[_, _|_]}, is_miscompiled(Ref) )
    ->  true
    ;   PI = _:Name/Arity,
        functor(Head, Name, Arity),
        Rule = #rule{repeats:none, opening:[], guard:none, body:give_up}
    ),
    term_hash(Key, Hash),
    (   leading(Hash, Key)
    ->  Role = leading
    ;   Shipper == none
    ->  Role = own
    ;   Role = other
    ),
    keep(assertz, Head, Id, Rule, _).

keep(Assert, Head, Id, Rule, [ChoiceRef, RuleRef]) :-
    Rule = #rule{number:Number, repeats:Repeats, opening:Opening, guard:Guard, role:Role},
    ( Guard == none -> Guarded = false ; Guarded = true ),
    Choice = #choice{number:Number, guarded:Guarded, role:Role},
    call(Assert, kept_choice(Head, Id, Choice), ChoiceRef),
    call(Assert, kept_rule(Head, Id, Number, Rule), RuleRef),
    (   ( Repeats-Opening == none-[] ; delicate(Id) )
    ->  true
    ;   assertz(delicate(Id))
    ).

%!  new_dynamic(+Module:atom, +Goal:callable, -Code) is semidet.
%
%   Defines the predicate of Goal until the end of the run, as assertz/1 does. Fails if Module knows
%   the predicate already.

new_dynamic(Module, Goal, Code) :-
    goal_key(Goal, Name, Arity),
    functor(Head, Name, Arity),
    \+ \+ Head = Goal,
    current_module(Module),
    \+ defining_module(Module:Head, _),
    added_number(Id),
    Code = #code{id:Id, kind:(dynamic), qualified:[]},
    asserta(known_goal(Head, Module, Code), Ref),
    assertz(added([Ref])).

added_number(Number) :-
    (   predicate_property(added(_), number_of_clauses(Count))
    ->  Number is -1 - Count
    ;   Number = -1
    ).

%!  is_delicate(+Predicate:integer) is semidet.
%
%   A head of the predicate may close a cycle before it clashes.

is_delicate(Id) :-
    delicate(Id).

%!  stored_choice(?Head, +Predicate:integer, -Choice) is nondet.
%!  stored_rule(?Head, +Predicate:integer, +Run, ?Rule) is nondet.
%
%   Enumerate the clauses that the predicate had when the call began, as the engine does. Unifying
%   Head closes no cycle, since the stored head is linear. Choices include retracted clauses.

stored_choice(Head, Id, Choice) :-
    kept_choice(Head, Id, Choice).

stored_rule(Head, Id, Run, Rule) :-
    Rule = #rule{number:Number, origin:Origin},
    (   erased(_, _)
    ->  findall(Gone, ( erased(Gone, Then), recalled(Then, Run) ), Erased),
        length(Erased, Count),
        Steps is Count >> 2,
        spend(Run, Steps),
        kept_rule(Head, Id, Number, Rule),
        \+ memberchk(Number, Erased)
    ;   kept_rule(Head, Id, Number, Rule)
    ),
    (   Origin == none
    ->  true
    ;   recalled(Origin, Run)
    ).

%!  add_rule(+End:oneof([first,last]), +Predicate:integer, +Module:atom, +Clause, +Run) is semidet.
%
%   Clause is Head :- Body, and Body runs in Module. Fails if assertz/1 would refuse Body.

add_rule(End, Id, Module, Clause, Run) :-
    remembered(Clause, Run, Copy, Origin),
    clause_rule(Copy, Module, at(Outer, []), Head, #rule{repeats:Repeats, guard:Guard, body:Body}),
    added_number(Number),
    Rule = #rule{number:Number, repeats:Repeats, opening:[], guard:Guard, body:Body, outer:Outer,
                 role:other, origin:Origin},
    ( End == first -> Assert = asserta ; Assert = assertz ),
    keep(Assert, Head, Id, Rule, Refs),
    assertz(added(Refs)),
    tell_watcher(Run, asserted(Id)).

%!  erase_rule(+Number:integer, +Run) is semidet.
%
%   Fails if the clause is already gone.

erase_rule(Number, Run) :-
    \+ ( erased(Number, Then), recalled(Then, Run) ),
    remembered([], Run, _, Origin),
    assertz(erased(Number, Origin)).

%!  restore_rules is det.
%
%   Undoes new_dynamic/3, add_rule/5 and erase_rule/2.

restore_rules :-
    forall(( retract(added(Refs)), member(Ref, Refs) ), erase(Ref)),
    retractall(erased(_, _)).
