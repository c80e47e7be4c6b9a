:- module(sto_chr_clauses,
          [ checked_rule_clause/3       % +Written, +Copying, -Clause
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../../base/compat', [defining_module/2]).
:- use_module('../../base/control', [control_construct/4]).
:- use_module('../../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../code/builtins', [has_property/2]).
:- use_module('../code/equations',
              [checked_equation/4, pairs_check/3, repeated_occurrences/3, split_occurrences/4]).
:- use_module('../entry', [entry_body/4]).
:- use_module('../places', [numbered_rule_place/3]).
:- use_module('../targets').
:- use_module(generated, [chr_role/2]).

/** <module> Checks for a clause that the CHR compiler generated

Such a clause mixes the user's guards and bodies with goals that keep the store. The store is large and
may be cyclic, so those goals must get no check. They are told by what they do: they call CHR's own
predicates, or read the store into new variables, which can close no cycle whoever wrote the goal. Every
other goal is checked, or called through a link.

_Seen_ is a term with the variables that may be bound or shared by the time that a goal is reached.
*/

%   The predicates of `module` that hold rules are copied into `layer`.

:- record(copying(module:atom, layer:atom, on_cycle:oneof([fail, error]))).

%   A goal is at `path`, innermost position first, in the clause `ref` of `predicate`.

:- record(spot(copying:copying, predicate:compound, ref:blob, path:list)).

%!  checked_rule_clause(+Written, +Copying:copying, -Clause) is det.
%
%   Clause is for the layer. Written is written/3 of meant_clauses/2.

checked_rule_clause(written(Ref, Context, (Head :- Body)), Copying, (Linear :- Checked)) :-
    Copying = #copying{module:Module},
    goal_key(Head, Name, Arity),
    Clause = #spot{copying:Copying, predicate:Module:Name/Arity, ref:Ref, path:[]},
    inside(Clause, 2, InBody),
    goal(Body, Context, InBody, Head, Goals),
    repeated_occurrences(Head, [], Repeated),
    split_occurrences(Head, Repeated, Linear, Pairs),
    (   Pairs == []
    ->  Checked = Goals
    ;   policy(InBody, Policy),
        pairs_check(Pairs, Policy, Check),
        Checked = (Check, Goals)
    ).

inside(#spot{copying:Copying, predicate:PI, ref:Ref, path:Path}, Position,
       #spot{copying:Copying, predicate:PI, ref:Ref, path:[Position|Path]}).

policy(#spot{copying: #copying{on_cycle:fail}}, fail) :-
    !.
policy(#spot{ref:Ref, path:Path}, error(Place)) :-
    numbered_rule_place(Ref, Path, Place).

goal(Goal, Context, Spot, Seen, Checked), var(Goal) =>
    goal(call(Goal), Context, Spot, Seen, Checked).
goal(Module:Goal, _, Spot, Seen, Checked), atom(Module) =>
    inside(Spot, 2, Inner),
    goal(Goal, Module, Inner, Seen, Checked).
goal(Module:Goal, Context, Spot, Seen, Checked) =>
    linked(call(Module:Goal), Context, Spot, Seen, Checked).
goal(once(Goal), Context, Spot, Seen, Checked) =>
    inside(Spot, 1, Inner),
    goal(Goal, Context, Inner, Seen, Condition),
    Checked = (Condition -> true).
goal(A = B, _, Spot, Seen, Checked) =>
    unification(A, B, Spot, Seen, Checked).
goal(Goal, Context, Spot, Seen, Checked) =>
    (   control_construct(Goal, Parts, Checked, CheckedParts)
    ->  parts(Goal, Parts, Context, Spot, Seen, CheckedParts)
    ;   ( Goal == ! ; Goal == ($) )
    ->  Checked = Goal
    ;   defined_goal(Context:Goal, Definer),
        unchecked(Definer:Goal, Context, Spot, Seen, Unchecked)
    ->  Checked = Unchecked
    ;   linked(Goal, Context, Spot, Seen, Checked)
    ).

% Whatever the first branch of a disjunction has bound is undone before the second.
parts(Construct, [First|Others], Context, Spot, Seen, [Checked|More]) :-
    inside(Spot, 1, Left),
    goal(First, Context, Left, Seen, Checked),
    (   Others = [Second]
    ->  (   Construct = (_ ; _)
        ->  Later = Seen
        ;   term_variables(Seen-First, Later)
        ),
        inside(Spot, 2, Right),
        More = [Next],
        goal(Second, Context, Right, Later, Next)
    ;   More = []
    ).

defined_goal(Context:Goal, Definer) :-
    goal_key(Goal, Name, Arity),
    functor(Head, Name, Arity),
    defining_module(Context:Head, Definer).

% Term is linear, and all its variables are new.
is_new(Term, Seen) :-
    repeated_occurrences(Term, Seen, []).

% A suspension is the record of one constraint. Its second argument is its state.
unification(A, B, Spot, Seen, Checked) :-
    (   var(A),
        compound(B),
        compound_name_arguments(B, suspension, [Id, State|Fields]),
        atom(State),
        memberchk(State, [active, inactive, not_stored_yet, passive, removed, triggered])
    ->  Spot = #spot{copying:Copying},
        maplist(copied_continuation(Copying), Fields, Copied),
        compound_name_arguments(Suspension, suspension, [Id, State|Copied]),
        Checked = (A = Suspension)
    ;   ( is_new(A, Seen-B) ; is_new(B, Seen-A) )
    ->  Checked = (A = B)
    ;   policy(Spot, Policy),
        (   var(A),
            compound(B),
            compound_name_arity(B, suspension, _)
        ->  repeated_occurrences(B, Seen-A, Repeated),
            split_occurrences(B, Repeated, Linear, Pairs),
            pairs_check(Pairs, Policy, Check),
            Checked = (A = Linear, Check)
        ;   checked_equation(Policy, A, B, Checked)
        )
    ).

copied_continuation(#copying{module:Module, layer:Layer}, Field, Copied) :-
    (   subsumes_term(Module:_, Field),
        Field = _:Goal,
        callable(Goal),
        generated_role(Module:Goal, Role),
        Role \== store
    ->  Copied = Layer:Goal
    ;   Copied = Field
    ).

generated_role(Module:Goal, Role) :-
    goal_key(Goal, Name, Arity),
    functor(Head, Name, Arity),
    chr_role(Module:Head, Role).

unchecked(Definer:Goal, Context, Spot, Seen, Unchecked) :-
    Spot = #spot{copying: #copying{module:Module}},
    (   Definer == Module,
        generated_role(Module:Goal, Role),
        Role \== store
    ->  Unchecked = Goal
    ;   (   keeps_store(Definer:Goal, Spot)
        ;   reads_into(Definer:Goal, Output, Inputs),
            is_new(Output, Seen-Inputs)
        ;   module_property(Definer, class(system)),
            has_property(Context:Goal, never_unifies)
        )
    ->  Unchecked = Context:Goal
    ).

keeps_store(Module:Goal, #spot{copying: #copying{module:Module}}) :-
    generated_role(Module:Goal, store).
keeps_store(chr_runtime:Goal, _) :-
    goal_key(Goal, Name, _),
    sub_atom(Name, 0, _, _, 'chr ').
keeps_store(when:when(_, Goal), _) :-
    subsumes_term(once('$dynamic_type_check'(_, _)), Goal).
keeps_store(Definer:_, _) :-
    memberchk(Definer, [chr_hashtable_store, chr_integertable_store]).
keeps_store(system:put_attr(_, Attribute, _), #spot{copying: #copying{module:Module}}) :-
    Attribute == Module.
keeps_store(system:Goal, _) :-
    member(Assignment, [setarg(_, _, _), b_setval(_, _), nb_setval(_, _)]),
    subsumes_term(Assignment, Goal).
keeps_store(system:Goal, _) :-
    ( Goal = nb_getval(Key, _) ; Goal = b_getval(Key, _) ),
    atom(Key),
    sub_atom(Key, 0, _, _, '$chr_').
keeps_store(system:call(_), #spot{predicate:_:Name/_}) :-        % The continuation of a suspension.
    sub_atom(Name, 0, _, _, '$run_suspensions').

% reads_into(Goal, Output, Inputs): the only unification of Goal that can close a cycle is of Output.
reads_into(system:arg(Position, Term, Argument), Argument, Position-Term).
reads_into(system:get_attr(Variable, Module, Value), Value, Variable-Module).
reads_into(system:nb_getval(Key, Value), Value, Key).
reads_into(system:b_getval(Key, Value), Value, Key).
reads_into(system:sort(List, Sorted), Sorted, List).
reads_into(system:term_variables(Term, Variables), Variables, Term).
reads_into(lists:member(Element, List), Element, List).

linked(Goal, Context, Spot, Seen, Checked) :-
    Spot = #spot{copying: #copying{on_cycle:OnCycle}},
    goal_key(Goal, Name, Arity),
    goal_arguments(Goal, Arguments),
    argument_modes(Arguments, Seen, Chars),
    atom_chars(Modes, Chars),
    link_call(#link{via:call, predicate:Context:Name/Arity, modes:Modes, on_cycle:OnCycle}, Arguments,
              Call),
    policy(Spot, Policy),
    entry_body(Policy, Call, Context:Goal, Checked).

argument_modes([], _, []).
argument_modes([Argument|Arguments], Seen, [Mode|Modes]) :-
    (   ground(Argument)
    ->  Mode = (+)
    ;   \+ is_new(Argument, Seen-Arguments)
    ->  Mode = (?)
    ;   var(Argument)
    ->  Mode = '_'
    ;   Mode = (-)
    ),
    argument_modes(Arguments, Seen-Argument, Modes).
