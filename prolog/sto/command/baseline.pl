:- module(sto_command_baseline,
          [ read_baseline/2             % +Path, -Findings
          ]).
:- if(exists_source(library(json))).
:- use_module(library(json), [json_read_dict/3]).
:- else.
:- use_module(library(http/json), [json_read_dict/3]).
:- endif.
:- use_module(library(apply), [maplist/2]).

/** <module> Reading the report that --baseline names
*/

%!  read_baseline(+Path:atom, -Findings:list(dict)) is det.
%
%   @throws sto_command(Cause) unless Path holds a report of `sto check --format=json`.

read_baseline(Path, Findings) :-
    (   access_file(Path, exist),
        \+ exists_directory(Path)
    ->  true
    ;   throw(sto_command(at(Path, no_such_file)))
    ),
    (   setup_call_cleanup(open(Path, read, In, [encoding(utf8), bom(true)]),
                           catch(json_read_dict(In, Report, []), error(_, _), fail),
                           close(In)),
        is_dict(Report),
        get_dict(findings, Report, Findings),
        is_list(Findings),
        maplist(is_dict, Findings)
    ->  true
    ;   throw(sto_command(at(Path, no_report)))
    ).
