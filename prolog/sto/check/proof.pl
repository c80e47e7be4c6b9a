:- module(sto_proof,
          [ freedom_proof/2,            % :Entries, ?Proof
            entry_corollaries/2         % +Entries, -Corollaries
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(error), [domain_error/2]).
:- use_module(library(lists), [append/3, list_to_set/2, member/2, nth1/3, same_length/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('../base/record').
:- use_module('../program/entries', [read_entries/2]).
:- use_module(modes/properties, [corollary_rules/2]).
:- use_module(modes/question, [answer_moding/6, ask/5]).
:- use_module(modes/subject, [given_modes/4, read_for_modes/3]).
:- autoload('sites', [entry_sites/3]).

/** <module> Proofs that a program needs no occurs check

Three corollaries of Apt and Pellegrini show that no unification is subject to the occurs check. The
sharing analysis shows less, that none makes a cycle, and shows it of more programs.

The corollaries are applied to every clause that an entry reaches, in libraries too. So a program
can be well moded, where a library call is judged by what it does, and still have only the weaker
proof.

An entry is the body of a clause, so the corollaries' conditions on a goal are those on any body.
Its `+` and `?` are the inputs of that clause; a `-` is a variable of its own, since the conditions
treat a linear term that shares with nothing as they do a fresh variable. Declared modes play no
part: inference finds a moding whenever there is one.
*/

:- meta_predicate freedom_proof(:, ?).

%!  freedom_proof(:Entries, ?Proof) is semidet.
%
%   Proof is the first that unifies and applies of well_moded(Modes), nicely_moded(Modes),
%   strictly_moded(Modes) and `sharing`.

freedom_proof(Entries, Proof) :-
    read_entries(Entries, List),
    must_be_proof(Proof),
    (   Proof \== sharing,
        strip_module(Entries, Context, _),
        corollary_proof(List, Context, Proof)
    ->  true
    ;   Proof = sharing,
        entry_sites(Entries, Sites, []),
        Sites == []
    ).

must_be_proof(Proof) :-
    (   (   var(Proof)
        ;   Proof == sharing
        ;   compound(Proof),
            compound_name_arity(Proof, Corollary, 1),
            corollary_rules(Corollary, _)
        )
    ->  true
    ;   domain_error(proof, Proof)
    ).

corollary_proof(Entries, Context, Proof) :-
    read_entry_program(Entries, Program, Given),
    attempt(Corollary, Rules, Ground),
    Proof =.. [Corollary, Modes],
    foldl(entry_seed(Ground), Entries, Seeds, 1, _),
    ask(Program, Given, untyped, [holds(Rules, Seeds)], [true]),
    ask(Program, Given, untyped, [explain(Rules, Seeds)], [answer(Uses, [])]),
    answer_moding(Program, Given, untyped, Uses, Context, Modes).

% Ground is the direction that `+` gets. A ground term is linear too, so it can be a nice output.
attempt(Corollary, Rules, Ground) :-
    corollary_rules(Corollary, Rules),
    (   Ground = (+)
    ;   Corollary == nicely_moded,
        Ground = (-)
    ).

read_entry_program(Entries, Program, Given) :-
    maplist(entry_query, Entries, Queries),
    findall(Definer,
            ( member(#entry{module:Module, goal:Goal}, Entries),
              defining_module(Module:Goal, Definer)
            ),
            Definers),
    sort(Definers, Own),
    read_for_modes(Queries, Own, Program),
    given_modes(Program, [], ignored, Given).

entry_query(Entry, query(Module, Variables, Goal)) :-
    Entry = #entry{module:Module, goal:Goal, ground:Ground, any:Any},
    append(Ground, Any, Variables).

entry_seed(Direction, Entry, seed(Index, Module:Mode), Index, Next) :-
    Entry = #entry{module:Module, ground:Ground, any:Any},
    Next is Index + 1,
    findall(Direction, member(_, Ground), Arguments, Open),
    findall(?, member(_, Any), Open),
    Mode =.. [entry|Arguments].

%!  entry_corollaries(+Entries:list, -Corollaries:list(list(atom))) is det.
%
%   For each Module:Goal of Entries on its own, Corollaries has the names of those that apply, in
%   the order in which freedom_proof/2 tries them. The program is read once for all.

entry_corollaries(Entries, Corollaries) :-
    read_entries(Entries, List),
    read_entry_program(List, Program, Given),
    findall(attempt(Corollary, Rules, Ground), attempt(Corollary, Rules, Ground), Attempts),
    findall(holds(Rules, [Seed]),
            ( nth1(Index, List, Entry),
              member(attempt(_, Rules, Ground), Attempts),
              entry_seed(Ground, Entry, Seed, Index, _)
            ),
            Questions),
    ask(Program, Given, untyped, Questions, Answers),
    foldl(applying(Attempts), List, Corollaries, Answers, []).

applying(Attempts, _, Corollaries, Answers, Rest) :-
    same_length(Attempts, Own),
    append(Own, Rest, Answers),
    pairs_keys_values(Pairs, Own, Attempts),
    findall(Corollary, member(true-attempt(Corollary, _, _), Pairs), All),
    list_to_set(All, Corollaries).
