:- module(sto_report_ranking,
          [ sorted_findings/2,          % +Findings, -Sorted
            finding_place/2,            % +Finding, -Place
            reaches_level/2,            % +Level, +Finding
            evidence_counts/2,          % +Findings, -Counts
            ranked_findings/3           % +Findings, -Single, -Groups
          ]).
:- use_module(library(apply), [include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, min_member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_values/2]).

/** <module> The order of findings: by place for programs, and by evidence for people
*/

%!  sorted_findings(+Findings:list(dict), -Sorted:list(dict)) is det.
%
%   Sorted by place, with one finding of a kind for each: the strongest, by its shortest path.

sorted_findings(Findings, Sorted) :-
    map_list_to_pairs(weakness, Findings, Weighed),
    msort(Weighed, Ranked),
    pairs_values(Ranked, StrongestFirst),
    map_list_to_pairs(finding_place, StrongestFirst, Placed),
    sort(1, @<, Placed, Distinct),
    pairs_values(Distinct, Sorted).

% The names of the three kinds of evidence, and of the two severities, sort from strong to weak.
weakness(Finding, weakness(Evidence, Severity, Length)) :-
    _{evidence:Evidence, severity:Severity, path:Path} :< Finding,
    length(Path, Length).

%!  finding_place(+Finding:dict, -Place) is det.
%
%   Two findings with the same Place are about the same site.

finding_place(Finding, Place-Kind) :-
    _{kind:Kind, predicate:Name, clause:Number, message:Message} :< Finding,
    findall(Value, (member(Key, [file, line, column]), get_dict(Key, Finding, Value)), Known),
    (   Known = [_, _, _]
    ->  Place = Known
    ;   append(Known, [Name, Number, Message], Place)
    ).

%!  reaches_level(+Level:oneof([confirmed, possible, all]), +Finding:dict) is semidet.

reaches_level(all, _).
reaches_level(possible, Finding) :- \+ has_evidence(unseen, Finding).
reaches_level(confirmed, Finding) :- has_evidence(confirmed, Finding).

has_evidence(Evidence, Finding) :-
    get_dict(evidence, Finding, Evidence).

%!  evidence_counts(+Findings:list(dict), -Counts:dict) is det.
%
%   Counts has the keys `confirmed`, `possible` and `unseen`.

evidence_counts(Findings, Counts) :-
    findall(Evidence-Count,
            ( member(Evidence, [confirmed, possible, unseen]),
              include(has_evidence(Evidence), Findings, Some),
              length(Some, Count)
            ),
            Pairs),
    dict_pairs(Counts, counts, Pairs).

%!  ranked_findings(+Findings:list(dict), -Single:list(dict), -Groups:list(pair)) is det.
%
%   Single has the errors and the confirmed findings, and then the possible ones. Groups has
%   Cause-Findings for the unseen warnings, each under its likeliest cause, the largest group first.

ranked_findings(Findings, Single, Groups) :-
    partition(is_proved, Findings, Proved, Doubts),
    partition(has_evidence(unseen), Doubts, Unseen, Possible),
    append(Proved, Possible, Single),
    map_list_to_pairs(cause_key, Unseen, Keyed),
    keysort(Keyed, Sorted),
    group_pairs_by_key(Sorted, ByCause),
    maplist(sized_group, ByCause, Sized),
    sort(1, @>=, Sized, LargestFirst),
    pairs_values(LargestFirst, Groups).

is_proved(Finding) :-
    (   get_dict(severity, Finding, error)
    ->  true
    ;   has_evidence(confirmed, Finding)
    ).

cause_key(Finding, Message) :-
    get_dict(causes, Finding, [Cause|_]),
    get_dict(message, Cause, Message).

% Where the same cause stands in several places, the first is shown.
sized_group(_-Findings, Size-(Cause-Findings)) :-
    findall(Each, (member(Finding, Findings), get_dict(causes, Finding, [Each|_])), Causes),
    (   findall(File-Line-Each, (member(Each, Causes), _{file:File, line:Line} :< Each), Placed),
        min_member(_-Cause, Placed)
    ->  true
    ;   Causes = [Cause|_]
    ),
    length(Findings, Size).
