:- module(sto_builtins,
          [ builtin_call/3,             % +Goal, -Head, -Model
            builtin_model/2,            % +Goal, -Model
            builtin_modes/2,            % +Goal, -Modes
            builtin_property/2,         % +Goal, ?Property
            model_runs_goals/1,         % +Model
            builtin_head/1              % -Goal
          ]).
:- use_module(hooks, [user_hook_model/2]).
:- use_module(index, [any_topic_key/3, topic_key/3]).
:- autoload(purity, [pure_class/2]).
:- use_module(signature, [signature_model/4, signature_modes/2]).

/** <module> The table of built-ins

What each built-in does to its arguments, for modes, types, sharing and the rewrite alike. A
_model_ is a body that can do all that the built-in can, and perhaps more. It is made of `,`, `;`,
`\+`, `true`, `fail` and the primitives below. `\+ M` runs M, undoes it and succeeds. A variable
that is no argument starts unbound, and `New` is one that first occurs there.

  | `A = B`              | A unification that is a site if it may close a cycle. |
  | `bind(A, B)`         | A unification that never closes one. |
  | `ground(T)`          | T is ground afterwards: it was, or it is bound to a ground term. |
  | `atomic(T)`          | Likewise, and T is a constant. |
  | `var(T)`, `nonvar(T)`, `same(A, B)` | The tests var/1, nonvar/1 and ==/2 succeed. |
  | `linear(New)`        | A term of fresh variables, each occurring once. |
  | `any(New)`           | Any finite term of fresh variables. |
  | `copy(T, New)`       | A renamed copy of T, of exactly its shape. |
  | `copy(T, New, Keep)` | Likewise, but the variables of Keep are not renamed. |
  | `part(T, New)`       | Has some variables of T, each at most as often as T has. |
  | `whole(T, New)`      | Has all the variables of T, each at most as often as T has. |
  | `mix(T, New)`        | Has some variables of T, each any number of times. |
  | `entangle(T)`        | The variables of T are bound in any way that leaves T finite. |
  | `store(T)`           | T stays reachable, or may be bound at any later time. |
  | `link(T)`            | T stays reachable even after backtracking. |
  | `load(New)`          | Any term, which may share with all that was stored or loaded. |
  | `attach(T)`          | T goes into attributes that bind nothing, as with dif/2. |
  | `read_attributes`    | Attributes can be seen from here on. |
  | `assign(T, V)`       | Destructive assignment of V itself to an argument of T. |
  | `assign_copy(T, V)`  | Destructive assignment of a copy of V. |
  | `asserts(Clause)`    | Clause is added to the database. |
  | `call(G, A1, ...)`   | Runs a goal or closure. Each goal argument is called in one place only. |
  | `phrase(B, S0, S)`   | Runs a grammar body. |
  | `exists(G)`          | Runs G, less any `Var^` in front of it. |
  | `later(Model)`       | Model may run at any later time, any number of times. |
  | `collect(T, Model, New)` | The list of copies of T, one for each solution of Model. |
  | `unknown(T)`         | Calls goals that cannot be seen, with the variables of T. |

The rows stand in the files of rows/, one a topic, in these forms:

  - signature(Signature), for a built-in that builtins/signature.pl can describe. Prefer this form:
    a wrong type in it does no harm;
  - exact(Signature), where it matters that the arguments are ground afterwards;
  - row(Head, Model), for any other;
  - modes(Mode), for each mode of a row that has any;
  - case(Goal, Head, Model), a sharper model for calls that are written like Goal;
  - property(Head, Property), for what builtin_property/2 cannot derive from the model;
  - hook(Head, Hook), if the built-in may call a hook as builtins/hooks.pl describes it.

A model that fails where the built-in succeeds hides the rest of the clause from the analysis. So a
row has to prove that a call fails: test_builtins.pl lets a model refuse or ground an argument only
where the test has called the built-in itself with odd terms for that argument. A new row needs a
sample in test/support/builtin_samples.pl.

A built-in that calls a hook for printing, such as portray/1 or message_hook/3, is modelled as
unifying its term with an unknown fact. The body of such a hook is not followed.
*/

%!  builtin_call(+Goal:pair, -Head:callable, -Model:callable) is semidet.
%
%   Model, over the arguments of Head, is the sharpest model for Goal, however its variables are
%   bound at run time. Goal is Module:Call, where Module defines Call, and is left unbound. The
%   arguments of Head are distinct variables, unless Model runs goals: then Head may be Call itself.

builtin_call(Module:Call, Head, Model) :-
    topic_key(Module:Call, Topic, Key),
    (   Topic:case(Key, CaseHead, Own)
    ->  Head = CaseHead
    ;   most_general(Key, General),
        topic_model(Topic, General, Own),
        key_head(General, Head)
    ),
    !,
    with_hooks(Topic, Key, Own, Model).

with_hooks(Topic, Key, Own, Model) :-
    (   \+ Topic:hook(Key, _)
    ->  Model = Own
    ;   findall(Called, ( Topic:hook(Key, Hook), user_hook_model(Hook, Called) ), Hooks),
        preceded(Hooks, Own, Model)
    ).

preceded([], Model, Model).
preceded([First|Rest], Last, (First, Model)) :- preceded(Rest, Last, Model).

%!  builtin_model(+Goal:pair, -Model:callable) is semidet.
%
%   Model holds for every call, but leaves out the user's hooks. Goal is Module:Head, where Module
%   defines Head and the arguments of Head are distinct variables.

builtin_model(Module:Head, Model) :-
    topic_key(Module:Head, Topic, Key),
    topic_model(Topic, Key, Model),
    !.

topic_model(Topic, Key, Model) :-
    Topic:row(Key, Model).
topic_model(Topic, Key, Model) :-
    topic_signature(Topic, Key, Trust, Signature),
    key_head(Key, Head),
    signature_model(Trust, Signature, Head, Model).

%!  builtin_modes(+Goal:pair, -Modes:list(callable)) is semidet.
%
%   The typed modes in which the built-in can be used, such as `[is(-number, +any)]`. The caller
%   supplies each `+Type`. On success each `-Type` has that type, if the inputs had theirs. A `?` is
%   an input that need not be ground. Modes is empty if the built-in demands nothing. What becomes
%   ground, and what may close a cycle, is told by the model alone.

builtin_modes(Module:Call, Modes) :-
    most_general(Call, Head),
    topic_key(Module:Head, Topic, Key),
    (   topic_signature(Topic, Key, _, Signature)
    ->  signature_modes(Signature, Modes)
    ;   findall(Head, Topic:modes(Key), Modes),
        (   Modes \== []
        ->  true
        ;   \+ \+ Topic:row(Key, _)
        )
    ),
    !.

%!  builtin_property(+Goal:pair, ?Property:callable) is nondet.
%
%   Goal is Module:Head, where Module defines Head. The arguments of Head are not looked at.
%   Semidet if Property is given.
%
%     - ignores_flag
%       It can close a cycle even under `occurs_check=true`.
%     - assigns
%       It assigns destructively. Such a built-in also has `ignores_flag`.
%     - asserts
%       It adds a clause to the database.
%     - finds_facts(How)
%       It unifies its one argument with stored clauses. How is `binding`, or `trying` if it
%       undoes the unification.
%     - prints_by_hooks
%       Each any/1 of its models stands for the head of a hook for printing, such as portray/1.
%     - checked_by_outputs(Count)
%       Of its own unifications, only those of the last Count arguments can close a cycle. Calling
%       it with new variables there, and unifying afterwards, gives the same answers, errors and
%       determinism. The goals that it runs need checks of their own.
%     - output_name(Name)
%       It has checked_by_outputs(1), and the string Name suits the new variable.
%     - looks_up(Positions)
%       The arguments at Positions are only unified with what it finds in a list or a tree. The
%       answers stay the same if they are unified afterwards, unless it also has first_answer_of(_).
%     - first_answer_of(Goal)
%       It commits to the first answer of the predicate of Goal, which is Module:Head.
%     - leaves(ListPosition, RestPosition)
%       The second list is the first without the element found. It is unified after any commit.
%     - never_unifies
%       It needs no check, whatever its arguments: it closes no cycle and runs no goal. It may
%       bind a variable, as is/2 does, and so wake goals.
%     - only_tests
%       It fails, and raises no error, if the term that it tests is unbound.
%     - pure(Class)
%       It is safe to run, as builtins/purity.pl says. This is found only if it is asked for.
%     - runs_goals
%       It may call a goal, or a hook that the user has defined by now.
%     - runs_goals_later
%       It may call a goal after it has returned, or in another thread or engine.
%     - keeps_its_goal
%       It looks at, shows or captures the goal that it is given, which must so stay as written.
%     - captures_continuation
%       It takes the goals that follow it, up to reset/3, away as a term.
%     - delays
%       It attaches goals of the user's to variables.
%     - loads_code
%       It may load, unload, abolish or wrap static code, make static code dynamic, or change which
%       predicate a name refers to.
%     - starts_debugger
%       The goals after it may run in debug mode.
%     - is_looked_up
%       Other code searches the stack for its frame, so it must run under its own name.

builtin_property(Goal, Property) :-
    nonvar(Property),
    Property = pure(Class),
    !,
    pure_class(Goal, Class).
builtin_property(Module:Call, Property) :-
    most_general(Call, Head),
    topic_key(Module:Head, Topic, Key),
    (   topic_model(Topic, Key, Own)
    ->  with_hooks(Topic, Key, Own, Model)
    ;   \+ \+ Topic:property(Key, _)
    ->  Model = unmodelled
    ),
    !,
    (   nonvar(Property)
    ->  once(row_property(Topic, Key, Model, Property))
    ;   findall(Found, row_property(Topic, Key, Model, Found), All),
        sort(All, Properties),
        listed(Properties, Property)
    ).

% As member/2. The table loads no library, since it loads with every sound program.
listed([First|Rest], Element) :- ( Element = First ; listed(Rest, Element) ).

row_property(Topic, Key, _, Property) :-
    Topic:property(Key, Stated),
    ( Property = Stated ; implies(Stated, Property) ).
row_property(_, _, Model, Property) :-
    Property \== never_unifies,
    model_step(Model, Step),
    step_property(Step, Property).
row_property(Topic, Key, Model, never_unifies) :-
    \+ ( Topic:property(Key, Stated), Stated \== only_tests ),
    \+ ( model_step(Model, Step), \+ needs_no_check(Step) ).

implies(output_name(_), checked_by_outputs(1)).
implies(delays, runs_goals_later).

step_property(Step, runs_goals) :- runs_goals(Step).
step_property(later(_), runs_goals_later).
step_property(asserts(_), asserts).
step_property(assign(_, _), assigns).
step_property(assign(_, _), ignores_flag).

needs_no_check(Step) :-
    functor(Step, Name, _),
    memberchk(Name, [ true, fail, bind, ground, atomic, var, nonvar, same, linear, any, copy, part,
                      whole, mix, entangle, store
                    ]).

% Step is a primitive of Model that stands outside later/1 and collect/3.
model_step((A, B), Step) => ( model_step(A, Step) ; model_step(B, Step) ).
model_step((A ; B), Step) => ( model_step(A, Step) ; model_step(B, Step) ).
model_step(\+ A, Step) => model_step(A, Step).
model_step(Primitive, Step) => Step = Primitive.

%!  model_runs_goals(+Model:callable) is semidet.
%
%   Model calls a goal, seen or not, now or later.

model_runs_goals(Model) :-
    model_step(Model, Step),
    runs_goals(Step),
    !.

runs_goals(Step) :-
    functor(Step, Name, _),
    memberchk(Name, [call, phrase, exists, later, collect, unknown]).

%!  builtin_head(-Goal:pair) is multi.
%
%   Goal is Module:Head for each row and signature. Module is `system` for all of the system.

builtin_head(Module:Head) :-
    any_topic_key(Module:Stated, Topic, Key),
    (   Topic:row(Key, _)
    ;   Topic:signature(Key)
    ;   Topic:exact(Key)
    ),
    most_general(Stated, Head).

topic_signature(Topic, Key, Trust, Signature) :-
    most_general(Key, Stated),
    (   Topic:exact(Stated)
    ->  Trust = exact
    ;   Topic:signature(Stated),
        Trust = cautious
    ),
    key_head(Stated, Signature).

key_head(_:Inner, Head) => Head = Inner.
key_head(Key, Head) => Head = Key.

most_general(Module:Call, General), atom(Module) =>
    General = Module:Head,
    most_general(Call, Head).
most_general(Call, Head) =>
    functor(Call, Name, Arity, _),
    functor(Head, Name, Arity).
