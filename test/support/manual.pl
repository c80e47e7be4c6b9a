:- module(sto_test_manual,
          [ page_examples/2,            % +Markdown, -Examples
            same_output/2               % +Expected, +Actual
          ]).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(dcg/basics), [string//1]).
:- use_module(library(lists), [append/2, append/3, last/2, member/2, nth1/3]).

/** <module> The examples in a page of the manual

  - A `prolog` block that starts with `?- ` is a transcript of the toplevel.
  - Any other `prolog` block is a program. A first line such as `% name.pl` names its file.
  - A `console` block is a transcript of the shell, whose commands follow `$ `.

In a transcript, `...` stands for any text. Layout and the names of anonymous variables are free,
and a backtrace may be left out.
*/

%!  page_examples(+Markdown:string, -Examples:list(pair)) is det.
%
%   Examples has Line-Example, where Example is program(File, Text), query(Text, Expected) or
%   command(Text, Expected).

page_examples(Markdown, Examples) :-
    split_string(Markdown, "\n", "", Texts),
    findall(Number-Text, nth1(Number, Texts, Text), Lines),
    phrase(blocks(Groups), Lines),
    append(Groups, Examples).

blocks([Examples|Groups]) -->
    [_-Fence], { split_string(Fence, "", " ", [Bare]), string_concat("```", Language, Bare) },
    !,
    string(Lines), [_-End], { split_string(End, "", " ", ["```"]) },
    !,
    { block_examples(Language, Lines, Examples) },
    blocks(Groups).
blocks(Groups) --> [_], !, blocks(Groups).
blocks([]) --> [].

block_examples("prolog", Lines, Examples), phrase(prompted("?- ", _, _), Lines, _) =>
    phrase(transcript("?- ", Examples), Lines).
block_examples("prolog", [Number-First|Lines], Examples) =>
    (   split_string(First, " ", ":", ["%", File|_]),
        file_name_extension(_, pl, File)
    ->  true
    ;   format(string(File), "example~d.pl", [Number])
    ),
    joined([Number-First|Lines], Text),
    Examples = [Number-program(File, Text)].
block_examples("console", Lines, Examples) =>
    phrase(transcript("$ ", Examples), Lines).
block_examples(_, _, Examples) =>
    Examples = [].

transcript(Prompt, [Number-Example|Examples]) -->
    prompted(Prompt, Number, First),
    string(More), { last([Number-First|More], _-Last), ends_input(Prompt, Last) },
    string(Output), ends_output(Prompt),
    !,
    { joined([Number-First|More], Input),
      joined(Output, Expected),
      example(Prompt, Input, Expected, Example)
    },
    transcript(Prompt, Examples).
transcript(_, []) --> [].

prompted(Prompt, Number, Text) -->
    [Number-Line], { split_string(Line, "", " ", [Bare]), string_concat(Prompt, Text, Bare) }.

ends_input("?- ", Line) :-
    split_string(Line, "%", " ", Parts),
    (Parts = [Code|_] ; last(Parts, Code)),
    string_concat(_, ".", Code).
ends_input("$ ", Line) :-
    \+ string_concat(_, "\\", Line).

ends_output(Prompt) --> \+ \+ prompted(Prompt, _, _).
ends_output(_) --> \+ [_].

example("?- ", Input, Expected, query(Input, Expected)).
example("$ ", Input, Expected, command(Input, Expected)).

joined(Lines, Text) :-
    with_output_to(string(Text), forall(nth1(_, Lines, _-Line), writeln(Line))).

%!  same_output(+Expected:string, +Actual:string) is semidet.

same_output(Expected, Actual) :-
    essence(Expected, Pattern),
    essence(Actual, Codes),
    once(matches(Pattern, Codes)).

essence(Text, Essence) :-
    split_string(Text, "\n", " ", Lines),
    phrase(significant(Lines), Codes),
    anonymised([0' |Codes], Anonymous),
    exclude([Code]>>code_type(Code, space), Anonymous, Essence).

% A terminal echoes the key that follows an answer, and a pipe does not.
significant([]) --> [].
significant(["ERROR: In:"|_]) --> !.
significant([Line|Lines]) -->
    { member(Key, [" ;", " .", ""]), string_concat(Bare, Key, Line) },
    !,
    { string_codes(Bare, Codes) },
    string(Codes), "\n",
    significant(Lines).

anonymised([], []).
anonymised([Code|Codes], [Code|Rest]) :-
    (   \+ code_type(Code, csym),
        Codes = [0'_|Name],
        append(_, [Next|After], Name),
        \+ code_type(Next, csym)
    ->  Rest = [0'_|More],
        anonymised([Next|After], More)
    ;   anonymised(Codes, Rest)
    ).

matches([], []).
matches([0'., 0'., 0'.|Pattern], Codes) :-
    !,
    append(_, Rest, Codes),
    matches(Pattern, Rest).
matches([Code|Pattern], [Code|Codes]) :-
    matches(Pattern, Codes).
