:- module(sto_coverage_rules,
          [ instrument/2,               % +Root, +Scratch
            rule_coverage/2             % +Scratch, -Rules
          ]).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(filesex), [copy_file/2, directory_file_path/3]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(readutil), [read_file_to_string/3, read_file_to_terms/3]).
:- use_module('../library_text', [library_sources/2]).
:- use_module('../source_files', [write_file/3]).

/** <module> Clause coverage of a library, over all processes that load it

SWI-Prolog's own coverage tool sees one process, and most tests of the command start others. So a
copy of the library gets a call of probe.pl at the start of each rule's body. No line moves. Facts
are not counted: most are rows of a table.

From the shell: `-- instrument ROOT SCRATCH`, or `-- report SCRATCH`.
*/

main :-
    current_prolog_flag(argv, Arguments),
    (   Arguments = [instrument, Root, Scratch]
    ->  instrument(Root, Scratch)
    ;   Arguments = [report, Scratch],
        rule_coverage(Scratch, Rules),
        forall(member(rule(File, Line, Runs), Rules), format("~w ~d ~d~n", [File, Line, Runs]))
    ).

%!  instrument(+Root:atom, +Scratch:atom) is det.
%
%   Rewrites the module files below Root. The folder Scratch gets the probe and its notes. Both
%   paths are absolute.

instrument(Root, Scratch) :-
    module_property(sto_coverage_rules, file(Here)),
    absolute_file_name('probe.pl', Original, [relative_to(Here)]),
    directory_file_path(Scratch, 'probe.pl', Probe),
    copy_file(Original, Probe),
    library_sources(Root, Sources),
    foldl(instrument_file(Root, Probe), Sources, Rules, 0, _),
    append(Rules, All),
    with_output_to(string(Text), forall(member(Rule, All), format("~q.~n", [Rule]))),
    forall(member(Name-Content, [rules-Text, entered-""]),
           ( directory_file_path(Scratch, Name, File), write_file(File, [], Content) )).

instrument_file(Root, Probe, source(File, [_-Header|Terms]), Rules, Count0, Count) :-
    directory_file_path(Root, File, Path),
    read_file_to_string(Path, Text, [encoding(utf8)]),
    findall(Rule, ( member(Term-Positions, Terms), rule_text(Term, Positions, Rule) ), Texts),
    foldl(numbered_rule(File, Text), Texts, Probed, Count0, Count),
    findall(Rule, member(Rule-_, Probed), Rules),
    findall(Insertion, ( member(_-Own, Probed), member(Insertion, Own) ), Insertions),
    extent(Header, _, HeaderEnd),
    format(string(Import), ". :- use_module(~q, [])", [Probe]),
    with_output_to(string(Rewritten), write_with([HeaderEnd-Import|Insertions], Text, 0)),
    write_file(Path, [], Rewritten).

rule_text(Term, term_position(Start, _, _, _, [_, Body]), text(Start, Body, Call)) :-
    functor(Term, Neck, 2),
    memberchk(Neck-Call, [(:-)-"~w, (", (=>)-"~w, (", (-->)-"{~w}, ("]).

numbered_rule(File, Text, text(Start, Body, Call), rule(Number, File, Line)-Insertions, Last,
              Number) :-
    Number is Last + 1,
    sub_string(Text, 0, Start, _, Before),
    split_string(Before, "\n", "", Lines),
    length(Lines, Line),
    extent(Body, From, To),
    format(string(Opening), Call, [sto_coverage_probe:enter(Number)]),
    Insertions = [From-Opening, To-")"].

extent(Positions, From, To) :-
    Positions =.. [_, From, To|_].

write_with([], Text, From) :-
    sub_string(Text, From, _, 0, Rest),
    write(Rest).
write_with([At-Inserted|Insertions], Text, From) :-
    Length is At - From,
    sub_string(Text, From, Length, _, Piece),
    format("~w~w", [Piece, Inserted]),
    write_with(Insertions, Text, At).

%!  rule_coverage(+Scratch:atom, -Rules:list) is det.
%
%   Rules has rule(File, Line, Runs) for each rule. Runs is 1 if its body was entered, and else 0.

rule_coverage(Scratch, Rules) :-
    noted(Scratch, rules, All),
    noted(Scratch, entered, Numbers),
    setof(Number-1, member(Number, [0|Numbers]), Pairs),
    list_to_assoc(Pairs, Entered),
    findall(rule(File, Line, Runs),
            ( member(rule(Number, File, Line), All),
              ( get_assoc(Number, Entered, Found) -> Runs = Found ; Runs = 0 )
            ),
            Rules).

noted(Scratch, Name, Terms) :-
    directory_file_path(Scratch, Name, File),
    read_file_to_terms(File, Terms, []).
