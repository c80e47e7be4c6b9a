:- module(sto_report_json,
          [ write_json_report/1,        % +Report
            write_sarif_report/2        % +Report, +Version
          ]).
:- if(exists_source(library(json))).
:- use_module(library(json), [json_write_dict/3]).
:- else.
:- use_module(library(http/json), [json_write_dict/3]).
:- endif.
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module(finding, [finding_kind/2]).
:- use_module(text, [finding_details/2]).
:- use_module(words, [replaced/3]).
:- autoload(library(uri), [uri_encoded/3]).

/** <module> Reports for programs: JSON and SARIF 2.1.0
*/

%!  write_json_report(+Report:dict) is det.

write_json_report(Report) :-
    del_dict(calls, Report, _, Shown),
    write_json(Shown).

% The writer takes the atoms `true`, `false` and `null` for constants, and a file may be so named.
write_json(Dict) :-
    with_strings(Dict, Plain),
    json_write_dict(user_output, Plain, [width(100), step(2), tab(1000)]),
    nl(user_output).

with_strings(@(Constant), Plain) => Plain = Constant.
with_strings(Term, Plain), is_dict(Term) =>
    dict_pairs(Term, _, Pairs),
    maplist(value_with_strings, Pairs, Converted),
    dict_pairs(Plain, _, Converted).
with_strings(Term, Plain), is_list(Term) => maplist(with_strings, Term, Plain).
with_strings(Term, Plain), atom(Term) => atom_string(Term, Plain).
with_strings(Term, Plain) => Plain = Term.

value_with_strings(Key-Value, Key-Plain) :-
    with_strings(Value, Plain).

%!  write_sarif_report(+Report:dict, +Version:atom) is det.
%
%   A relative file name stays relative, to the root of the sources.

write_sarif_report(Report, Version) :-
    _{findings:Findings, problems:Problems, files:Files, summary:Summary} :< Report,
    findall(Kind, finding_kind(Kind, _), Kinds),
    maplist(rule, Kinds, Rules),
    maplist(result(Kinds), Findings, Results),
    maplist(notification, Problems, Notifications),
    (   Problems == []
    ->  Success = true
    ;   Success = false
    ),
    Run = _{tool:_{driver:_{name:sto, version:Version, rules:Rules}},
            invocations:[_{executionSuccessful: @(Success),
                           toolExecutionNotifications:Notifications}],
            columnKind:unicodeCodePoints,
            results:Results,
            properties:_{files:Files, summary:Summary}},
    write_json(_{'$schema':"https://json.schemastore.org/sarif-2.1.0.json",
                 version:"2.1.0",
                 runs:[Run]}).

rule(Kind, _{id:Kind, name:Kind, shortDescription:_{text:Text}, fullDescription:_{text:Text},
             help:_{text:Help}, defaultConfiguration:_{level:warning}}) :-
    finding_kind(Kind, Text),
    !,
    Help = "Unify with unify_with_occurs_check/2, or put :- sound_unification. in the file. \c
            If the cyclic term is wanted, declare :- accept_cycles(Name/Arity).".

result(Kinds, Finding,
       _{ruleId:Kind, ruleIndex:Index, level:Severity, message:_{text:Text}, locations:Locations,
         partialFingerprints:_{'stoSite/v1':Fingerprint}, properties:Properties}) :-
    _{ kind:Kind, severity:Severity, message:Message, predicate:Predicate, fingerprint:Fingerprint
     } :< Finding,
    findall(Key-Value,
            ( member(Key, [certainty, variables, path, evidence, query, causes]),
              get_dict(Key, Finding, Value)
            ),
            Pairs),
    dict_pairs(Properties, _, Pairs),
    once(nth0(Index, Kinds, Kind)),
    finding_details(Finding, Details),
    atomic_list_concat([Message|Details], '\n', Whole),
    message_string(Whole, Text),
    physical_location(Finding, Physical),
    Locations = [_{physicalLocation:Physical,
                   logicalLocations:[_{fullyQualifiedName:Predicate, kind:function}]}].

notification(Problem, _{level:error, message:_{text:Text}, locations:Locations}) :-
    get_dict(message, Problem, Message),
    message_string(Message, Text),
    findall(_{physicalLocation:Physical}, physical_location(Problem, Physical), Locations).

% In a message, brackets make a link and braces a placeholder.
message_string(Message, Text) :-
    foldl(replaced, ['['-'\\[', ']'-'\\]', '{'-'{{', '}'-'}}'], Message, Text).

physical_location(Where, _{artifactLocation:Artifact, region:Region}) :-
    get_dict(file, Where, File),
    atomic_list_concat(Names, /, File),
    maplist(uri_encoded(segment), Names, Segments),
    atomic_list_concat(Segments, /, Path),
    (   Names = [''|_]
    ->  atom_concat('file://', Path, Uri),
        Artifact = _{uri:Uri}
    ;   Artifact = _{uri:Path, uriBaseId:"%SRCROOT%"}
    ),
    findall(Name-Value, (region_key(Key, Name), get_dict(Key, Where, Value)), Pairs),
    put_dict(Pairs, _{startLine:1}, Region).

region_key(line, startLine).
region_key(column, startColumn).
region_key(end_line, endLine).
region_key(end_column, endColumn).
