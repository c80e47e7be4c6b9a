:- module(sto_report_stand_ins,
          [ stand_in/4,                 % +Predicate, +Refs, +Title, -Module
            stand_in_file/2,            % +Module, -File
            without_stand_ins/2,        % +Term0, -Term
            restored_site/2             % +Site0, -Site
          ]).
:- use_module(library(apply), [exclude/3, maplist/3]).
:- use_module(library(lists), [last/2, member/2, nth1/3]).
:- use_module('../base/compat', [add_source_clause/3]).
:- use_module('../source/written', [written_clause/2]).
:- use_module(chr, [is_chr_cause/1, is_chr_clause/1]).

/** <module> Some clauses of a predicate, analysed apart from its other clauses

A hook has clauses from many files, and all the tests of a plunit unit are clauses of one predicate.
An entry for the whole predicate would reach all of them. So the wanted clauses are copied to a
_stand-in_: a predicate of the same name in a new module. The copies keep their file and line, and
their bodies run in the original module.

The copies stay until their file is reloaded, so this is for the command's short-lived processes.
*/

:- dynamic stands_for/4.                % StandInModule, Module, Title, Refs

%!  stand_in(+Predicate, +Refs:list, +Title, -StandIn:atom) is semidet.
%
%   The module StandIn has a copy of the clauses Refs of Predicate, which is Module:Name/Arity.
%   Title is `none`, or a term that names the clauses better than Predicate does. Fails if a clause
%   is hidden.

stand_in(Module:_, Refs, Title, StandIn) :-
    maplist(readable_clause, Refs, Clauses),
    flag(sto_stand_ins, Number, Number + 1),
    atom_concat('stand-in ', Number, StandIn),
    assertz(stands_for(StandIn, Module, Title, Refs)),
    forall(member(Clause, Clauses), copy_clause(StandIn, Clause)).

readable_clause(Ref, Written) :-
    written_clause(Ref, Written),
    Written = written(_, _, _).

copy_clause(StandIn, written(Ref, Module, Clause)) :-
    clause_property(Ref, source(Source)),
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)),
    moved(Clause, StandIn, Copy),
    add_source_clause(Module:Copy, Source, File:Line).

moved((Head, Guard => Body), Module, Copy) => Copy = (Module:Head, Guard => Body).
moved((Head => Body), Module, Copy) => Copy = (Module:Head => Body).
moved((Head :- Body), Module, Copy) => Copy = (Module:Head :- Body).

%!  stand_in_file(+Module:atom, -File:atom) is semidet.
%
%   Module holds a stand-in for clauses of the source file File.

stand_in_file(StandIn, File) :-
    stands_for(StandIn, _, _, [Ref|_]),
    clause_property(Ref, source(File)).

%!  without_stand_ins(+Term0, -Term) is det.
%
%   Term names the original module wherever Term0 names that of a stand-in.

without_stand_ins(Term0, Term) :-
    (   stands_for(_, _, _, _)
    ->  original(Term0, Term)
    ;   Term = Term0
    ).

original(StandIn:Inner, Term), atom(StandIn), stands_for(StandIn, Module, _, _) =>
    Term = Module:Inner.
original(Term0, Term), compound(Term0), \+ is_dict(Term0) =>
    compound_name_arguments(Term0, Name, Arguments0),
    maplist(original, Arguments0, Arguments),
    compound_name_arguments(Term, Name, Arguments).
original(Term0, Term) =>
    Term = Term0.

%!  restored_site(+Site0:dict, -Site:dict) is det.
%
%   Site speaks of the user's program where Site0 speaks of a stand-in or of the model of CHR. A
%   test is named by its title, also in `path` and `causes`. A site in a CHR rule gets the key
%   `rule`.

restored_site(Site0, Site) :-
    findall(Key-Value, restored(Key, Site0, Value), Pairs),
    put_dict(Pairs, Site0, Site).

restored(predicate, Site, Name) :-
    get_dict(predicate, Site, Predicate),
    titled(Predicate, Name).
restored(clause, Site, Number) :-
    _{predicate:StandIn:_, clause:Own} :< Site,
    stands_for(StandIn, _, _, Refs),
    nth1(Own, Refs, Ref),
    nth_clause(_, Number, Ref).
restored(path, Site, Path) :-
    get_dict(path, Site, Predicates),
    maplist(titled, Predicates, Path).
restored(query, Site, Query) :-
    get_dict(query, Site, Found),
    without_stand_ins(Found, Query).
restored(evidence, Site, possible) :-
    get_dict(query, Site, Query),
    meets_other_clause(Query).
restored(causes, Site, Causes) :-
    users_causes(Site, Causes).
restored(evidence, Site, possible) :-
    get_dict(evidence, Site, unseen),
    users_causes(Site, []).
restored(rule, Site, chr) :-
    get_dict(source, Site, source(_, Clause, _)),
    is_chr_clause(Clause).

% The search ran the stand-in alone. In the real predicate, an earlier clause may take the query.
meets_other_clause((Goal, fail)) =>
    meets_other_clause(Goal).
meets_other_clause(StandIn:Goal), stands_for(StandIn, Module, _, Refs) =>
    last(Refs, Last),
    nth_clause(_, End, Last),
    \+ \+ ( clause(Module:Goal, _, Ref),
            \+ memberchk(Ref, Refs),
            nth_clause(_, Number, Ref),
            Number < End
          ).
meets_other_clause(_) =>
    fail.

users_causes(Site, Causes) :-
    get_dict(causes, Site, Found),
    exclude(is_chr_cause, Found, Kept),
    maplist(titled_cause, Kept, Causes).

titled_cause(cause(Reason, Predicate, File, Line), cause(Reason, Name, File, Line)) :-
    titled(Predicate, Name).

titled(Predicate, Name) :-
    (   Predicate = StandIn:Indicator,
        stands_for(StandIn, Module, Title, _)
    ->  (   Title == none
        ->  Name = Module:Indicator
        ;   Name = Title
        )
    ;   Name = Predicate
    ).
