:- module(sto,
          [ sto/1,                          % ?Term
            moding/1,                       % :Modes
            well_moded/1,                   % :Modes
            nicely_moded/1,                 % :Modes
            strictly_moded/1,               % :Modes
            simply_moded/1,                 % :Modes
            heads_input_linear/1,           % :Modes
            heads_output_linear/1,          % :Modes
            mode_violations/3,              % +Property, :Modes, -Violations
            infer_modes/3,                  % +Property, :Mode, -Modes
            term_type/2,                    % :Name, +Alternatives
            well_typed/1,                   % :Modes
            heads_input_safe/1,             % :Modes
            unification_free/1,             % :Modes
            occurs_check_free/1,            % :Entries
            occurs_check_free/2,            % :Entries, -Proof
            occurs_check_sites/2,           % :Entries, -Sites
            occurs_check_sites/3,           % :Entries, -Sites, +Options
            list_occurs_checks/0,
            list_occurs_checks/1,           % :Options
            accept_cycles/1,                % :Predicates
            sound_unification/0,
            sound_unification/1,            % +Options
            load_sound/1,                   % :Files
            load_sound/2,                   % :Files, +Options
            placed_checks/2,                % +File, -Checks
            list_placed_checks/0,
            list_placed_checks/1,           % +File
            with_occurs_check/1,            % :Goal
            subject_to_occurs_check/2,      % @A, @B
            subject_to_occurs_check/3,      % @A, @B, +Options
            call_nsto/1,                    % :Goal
            martelli_montanari/3,           % +Equations, -Steps, -Result
            solvable_by_matching/2,         % @A, @B
            solvable_by_iterated_matching/2 % @A, @B
          ]).
:- use_module(sto/base/boot, []).
:- ensure_loaded(sto/face).

/** <module> Sound unification, without paying for it everywhere

Prolog omits the occurs check, so `X = f(X)` succeeds, a type checker accepts `\x. x x` and a prover
proves what is false. The flag `occurs_check` cures that for a whole thread, and can make linear
code quadratic. This library has three narrower cures.

  - *Constrain* a variable: sto/1 keeps a term finite.
  - *Check* a program: occurs_check_free/2 proves that it needs no check, and occurs_check_sites/2
    shows where it does.
  - *Fix* a file: after sound_unification/0 it runs on finite terms, with a check only where one is
    needed.

_Modes_ is a mode such as `qs(+,-)` or `app(+list, +list, -list)`, or a list of them. _Entries_ is a
goal, a conjunction, or a list of either, where a whole argument `+` stands for any ground term, `-`
for any linear term that shares with nothing else, and `?` for any finite term.

@see Apt and Pellegrini, _Why the Occur-check is Not a Problem_.
@see Apt and Etalle, _On the Unification Free Prolog Programs_.
@see Sondergaard, _An Application of Abstract Interpretation of Logic Programs: Occur Check
     Reduction_.
@see Apt, van Emde Boas and Welling, _The STO-problem is NP-hard_.
*/

%!  well_moded(:Modes) is semidet.
%!  nicely_moded(:Modes) is semidet.
%!  strictly_moded(:Modes) is semidet.
%!  simply_moded(:Modes) is semidet.
%!  well_typed(:Modes) is semidet.
%
%   The listed predicates, and all that they reach, have the property. A predicate that is neither
%   listed nor declared with moding/1 gets a mode inferred for each call.

%!  heads_input_linear(:Modes) is semidet.
%!  heads_output_linear(:Modes) is semidet.
%!  heads_input_safe(:Modes) is semidet.
%
%   Each clause head that Modes reaches meets the condition.

%!  unification_free(:Modes) is semidet.
%
%   Iterated matching can replace unification in every call that keeps to Modes.

%!  mode_violations(+Property:atom, :Modes, -Violations:list(dict)) is det.
%
%   Violations says why Property, the name of one of the predicates above, does not hold.

%!  infer_modes(+Property:atom, :Mode, -Modes:list) is nondet.
%
%   Modes is a complete moding that extends Mode and has Property. Unbound arguments of Mode are
%   enumerated.

%!  occurs_check_free(:Entries) is semidet.
%!  occurs_check_free(:Entries, -Proof) is semidet.
%
%   No call described by Entries needs the occurs check. Proof is well_moded(Modes),
%   nicely_moded(Modes), strictly_moded(Modes) or `sharing`. Failure means "not proved".

%!  occurs_check_sites(:Entries, -Sites:list(dict)) is det.
%!  occurs_check_sites(:Entries, -Sites:list(dict), +Options:list) is det.
%
%   Sites are the heads and body goals that may close a cycle in a call described by Entries. The
%   option budget(Steps) bounds the work, past which the answer is sound but coarse.
%   closed_world(true) takes the loaded program to be the whole one, as `sto check` does.
%   confirm(true) adds the key `evidence` to each site, and `query` or `causes` with it.
%   search(Steps) is the budget of the search for those queries. See docs/confirming.md.

%!  list_occurs_checks is det.
%!  list_occurs_checks(:Options:list) is det.
%
%   Prints the sites of the user's own modules as messages. check/0 does so too.

%!  sound_unification is det.
%!  sound_unification(+Options:list) is det.
%
%   A directive: the rest of this file gives the answers that it would under `occurs_check=true`.
%   With the option on_cycle(error), a unification that would close a cycle raises
%   occurs_check(Var, Term) where by default it fails.

%!  load_sound(:Files) is det.
%!  load_sound(:Files, +Options:list) is det.
%
%   Loads Files as sound files, with no edit. So is every file that they load from outside
%   SWI-Prolog's library, also when make/0 reloads it. Options are those of sound_unification/1.

%!  placed_checks(+File, -Checks:list(dict)) is det.
%!  list_placed_checks is det.
%!  list_placed_checks(+File) is det.
%
%   The checks that sound_unification/0 placed in File, or in every file, and why.

%!  subject_to_occurs_check(@A, @B) is semidet.
%!  subject_to_occurs_check(@A, @B, +Options:list) is semidet.
%
%   Some run of the Martelli-Montanari algorithm on A = B ends in the occurs check (ISO 7.3.3).
%   Options are witness(Steps), for such a run, and max_steps(N), to bound the search.

%!  call_nsto(:Goal) is nondet.
%
%   Runs Goal with its usual answers, and tests each of its unifications first: those of clause
%   heads, even in libraries and where indexing would skip the clause, and those of the built-ins
%   that ISO defines by unification. Goal itself cannot catch the error.
%
%   @error subject_to_occurs_check(A, B) at the first unification A = B that is STO.

%!  martelli_montanari(+Equations:list, -Steps:list, -Result) is multi.
%
%   Steps is a run of the algorithm, and Result is mgu(Equations), `clash` or `occurs_check`.

%!  solvable_by_matching(@A, @B) is semidet.
%!  solvable_by_iterated_matching(@A, @B) is semidet.
%
%   If A and B unify, one match unifies them, or a sequence of matches on their arguments does.
