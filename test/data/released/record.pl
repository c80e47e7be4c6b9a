% Makes the stored forms of program.pl. They stand for what users have on disk, so they are made again
% only if program.pl changes: by commit 13161c6, on SWI-Prolog 9.0.4, in a copy of this folder at
% /tmp/sto, since both forms hold the path. For ON_CYCLE = fail and error:
%
%     swipl -p library=RELEASE/prolog -g "record(ON_CYCLE)" -t halt record.pl
%
% This writes ON_CYCLE.qlf-90004, and ON_CYCLE.terms with the terms that went into that file.

:- use_module(library(sto)).
:- use_module(library(listing), [portray_clause/2]).
:- use_module(library(readutil), [read_file_to_string/3]).

:- dynamic recording/2.

record(OnCycle) :-
    read_file_to_string('program.pl', Text, []),
    atomic_list_concat([Before, After], 'on_cycle(fail)', Text),
    absolute_file_name('stored.pl', Source),
    setup_call_cleanup(open(Source, write, Copy),
                       format(Copy, "~won_cycle(~w)~w", [Before, OnCycle, After]),
                       close(Copy)),
    file_name_extension(OnCycle, terms, Terms),
    setup_call_cleanup(( open(Terms, write, Out), assertz(recording(Source, Out)) ),
                       qcompile(Source),
                       close(Out)),
    file_name_extension(OnCycle, 'qlf-90004', Compiled),
    rename_file('stored.qlf', Compiled),
    delete_file(Source).

user:term_expansion(Term, _) :-
    prolog_load_context(source, Source),
    recording(Source, Out),
    \+ memberchk(Term, [begin_of_file, end_of_file]),
    (   Term \= (:- table(_)),
        system:term_expansion(Term, Expanded)
    ->  true
    ;   Expanded = Term
    ),
    forall(( is_list(Expanded) -> member(Each, Expanded) ; Each = Expanded ), portray_clause(Out, Each)),
    fail.
