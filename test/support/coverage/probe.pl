:- module(sto_coverage_probe, []).
:- set_module(base(system)).

/** <module> Notes which rules have run

A rule's number is written to a file the first time that the rule runs, and not at halt. So the
rules of a child process count too, even if it is killed. The file is `entered`, beside this one.
*/

:- public enter/1.
:- dynamic entered/1.

enter(Number) :-
    (   entered(Number)
    ->  true
    ;   assertz(entered(Number)),
        module_property(sto_coverage_probe, file(Probe)),
        file_directory_name(Probe, Folder),
        atom_concat(Folder, '/entered', Log),
        setup_call_cleanup(open(Log, append, Out), format(Out, "~d.~n", [Number]), close(Out))
    ).
