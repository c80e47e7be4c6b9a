:- module(sto_confirm_state,
          [ new_replay/3,               % +Steps, +Watcher, -Run
            new_dive/4,                 % +Steps, +Query, +Watcher, -Run
            spend/2,                    % +Run, +Steps
            spend_on_term/2,            % +Run, @Term
            lengthen_path/1,            % +Run
            earned_steps/2,             % +Run, -Steps
            give_up/1,                  % +Run
            stop_reason/2,              % +Thrown, -Why
            may_guess/1,                % +Run
            count_guess/1,              % +Tally
            guess_member/3,             % +Run, +List, -Element
            patient_member/3,           % +Run, +List, -Element
            tell_watcher/2              % +Run, +Event
          ]).
:- reexport('../../base/record').
:- autoload(library(debug), [debugging/2]).
:- use_module(library(terms), [term_size/2]).
:- use_module(dice, [pick/3, rotated/3]).
:- set_prolog_flag(optimise, true).

/** <module> The interpreter's records, and the state of one run

A run is a replay or a dive. A _replay_ does exactly what SWI-Prolog does with a query, or gives up.
A _dive_ has holes in its query, and guesses what they hold. A _probe_ is a part of a dive that
may not guess, and throws `undecided` at the first try.

A run ends early by throwing stopped(Why), where Why is `out_of_steps` or `gave_up`.
*/

%   | steps    | How many steps are left. Backtracking gives none back. |
%   | length   | How many clauses the present path has entered. |
%   | longest  | A dive gets more steps whenever its path grows past this length, up to `limit`. |
%   | query    | `none` in a replay. |
%   | watcher  | A closure that is told what the run meets. solve.pl lists the events. |
%   | waiting  | The goals of freeze/2, when/2 and dif/2 that have not run yet. |
%   | globals  | The global variables, as world.pl keeps them. |
%   | changes  | How often the run has changed the database or a global variable. |
%   | catching | Whether the program has a catch/3 around the present goal. |

:- record(run(steps:integer, length:nonneg, longest:nonneg, limit:nonneg, query:callable,
              tally:tally, watcher:callable, waiting:list, globals:compound, changes:nonneg,
              catching:boolean)).

%   The query of a dive. `arguments` has a term for each marked argument of the entry. `closed` has
%   Variable-Twin for each `?` hole that was guessed to be a variable: the program works on
%   Variable, and Twin stays unbound in `arguments`.

:- record(query(arguments:list, closed:list(pair), tally:tally)).

%   What the holes of a query share.
%
%     | guesses | How many guesses led to the present state. |
%     | room    | How many more holes may become compound terms. |
%     | bounded | Whether a bound has kept the dive from trying everything. |
%     | probing | Whether a probe is running. |

:- record(tally(guesses:nonneg, room:nonneg, bounded:boolean, probing:boolean, dice:compound)).

%   A predicate that is run by its clauses. `qualified` has the positions of its meta-arguments.

:- record(code(id:integer, kind:oneof([static, dynamic, matching, tabled]), qualified:list)).

%   A clause, but for its head, which is stored apart with no variable twice.
%
%     | number  | Tells the clause from all others, of any predicate. |
%     | repeats | `none`, or unify(Firsts, Laters, Site) for the variables that the head repeats. |
%     | opening | Left-Right for each equation that the body starts with. |
%     | guard   | The instruction for the goals before the first cut, or `none` without a cut. |
%     | body    | The instruction for the other goals. |
%     | role    | `leading` if the call graph reaches a site through it, `own` or `other`. |
%     | outer   | The variable in the instructions that stands for the site of the call. |
%     | origin  | For an asserted clause, what holes.pl needs to tie it to the query. |

:- record(rule(number:integer, repeats:callable, opening:list(pair), guard:callable, body:callable,
               role:atom, outer:var, origin:callable)).

%   What a dive needs to know to choose a clause. A clause is `guarded` if it has a guard.

:- record(choice(number:integer, guarded:boolean, role:atom)).

%   An entry, as the search starts from it. `goal` is Module:Goal, `variables` stand for its marked
%   arguments, and `marks` has the mark of each. `tree` is the place tree of the goal. `samples` has
%   terms of the program that may be meant as input.

:- record(root(number:positive_integer, goal:compound, variables:list(var), marks:list(atom),
               tree:compound, samples:list)).

%   What a dive has found. It has `news` if a query with a new feature was kept, and is `exhaustive`
%   if it has tried every query of its entry.

:- record(dive_report(spent:nonneg, proposals:list(proposal), news:boolean, exhaustive:boolean)).

%   A query that may close a cycle at `site`, after a path through `length` clauses.

:- record(proposal(site:positive_integer, sketch:compound, length:nonneg)).

%   A query that raises the error at `site`: `at_once`, or `on_backtracking` if it has an answer
%   first. `values` has what each variable of `arguments` is bound to by then, or is empty if that
%   is large.

:- record(raised(site:nonneg, when:atom, arguments:list, values:list)).

%!  new_replay(+Steps:nonneg, +Watcher:callable, -Run) is det.
%!  new_dive(+Steps:nonneg, +Query, +Watcher:callable, -Run) is det.

new_replay(Steps, Watcher, Run) :-
    new_run(Steps, none, #tally{guesses:0, probing:false}, Watcher, Run).

new_dive(Steps, Query, Watcher, Run) :-
    Query = #query{tally:Tally},
    new_run(Steps, Query, Tally, Watcher, Run).

new_run(Steps, Query, Tally, Watcher, Run) :-
    duplicate_term(globals(none), Globals),
    Run = #run{steps:Steps, length:0, longest:0, query:Query, tally:Tally, watcher:Watcher,
               waiting:[], globals:Globals, changes:0, catching:false}.

%!  spend(+Run, +Steps:nonneg) is det.

spend(Run, Steps) :-
    Run = #run{steps:Before},
    Left is Before - Steps,
    nb_setarg(#run/steps, Run, Left),
    (   Left >= 0
    ->  true
    ;   throw(stopped(out_of_steps))
    ).

%!  spend_on_term(+Run, @Term) is det.
%
%   Pays for walking or copying Term, so that the steps of a run also bound its memory.

spend_on_term(Run, Term) :-
    term_size(Term, Cells),
    Steps is Cells >> 6,
    spend(Run, Steps).

%!  lengthen_path(+Run) is det.
%!  earned_steps(+Run, -Steps:nonneg) is det.
%
%   A dive that gets further than before earns the steps for it, so that its budget is not spent
%   on the way to its first choices.

lengthen_path(Run) :-
    Run = #run{length:Length, longest:Longest, limit:Limit},
    Longer is Length + 1,
    setarg(#run/length, Run, Longer),
    (   Longer > Longest,
        Longer =< Limit
    ->  nb_setarg(#run/longest, Run, Longer),
        spend(Run, -6)
    ;   true
    ).

earned_steps(#run{longest:Longest}, Steps) :-
    Steps is 6 * Longest.

%!  give_up(+Run) is failure.
%
%   The interpreter cannot tell what SWI-Prolog would do next, or may not do the same. A replay
%   ends. A dive tries another way.

give_up(#run{query:none}) :-
    throw(stopped(gave_up)).

%!  stop_reason(+Thrown, -Why:oneof([out_of_steps,gave_up])) is det.
%
%   Thrown has ended a run, or is thrown on. An error in the interpreter itself costs a query, and
%   not the whole report, unless debug(sto(confirm)) is on.

stop_reason(stopped(Reason), Why) =>
    Why = Reason.
stop_reason(error(Formal, _), Why),
        ( subsumes_term(resource_error(_), Formal) ; \+ debugging(sto(confirm), true) ) =>
    Why = gave_up.
stop_reason(Thrown, _) =>
    throw(Thrown).

%!  may_guess(+Run) is semidet.
%
%   Run is a dive, and no probe is running.

may_guess(#run{query: #query{}, tally: #tally{probing:false}}).

%!  count_guess(+Tally) is det.

count_guess(Tally) :-
    (   Tally = #tally{guesses:Before, probing:false}
    ->  Count is Before + 1,
        setarg(#tally/guesses, Tally, Count)
    ;   throw(undecided)
    ).

%!  guess_member(+Run, +List:list, -Element) is nondet.
%!  patient_member(+Run, +List:list, -Element) is nondet.
%
%   Enumerates List, from a random element on or from its start, until the elements so far have
%   taken a random number of steps. Most failures are due to an earlier guess, and a dive that tried
%   every later one would never get back to it.

guess_member(Run, List, Element) :-
    Run = #run{tally: #tally{dice:Dice}},
    rotated(Dice, List, Rotated),
    patient_member(Run, Rotated, Element).

patient_member(Run, [First|Others], Element) :-
    (   Others == []
    ->  Element = First
    ;   Run = #run{steps:Steps, tally: #tally{dice:Dice}},
        pick(Dice, [12, 12, 40, 150], Patience),
        Floor is Steps - Patience,
        member_above(Others, First, Floor, Run, Element)
    ).

member_above(_, First, _, _, First).
member_above([Next|Others], _, Floor, Run, Element) :-
    Run = #run{steps:Steps, tally:Tally},
    (   Steps > Floor
    ->  spend(Run, 1),
        member_above(Others, Next, Floor, Run, Element)
    ;   nb_setarg(#tally/bounded, Tally, true),
        fail
    ).

%!  tell_watcher(+Run, +Event) is det.

tell_watcher(Run, Event) :-
    Run = #run{watcher:Watcher},
    (   call(Watcher, Event, Run),
        fail
    ;   true
    ).
