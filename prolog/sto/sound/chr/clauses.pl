:- module(sto_chr_clauses,
          [ checked_rule_clause/5       % +Module, +Copying, -Ref, -Clause, -Notes
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../../base/control', [control_construct/4]).
:- use_module('../../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../../source/written', [meant_clauses/2]).
:- use_module('../code/builtins', [checked_builtin/4, has_property/2]).
:- use_module('../code/equations',
              [checked_equation/4, pairs_check/3, repeated_occurrences/3, split_occurrences/4]).
:- use_module('../entry', [entry_body/4]).
:- use_module('../targets').
:- use_module(generated, [chr_role/2, rule_heads/2]).

/** <module> Checks for the clauses that the CHR compiler generated

Such a clause mixes the user's guards and bodies with goals that keep the store. The store is large
and may be cyclic, so those goals must get no check. They are told by what they do: they call CHR's
own predicates, or read the store into new variables, which can close no cycle whoever wrote the
goal. Every other goal is checked, or called through a link.

_Seen_ is a term with the variables that may be bound or shared by the time that a goal is reached.
The grammar rules collect notes. A Path leads to a goal, innermost position first.

  | check(Path, Goal, Place) | Goal is checked inline. Its error names Place, which is left open. |
  | link(Path, Link, Layer, Place) | The goal calls Link, whose Layer is left open too. |
*/

%   The predicates that hold rules are copied into `layer`.

:- record(copying(layer:atom, on_cycle:oneof([fail, error]))).

%   A goal is at `path` in `clause`, which was generated in `module`.

:- record(spot(copying:copying, module:atom, clause:callable, path:list)).

%!  checked_rule_clause(+Module:atom, +Copying:copying, -Ref, -Clause, -Notes:list) is nondet.
%
%   Clause is the copy of Ref, which is a clause that holds rules of Module or leads to them.

checked_rule_clause(Module, Copying, Ref, (Linear :- Checked), Notes) :-
    rule_heads(Module, Heads),
    member(_-General, Heads),
    meant_clauses(Module:General, Clauses),
    member(Meant, Clauses),
    generated_clause(Meant, Module, Ref, Context, (Head :- Body)),
    Spot = #spot{copying:Copying, module:Module, clause:(Head :- Body), path:[2]},
    once(phrase(( linear(Head, [], Spot, Linear, Check), goal(Body, Context, Spot, Head, Goals) ),
                Notes)),
    (   Check == true
    ->  Checked = Goals
    ;   Checked = (Check, Goals)
    ).

% The engine may have lost a unification of a hidden clause. Then the clause means what is left.
generated_clause(written(Ref, Context, Clause), _, Ref, Context, Clause).
generated_clause(hidden(Ref, _), Module, Ref, Module, (Head :- Body)) :-
    clause(Module:Head, Body, Ref).

% Linear has new variables where Term repeats one, and Check unifies them.
linear(Term, Seen, Spot, Linear, Check) -->
    { repeated_occurrences(Term, Seen, Repeated),
      split_occurrences(Term, Repeated, Linear, Pairs)
    },
    (   { Pairs == [] }
    ->  { Check = true }
    ;   check(_ = Term, Spot, Policy),
        { pairs_check(Pairs, Policy, Full),
          (   Pairs = [A-B]
          ->  unless_constant(A, B, Full, Check)
          ;   Check = Full
          )
        }
    ).

% CHR compares counters and ground arguments by unifying them, in its innermost loops.
unless_constant(A, B, Check, Goal) :-
    (   var(A), var(B)
    ->  Goal = (atomic(A) -> A = B ; Check)
    ;   Goal = Check
    ).

check(Goal, Spot, Policy) -->
    { Spot = #spot{path:Path},
      policy(Spot, Place, Policy)
    },
    [check(Path, Goal, Place)].

policy(#spot{copying: #copying{on_cycle:OnCycle}}, Place, Policy) :-
    (   OnCycle == fail
    ->  Policy = fail
    ;   Policy = error(Place)
    ).

inside(#spot{copying:Copying, module:Module, clause:Clause, path:Path}, Position,
       #spot{copying:Copying, module:Module, clause:Clause, path:[Position|Path]}).

goal(Goal, Context, Spot, Seen, Checked) -->
    (   { var(Goal) ; Goal = Module:_, \+ atom(Module) }
    ->  linked(call(Goal), Context, Spot, Seen, Checked)
    ;   { Goal = Module:Plain }
    ->  part(2, Plain, Module, Spot, Seen, Checked)
    ;   { Goal = once(Inner) }
    ->  part(1, Inner, Context, Spot, Seen, Condition),
        { Checked = (Condition -> true) }
    ;   { Goal = (A = B) }
    ->  unification(A, B, Spot, Seen, Checked)
    ;   { control_construct(Goal, Parts, Checked, CheckedParts) }
    ->  parts(Goal, Parts, Context, Spot, Seen, CheckedParts)
    ;   { Goal == ! ; Goal == ($) }
    ->  { Checked = Goal }
    ;   { goal_head(Goal, Head), defining_module(Context:Head, Definer) },
        direct(Definer:Goal, Context, Spot, Seen, Direct)
    ->  { Checked = Direct }
    ;   linked(Goal, Context, Spot, Seen, Checked)
    ).

part(Position, Goal, Context, Spot, Seen, Checked) -->
    { inside(Spot, Position, Inner) },
    goal(Goal, Context, Inner, Seen, Checked).

% Whatever the first branch of a disjunction has bound is undone before the second.
parts(Construct, [First|Others], Context, Spot, Seen, [Checked|More]) -->
    part(1, First, Context, Spot, Seen, Checked),
    (   { Others = [Second] }
    ->  { (   Construct = (_ ; _)
          ->  Later = Seen
          ;   term_variables(Seen-First, Later)
          ),
          More = [Next]
        },
        part(2, Second, Context, Spot, Later, Next)
    ;   { More = [] }
    ).

goal_head(Goal, Head) :-
    goal_key(Goal, Name, Arity),
    functor(Head, Name, Arity).

% Term is linear, and all its variables are new.
is_new(Term, Seen) :-
    repeated_occurrences(Term, Seen, []).

% A suspension is the record of one constraint. It may be cyclic, so no check may scan it whole.
unification(A, B, Spot, Seen, Checked) -->
    (   { var(A), new_suspension(B, Spot, Copied) }
    ->  { Checked = (A = Copied) }
    ;   { is_new(A, Seen-B) ; is_new(B, Seen-A) }
    ->  { Checked = (A = B) }
    ;   { var(A), compound(B), compound_name_arity(B, suspension, _) }
    ->  linear(B, Seen-A, Spot, Linear, Check),
        { Checked = (A = Linear, Check) }
    ;   check(A = B, Spot, Policy),
        { checked_equation(Policy, A, B, Check),
          unless_constant(A, B, Check, Checked)
        }
    ).

% A new suspension gets a number, or holds the generated goal that resumes it. The copy of that goal
% takes its place.
new_suspension(Term, Spot, Copied) :-
    compound(Term),
    compound_name_arguments(Term, suspension, [Number|Fields]),
    maplist(copied_continuation(Spot), Fields, CopiedFields),
    compound_name_arguments(Copied, suspension, [Number|CopiedFields]),
    Spot = #spot{clause:Clause},
    (   Copied \== Term
    ->  true
    ;   sub_term(Goal, Clause),
        Goal == 'chr gen_id'(Number)
    ->  true
    ).

copied_continuation(#spot{copying: #copying{layer:Layer}, module:Module}, Field, Copied) :-
    (   subsumes_term(Module:_, Field),
        Field = _:Goal,
        callable(Goal),
        is_copied(Module:Goal)
    ->  Copied = Layer:Goal
    ;   Copied = Field
    ).

is_copied(Module:Goal) :-
    goal_head(Goal, Head),
    chr_role(Module:Head, Role),
    Role \== store.

% Fails if Goal needs a link.
direct(Definer:Goal, Context, Spot, Seen, Direct) -->
    (   { Spot = #spot{module:Definer}, is_copied(Definer:Goal) }
    ->  { Direct = Goal }
    ;   { needs_no_check(Definer:Goal, Spot, Seen) }
    ->  { (   Definer == system,        % The compiler inlines no goal that has a module.
              predicate_attribute(system:Goal, transparent, 0)
          ->  Direct = Goal
          ;   Direct = Context:Goal
          )
        }
    ;   { module_property(Definer, class(system)),
          predicate_attribute(Definer:Goal, transparent, 0)
        },
        check(Goal, Spot, Policy),
        { checked_builtin(Definer, Context:Goal, Policy, Direct) }
    ).

needs_no_check(Goal, Spot, _) :-
    keeps_store(Goal, Spot).
needs_no_check(Goal, _, Seen) :-
    reads_into(Goal, Output, Inputs),
    is_new(Output, Seen-Inputs).
needs_no_check(Definer:Goal, _, _) :-
    module_property(Definer, class(system)),
    has_property(Definer:Goal, never_unifies).

keeps_store(Module:Goal, #spot{module:Module}) :-
    goal_head(Goal, Head),
    chr_role(Module:Head, store).
keeps_store(chr_runtime:Goal, _) :-
    goal_key(Goal, Name, _),
    sub_atom(Name, 0, _, _, 'chr ').
keeps_store(when:when(_, Goal), _) :-
    subsumes_term(once('$dynamic_type_check'(_, _)), Goal).
keeps_store(Definer:_, _) :-
    memberchk(Definer, [chr_hashtable_store, chr_integertable_store]).
keeps_store(system:put_attr(_, Attribute, _), #spot{module:Module}) :-
    Attribute == Module.
keeps_store(system:Goal, _) :-
    member(Assignment, [setarg(_, _, _), b_setval(_, _), nb_setval(_, _)]),
    subsumes_term(Assignment, Goal).
keeps_store(system:Goal, _) :-
    ( Goal = nb_getval(Key, _) ; Goal = b_getval(Key, _) ; Goal = nb_current(Key, _) ),
    atom(Key),
    sub_atom(Key, 0, _, _, '$chr_').
keeps_store(system:call(_), #spot{clause:(Head :- _)}) :-       % The continuation of a suspension.
    goal_key(Head, Name, _),
    sub_atom(Name, 0, _, _, '$run_suspensions').

% reads_into(Goal, Output, Inputs): only the unification of Output can close a cycle.
reads_into(system:arg(Position, Term, Argument), Argument, Position-Term).
reads_into(system:get_attr(Variable, Module, Value), Value, Variable-Module).
reads_into(system:nb_getval(Key, Value), Value, Key).
reads_into(system:b_getval(Key, Value), Value, Key).
reads_into(system:copy_term(Term, Copy), Copy, Term).
reads_into(system:copy_term_nat(Term, Copy), Copy, Term).
reads_into(system:sort(List, Sorted), Sorted, List).
reads_into(system:term_variables(Term, Variables), Variables, Term).
reads_into(lists:member(Element, List), Element, List).

linked(Goal, Context, Spot, Seen, Checked) -->
    { Spot = #spot{copying: #copying{on_cycle:OnCycle}, path:Path},
      goal_key(Goal, Name, Arity),
      goal_arguments(Goal, Arguments),
      argument_modes(Arguments, Seen, Chars),
      atom_chars(Modes, Chars),
      Link = #link{via:call, predicate:Context:Name/Arity, modes:Modes, on_cycle:OnCycle},
      link_head(Link, _, Head),
      Head =.. [_|Arguments],
      policy(Spot, Place, Policy),
      entry_body(Policy, Layer:Head, Context:Goal, Checked)
    },
    [link(Path, Link, Layer, Place)].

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
