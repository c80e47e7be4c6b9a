:- module(sto_report_fingerprints,
          [ site_identity/2,            % +Site, -Identity
            with_fingerprints/2,        % +Findings0, -Findings
            new_findings/3              % +Findings, +Baseline, -New
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- autoload(library(sha), [hash_atom/2, sha_hash/3]).

/** <module> Telling a finding again after its file has changed

A _fingerprint_ is made of the file's path, the predicate, the kind, and the head of the clause with
the goal at fault, as terms. So it survives new lines, layout, comments, new names for variables,
and changes to other goals and clauses. Findings that agree in all of these are numbered in their
order.
*/

%!  site_identity(+Site:dict, -Identity:string) is det.
%
%   Identity is the part of a fingerprint that needs the loaded program. The head of a test is left
%   out, since plunit puts the line into it.

site_identity(Site, Identity) :-
    _{goal:Qualified, predicate:Predicate} :< Site,
    strip_module(Qualified, _, Goal),
    (   Predicate = _:_,
        get_dict(source, Site, source(_, Clause, _))
    ->  arg(1, Clause, Head)
    ;   Head = none
    ),
    copy_term_nat(Head-Goal, Copy),
    numbervars(Copy, 0, _),
    format(string(Identity), "~W",
           [Copy, [quoted(true), numbervars(true), ignore_ops(true), max_depth(16)]]).

%!  with_fingerprints(+Findings0:list(dict), -Findings:list(dict)) is det.
%
%   The key `fingerprint` takes the place of `identity`. Findings0 is in the order of the source.

with_fingerprints(Findings0, Findings) :-
    empty_assoc(Counts),
    foldl(with_fingerprint, Findings0, Findings, Counts, _).

with_fingerprint(Finding0, Finding, Counts0, Counts) :-
    del_dict(identity, Finding0, Identity, Plain),
    _{file:File, predicate:Predicate, kind:Kind} :< Plain,
    atomic_list_concat([File, Predicate, Kind, Identity], '\n', Text),
    sha_hash(Text, Bytes, [encoding(utf8)]),
    hash_atom(Bytes, Digits),
    sub_atom(Digits, 0, 16, _, Hash),
    numbered(Hash, Hash-Number, Counts0, Counts),
    format(string(Fingerprint), "~w:~d", [Hash, Number]),
    put_dict(fingerprint, Plain, Fingerprint, Finding).

numbered(Key, Key-Number, Counts0, Counts) :-
    (   get_assoc(Key, Counts0, Before)
    ->  Number is Before + 1
    ;   Number = 1
    ),
    put_assoc(Key, Counts0, Number, Counts).

%!  new_findings(+Findings:list(dict), +Baseline:list(dict), -New:list(dict)) is det.
%
%   New has the Findings that Baseline lacks. Each finding of Baseline accounts for one at most. Two
%   findings are matched by their hash and the text of their line, else by their hash alone. A
%   report without fingerprints is matched by file, predicate, kind and the text of the line.

new_findings(Findings, Baseline, New) :-
    unmatched([hash, line], Findings, Baseline, Findings1, Baseline1),
    unmatched([hash], Findings1, Baseline1, Findings2, Baseline2),
    findall(Old, (member(Old, Baseline2), \+ get_dict(fingerprint, Old, _)), Unmarked),
    unmatched([file, predicate, kind, line], Findings2, Unmarked, New, _).

unmatched(Features, Findings, Baseline, OtherFindings, OtherBaseline) :-
    numbered_keys(Features, Findings, Keys),
    numbered_keys(Features, Baseline, OldKeys),
    without_keys(Findings, Keys, OldKeys, OtherFindings),
    without_keys(Baseline, OldKeys, Keys, OtherBaseline).

numbered_keys(Features, Findings, Keys) :-
    maplist(features(Features), Findings, Plain),
    empty_assoc(Counts),
    foldl(numbered, Plain, Keys, Counts, _).

without_keys(Findings, Keys, Unwanted, Kept) :-
    pairs_keys_values(Marked, Unwanted, Unwanted),
    list_to_assoc(Marked, Set),
    pairs_keys_values(Pairs, Keys, Findings),
    findall(Finding, (member(Key-Finding, Pairs), \+ get_assoc(Key, Set, _)), Kept).

features(Features, Finding, Values) :-
    maplist(feature(Finding), Features, Values).

feature(Finding, hash, Hash) =>
    text_at(fingerprint, Finding, Fingerprint),
    split_string(Fingerprint, ":", "", [Hash|_]).
feature(Finding, line, Line) =>
    text_at(source_line, Finding, Text),
    normalize_space(string(Line), Text).
feature(Finding, Key, Text) =>
    text_at(Key, Finding, Text).

text_at(Key, Finding, Text) :-
    (   get_dict(Key, Finding, Value)
    ->  format(string(Text), "~w", [Value])
    ;   Text = ""
    ).
