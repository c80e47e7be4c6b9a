:- module(sto_sound_runtime,
          [ with_occurs_check/1,        % :Goal
            under_flag/2,               % +Policy, :Goal
            without_flag/1,             % :Goal
            before_flag/1,              % :Goal
            is_covered/2,               % +Policy, +Goal
            flag_value/2,               % ?Policy, ?Value
            inherited_policy/2,         % ?OnCycle, ?Policy
            checked_unification/3,      % +Policy, ?A, ?B
            renamed_unification/3,      % +Policy, ?Fresh, ?Term
            checked_clause/4,           % +Policy, +Head, ?Body, +Extra
            checked_head/4,             % +Policy, +Head, ?Body, +Extra
            checked_memberchk/3,        % +Policy, ?Element, ?List
            qualified/3                 % +Context, ?Argument, -Qualified
          ]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/native', []).
:- use_module(registry, [sound_predicate/1]).
:- autoload(places, [error_context/2]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> The checks that sound code calls, and the flag as a last resort

A _policy_ says what becomes of a unification that would close a cycle: `fail`, or error(Place) to
raise an error. places.pl has the forms of Place. An _on-cycle_ is just `fail` or `error`.
*/

:- meta_predicate
    with_occurs_check(0),
    under_flag(+, 0),
    without_flag(0),
    before_flag(0).

:- dynamic preparation/1.

%!  with_occurs_check(:Goal) is nondet.
%
%   Runs Goal with the flag `occurs_check` true. The flag has its old value again whenever control
%   is outside Goal. Leaves no choice point if Goal leaves none.

with_occurs_check(Goal) :-
    under_flag(fail, Goal).

%!  under_flag(+Policy, :Goal) is nondet.
%!  without_flag(:Goal) is nondet.
%
%   As with_occurs_check/1, with the value of the flag that Policy calls for, or with `false`.

under_flag(Policy, Goal) :-
    (   preparation(_)
    ->  prepare
    ;   true
    ),
    (   flag_value(Policy, Value),
        current_prolog_flag(occurs_check, Value),
        Value \== error
    ->  call(Goal)
    ;   is_inside_reset
    ->  resumable(Policy, Goal)
    ;   with_policy(Policy, Goal)
    ).

without_flag(Goal) :-
    under_flag(unchecked, Goal).

%!  before_flag(:Goal) is det.
%
%   Goal runs once before under_flag/2 next calls anything, or now if the flag is on.

before_flag(Goal) :-
    (   preparation(Goal)
    ->  true
    ;   assertz(preparation(Goal))
    ),
    (   current_prolog_flag(occurs_check, false)
    ->  true
    ;   prepare
    ).

% A goal stays listed until it is done, so that another thread does not go ahead without it.
prepare :-
    forall(preparation(Goal), ( Goal, retractall(preparation(Goal)) )).

%!  flag_value(+Policy, -Value:atom) is det.
%!  inherited_policy(+OnCycle:atom, -Policy) is det.
%
%   An inherited policy names the place of the user's latest call.

flag_value(fail, true).
flag_value(error(_), error).
flag_value(unchecked, false).

inherited_policy(fail, fail).
inherited_policy(error, error(_)).

% Only inside reset/3 does the engine interpret a conjunction instead of compiling it.
is_inside_reset :-
    Goal = (caller_indicator(Caller), nothing),
    call(Goal),
    Caller \= _:'<meta-call>'/_.

:- public caller_indicator/1, nothing/0.

nothing.

caller_indicator(Caller) :-
    prolog_current_frame(Frame),
    prolog_frame_attribute(Frame, parent, Parent),
    prolog_frame_attribute(Parent, predicate_indicator, Caller).

% A continuation holds no cleanup handler. So a shift/1 inside Goal, as when a table suspends, is
% caught here, and the flag is set anew for the rest of Goal whenever that is resumed.
resumable(Policy, Goal) :-
    with_policy(Policy, reset(Goal, Ball, Rest)),
    (   Rest == 0
    ->  true
    ;   (   compound(Ball),
            compound_name_arity(Ball, call_info, _)
        ->  shift_for_copy(Ball)
        ;   shift(Ball)
        ),
        resumable(Policy, Rest)
    ).

with_policy(fail, Goal) :-
    with_flag(true, Goal).
with_policy(unchecked, Goal) :-
    with_flag(false, Goal).
with_policy(error(Place), Goal) :-
    catch(with_flag(error, Goal), error(occurs_check(Variable, Term), Inner),
          raise(Variable, Term, Inner, Place)).

raise(Variable, Term, Inner, Place) :-
    (   Inner = context(_, Known),
        atom(Known)
    ->  Context = Inner
    ;   error_context(Place, Context)
    ),
    throw(error(occurs_check(Variable, Term), Context)).

% Catching and throwing again would undo Goal's bindings before the catchers outside see the ball.
with_flag(Value, Goal) :-
    current_prolog_flag(occurs_check, Outer),
    AtCut = flag(none),
    setup_call_catcher_cleanup(set_flag_to(Value), Goal, How, left(How, Outer, AtCut)),
    (   How == exit
    ->  true
    ;   setup_call_catcher_cleanup(true, until_redo(Outer, Value), Why,
                                   discarded(Why, Value, AtCut))
    ).

until_redo(Outer, Value) :-
    (   set_prolog_flag(occurs_check, Outer)
    ;   set_prolog_flag(occurs_check, Value),
        fail
    ).

set_flag_to(Value) :-
    set_prolog_flag(occurs_check, Value).

% A cut or an exception from outside runs discarded/3, then the cleanup handlers of the goal, and
% then left/3. It finds the flag restored and perhaps set anew, so AtCut keeps that value meanwhile.
discarded(Why, Value, AtCut) :-
    (   is_from_outside(Why)
    ->  current_prolog_flag(occurs_check, Found),
        nb_setarg(1, AtCut, Found),
        set_prolog_flag(occurs_check, Value)
    ;   true
    ).

left(How, Outer, flag(Found)) :-
    (   is_from_outside(How),
        Found \== none
    ->  set_prolog_flag(occurs_check, Found)
    ;   set_prolog_flag(occurs_check, Outer)
    ).

is_from_outside(!).
is_from_outside(external_exception(_)).

%!  is_covered(+Policy, +Goal:pair) is semidet.
%
%   Module:Goal runs on finite terms if it is called just as it is.

is_covered(Policy, Module:Goal) :-
    (   flag_value(Policy, Value),
        current_prolog_flag(occurs_check, Value)
    ->  true
    ;   callable(Goal),
        functor(Goal, Name, Arity, _),
        predicate_attribute(Module:Goal, (multifile), 0),
        predicate_attribute(Module:Goal, (thread_local), 0),
        (   predicate_attribute(Module:Goal, imported, Definer)
        ->  sound_predicate(Definer:Name/Arity)
        ;   sound_predicate(Module:Name/Arity)
        )
    ).

%!  checked_unification(+Policy, ?A, ?B) is nondet.
%
%   A = B on finite terms. It has more solutions only through the goals that it wakes.

checked_unification(fail, A, B) :-
    unify_with_occurs_check(A, B).
checked_unification(error(Place), A, B) :-
    (   unify_with_occurs_check(A, B)
    *-> true
    ;   \+ ?=(A, B),
        copy_term_nat(A-B, PlainA-PlainB),
        with_policy(error(Place), PlainA = PlainB),
        fail
    ).

%!  renamed_unification(+Policy, ?Fresh, ?Term) is nondet.
%
%   As checked_unification/3, for terms that share no variable. If Fresh is small, Term is scanned
%   only where Fresh repeats a variable.

renamed_unification(Policy, Fresh, Term) :-
    sto_native:unify_renamed(Fresh, Term, Done),
    (   Done == true
    ->  true
    ;   checked_unification(Policy, Fresh, Term)
    ).

%!  checked_clause(+Policy, +Head:pair, ?Body, +Extra:list) is nondet.
%
%   clause/2 on finite terms, which the flag does not bring about, or clause/3 if Extra is [Ref].
%   Head is Context:Goal. The clause is fetched by an _outline_: the top of the goal, as deep as the
%   index looks, with a new variable for all else. That can close no cycle.

checked_clause(Policy, Context:Head, Body, Extra) :-
    (   sto_native:is_small_and_linear(Head-Body)
    ->  fetch(Extra, Context, Head, Body)
    ;   sto_native:outline(Head, HeadOutline),
        sto_native:outline(Body, BodyOutline),
        fetch(Extra, Context, HeadOutline, BodyOutline),
        renamed_unification(Policy, HeadOutline-BodyOutline, Head-Body)
    ).

%!  checked_head(+Policy, +Head:pair, ?Body, +Extra:list) is nondet.
%
%   As checked_clause/4, if Body is linear and shares no variable with Head. What the clause only
%   passes from its head to its body is then not scanned.

checked_head(Policy, Context:Head, Body, Extra) :-
    (   sto_native:is_small_and_linear(Head)
    ->  fetch(Extra, Context, Head, Body)
    ;   sto_native:outline(Head, Outline),
        fetch(Extra, Context, Outline, Body),
        renamed_unification(Policy, Outline, Head)
    ).

fetch([], Context, Head, Body) :-
    @(clause(Head, Body), Context).
fetch([Ref], Context, Head, Body) :-
    @(clause(Head, Body, Ref), Context).

%!  checked_memberchk(+Policy, ?Element, ?List) is semidet.
%
%   memberchk/2 on finite terms. Under the flag, 9.0.4's own drops the error if more elements
%   follow.

checked_memberchk(Policy, Element, List) :-
    sto_native:skip_clashes(Element, List, Rest),
    (   nonvar(Rest),
        Rest = [First|Others]
    ->  (   checked_unification(Policy, Element, First)
        ->  true
        ;   checked_memberchk(Policy, Element, Others)
        )
    ;   Rest \== [],
        under_flag(Policy, memberchk(Element, Rest))
    ).

%!  qualified(+Context:atom, ?Argument, -Qualified) is det.
%
%   Qualified is what a meta-predicate that is called from Context gets for Argument.

qualified(Context, Argument, Qualified) :-
    strip_module(Context:Argument, Module, Plain),
    (   nonvar(Plain),
        Plain = _:_                     % The qualifier is no atom, and the engine keeps it alone.
    ->  Qualified = Plain
    ;   Qualified = Module:Plain
    ).

% The tracer would show these, since the engine calls them.
:- '$hide'((caller_indicator/1, nothing/0, set_flag_to/1, until_redo/2, discarded/3, left/3)).
