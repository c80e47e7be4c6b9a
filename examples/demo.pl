:- module(demo, []).
:- use_module(library(sto)).
:- use_module(library(lists), [member/2]).

/** <module> What scripts/run shows: type inference without and with sto/1, and a mode check
*/

:- include(typed2).

main :-
    format("Type inference~n"),
    forall(member(Term, [lam(x, lam(y, app(y, x))), lam(f, app(f, f))]), show_types(Term)),
    format("~nMode check~n"),
    forall(member(Entry, [qs(+, -), typed(+, [], -)]), show_verdict(Entry)).

show_types(Term) :-
    format("  ~q~n", [Term]),
    show_type('plain Prolog', Plain, typed(Term, [], Plain)),
    show_type('with sto/1', Sound, (sto(Sound), typed2(Term, [], Sound))).

:- meta_predicate show_type(+, ?, 0).

show_type(Label, Type, Goal) :-
    format("    ~w:~t~18|", [Label]),
    (   \+ Goal
    ->  format("no type~n")
    ;   once(Goal),
        copy_term_nat(Type, Shown),
        numbervars(Shown),
        (cyclic_term(Shown) -> format("a cyclic type, which is wrong~n") ; format("~p~n", [Shown]))
    ).

show_verdict(Entry) :-
    (   occurs_check_free(Entry, Proof)
    ->  format("  ~q needs no occurs check: ~q~n", [Entry, Proof])
    ;   occurs_check_sites(Entry, Sites),
        forall(member(Site, Sites), show_site(Entry, Site))
    ).

show_site(Entry, Site) :-
    get_dict(predicate, Site, _:Predicate),
    get_dict(file, Site, Path),
    get_dict(line, Site, Line),
    file_base_name(Path, File),
    format("  ~q may need it in ~q, at ~w:~d~n", [Entry, Predicate, File, Line]).

qs([], []).
qs([Pivot|Rest], Sorted) :-
    split(Rest, Pivot, Littles, Bigs),
    qs(Littles, Before),
    qs(Bigs, After),
    append(Before, [Pivot|After], Sorted).

split([], _, [], []).
split([X|Xs], Pivot, [X|Littles], Bigs) :- X < Pivot, split(Xs, Pivot, Littles, Bigs).
split([X|Xs], Pivot, Littles, [X|Bigs]) :- X >= Pivot, split(Xs, Pivot, Littles, Bigs).
