:- module(sto_report_explain_run,
          [ explain_offence/2,          % +Offence, :ShownPath
            explain_ending/1            % +Ending
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/record').
:- use_module('../source/location', [source_location/4]).
:- use_module('../source/written', [written_clause/2]).
:- use_module('../unify/nsto/watch', []).
:- use_module(explain, [explain_briefly/2]).

/** <module> The verdict on a run of call_nsto/1, in words
*/

:- meta_predicate explain_offence(+, 2).

%!  explain_offence(+Offence:offence, :ShownPath) is det.
%
%   Prints where a run met a unification that is STO, and why that unification is.
%   call(ShownPath, File, Shown) gives the name to print for a file.

explain_offence(#offence{left:A, right:B, names:InGoal, place:Place}, ShownPath) :-
    print_place(Place, ShownPath, InClause),
    append(InGoal, InClause, Candidates),
    foldl(add_name, Candidates, [], Names),
    (   acyclic_term(A = B)
    ->  explain_briefly(A = B, Names)
    ;   format("A unification there is subject to occurs check (STO). Other parts of its terms \c
                are cyclic already,~nso no steps are shown.~n")
    ).

% The goal's names come first. One variable gets one name, and one name stands for one variable.
add_name(Name = Value, Names0, Names) :-
    (   var(Value),
        \+ ( member(Taken = Named, Names0), ( Taken == Name ; Named == Value ) )
    ->  Names = [Name = Value|Names0]
    ;   Names = Names0
    ).

print_place(query, _, []) :-
    format("The run stops in the goal itself.~n~n").
print_place(at(Ref, Path, Running), ShownPath, Names) :-
    place_location(Ref, Path, Running, Location),
    get_dict(names, Location, Names),
    (   Path == [1]
    ->  Part = 'the head of a clause'
    ;   Part = 'a goal'
    ),
    format("The run stops at ~w", [Part]),
    forall(clause_property(Ref, predicate(Module:Indicator)),
           (   Module == user
           ->  format(" of ~q", [Indicator])
           ;   format(" of ~q", [Module:Indicator])
           )),
    (   get_dict(file, Location, File)
    ->  call(ShownPath, File, Shown),
        format(", at ~w", [Shown]),
        forall(( member(Key, [line, column]), get_dict(Key, Location, Number) ),
               format(":~d", [Number]))
    ;   format(", which was asserted")
    ),
    format(".~n~n").

place_location(Ref, Path, Running, Location) :-
    (   Running \== none
    ->  source_location(Ref, Running, Path, Location)
    ;   written_clause(Ref, written(_, _, Written))
    ->  source_location(Ref, Written, Path, Location)
    ;   Location = location{names:[]}
    ).

%!  explain_ending(+Ending:atom) is det.
%
%   Prints the verdict on a run that met no unification that is STO. Ending is `fails`, `halts`,
%   `succeeds`, or `may_succeed_again` if the goal left a choice point.

explain_ending(may_succeed_again) =>
    explain_ending(succeeds),
    format("Only its first answer was sought. To try them all, end the goal with `, fail`.~n").
explain_ending(Ending) =>
    format("The goal ~w, and its run is not subject to occurs check (NSTO).~n", [Ending]).
