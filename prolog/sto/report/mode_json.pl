:- module(sto_report_mode_json,
          [ write_mode_json/1           % +Report
          ]).
:- if(exists_source(library(json))).
:- use_module(library(json), [json_write_dict/3]).
:- else.
:- use_module(library(http/json), [json_write_dict/3]).
:- endif.
:- use_module(library(apply), [maplist/3]).
:- use_module(finding, [qualified_text/2]).
:- use_module(violation, [mode_text/2]).

/** <module> What `sto modes --format=json` prints
*/

%!  write_mode_json(+Report:dict) is det.
%
%   Report is as for write_mode_report/2.

write_mode_json(Report) :-
    _{files:Files, problems:Problems} :< Report,
    maplist(file_object, Files, Objects),
    maplist(with_file_name, Problems, Named),
    json_write_dict(user_output, _{files:Objects, problems:Named},
                    [width(100), step(2), tab(1000)]),
    nl(user_output).

% The writer takes the atoms `true`, `false` and `null` for constants, and a file may be so named.
with_file_name(Dict, Named) :-
    (   get_dict(file, Dict, File)
    ->  atom_string(File, Name),
        put_dict(file, Dict, Name, Named)
    ;   Named = Dict
    ).

file_object(File, _{file:Name, rows:Objects, findings:Named}) :-
    _{file:Path, rows:Rows, findings:Findings} :< File,
    atom_string(Path, Name),
    maplist(row_object, Rows, Objects),
    maplist(with_file_name, Findings, Named).

row_object(Row, Object) :-
    _{predicate:Predicate, mode:Mode, origin:Origin, properties:Held, refuted:Refuted, proof:Proof}
        :< Row,
    qualified_text(Predicate, Indicator),
    (   Origin == none
    ->  ModeText = null
    ;   mode_text(Mode, ModeText)
    ),
    Plain = _{predicate:Indicator, mode:ModeText, origin:Origin, properties:Held, refuted:Refuted,
              proof:Proof},
    (   get_dict(violation, Row, Violation)
    ->  violation_object(Violation, Why),
        put_dict(violation, Plain, Why, Object)
    ;   Object = Plain
    ).

violation_object(Violation, Object) :-
    get_dict(mode, Violation, Mode),
    mode_text(Mode, ModeText),
    with_file_name(Violation, Named),
    put_dict(mode, Named, ModeText, Object).
