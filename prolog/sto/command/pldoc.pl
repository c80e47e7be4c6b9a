:- module(sto_command_pldoc,
          [ documented_modes/3          % +File, +Module, -Headers
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pldoc/doc_modes), [compile_mode/2, process_modes/6]).
:- use_module('../base/goals', [goal_arguments/2, goal_key/3, plain_goal/4]).
:- use_module('../base/record').
:- use_module('../source/text', [file_text/4, text_lines/3]).

/** <module> The modes that PlDoc comments state

PlDoc's own parser reads the headers. This module only finds them, and cuts them apart so that each
has its line and one fault does not hide the next header.
*/

%   A line of a comment that may hold a header, without its mark. Style is `strict` for `%!`. It is
%   `lenient` for `%%` and for the first paragraph of a structured block comment, which often hold
%   plain text.

:- record(line(number:positive_integer, style:oneof([strict, lenient]), text:string)).

%!  documented_modes(+File:atom, +Module:atom, -Headers:list(pair)) is det.
%
%   Headers has Line-Header for each header that a PlDoc comment of File starts with. Header is
%   `unreadable` or mode(Module:Mode). In Mode, `+` stands for PlDoc's `+` and `++`, `-` for `-` and
%   `--`, and `?` for all else, as for the two lists of a non-terminal.

documented_modes(File, Module, Headers) :-
    file_text(File, _, _, Text),
    text_lines(Text, Lines, _),
    phrase(marked_lines(Lines, 1, code), Marked),
    Refusal = (user:thread_message_hook(pldoc(_), _, _) :- throw(unreadable)),
    setup_call_cleanup(asserta(Refusal, Hook),
                       phrase(headers(Marked, Module), Headers),
                       erase(Hook)).

% Place is `opening` or `paragraph` before and in the first paragraph of a block, and else `code`.
marked_lines([], _, _) --> [].
marked_lines([Line|Lines], Number, Place0) -->
    (   { Place0 \== code }
    ->  block_line(Line, Number, Place0, Place)
    ;   { after_mark("/**", Line, Text) }
    ->  block_line(Text, Number, opening, Place)
    ;   { Place = code },
        percent_line(Line, Number)
    ),
    { Next is Number + 1 },
    marked_lines(Lines, Next, Place).

percent_line(Line, Number) -->
    (   { member(Mark-Style, ["%!"-strict, "%%"-lenient]),
          after_mark(Mark, Line, Text),
          \+ split_string(Text, "", " \t\r%", [""])
        }
    ->  [#line{number:Number, style:Style, text:Text}]
    ;   []
    ).

block_line(Line, Number, Place0, Place) -->
    { (   once(sub_string(Line, Length, _, _, "*/"))
      ->  sub_string(Line, 0, Length, _, Inside),
          Place = code
      ;   Inside = Line
      ),
      split_string(Inside, "", " \t\r*", [Text])
    },
    (   { Text \== "" }
    ->  [#line{number:Number, style:lenient, text:Text}],
        { ignore(Place = paragraph) }
    ;   { Place0 == opening -> ignore(Place = opening) ; Place = code }
    ).

after_mark(Mark, Line, Text) :-
    string_concat(Mark, Text, Line),
    \+ ( string_code(1, Text, First), \+ code_type(First, space) ).

headers([], _) --> [].
headers([First|Marked], Module) -->
    { First = #line{number:Number, style:Style},
      header_text(First, Module, Marked, Text, Rest)
    },
    (   { \+ is_meant_as_header(Style, Text) }
    ->  []
    ;   { read_header(Text, Module, Modes) }
    ->  { findall(Number-mode(Mode), member(Mode, Modes), Headers) },
        Headers
    ;   [Number-unreadable]
    ),
    headers(Rest, Module).

% A lenient header has a name and a bracket, and then the mark of a mode or a word after `is`.
is_meant_as_header(strict, _).
is_meant_as_header(lenient, Text) :-
    normalize_space(string(Plain), Text),
    once(sub_string(Plain, Before, _, _, "(")),
    sub_string(Plain, 0, Before, _, Name),
    Name \== "",
    \+ sub_string(Name, _, _, _, " "),
    (   member(Opening, ["(", ",", ", "]),
        member(Direction, ["+", "-", "?", "@", ":"]),
        string_concat(Opening, Direction, Start),
        sub_string(Plain, _, _, _, Start)
    ;   split_string(Plain, " ", "", Words),
        append(_, [Head, "is", _], Words),
        member(End, [")", ")//"]),
        string_concat(_, End, Head)
    ),
    !.

% A header goes on until a full stop, until it is whole without one, or to the end of its block.
header_text(#line{number:Number, style:Style, text:Start}, Module, Marked, Text, Rest) :-
    (   Marked = [#line{number:Next, style:Style, text:More}|Later],
        Next =:= Number + 1,
        \+ has_full_stop(Start),
        is_meant_as_header(Style, Start),
        (   read_header(Start, Module, _)
        ->  normalize_space(string(Words), More),
            string_concat("is ", _, Words)
        ;   true
        )
    ->  atomics_to_string([Start, "\n", More], Longer),
        header_text(#line{number:Next, style:Style, text:Longer}, Module, Later, Text, Rest)
    ;   Text = Start,
        Rest = Marked
    ).

has_full_stop(Text) :-
    split_string(Text, "", " \t\r", [Bare]),
    string_concat(Before, ".", Bare),
    \+ string_concat(_, ".", Before).

% The parser reports a term that is no mode with a message, which the hook above turns into a ball.
read_header(Text, Module, Modes) :-
    string_codes(Text, Codes),
    catch(( once(process_modes([1-[0'!, 0'\s|Codes]], Module, header:1, Declarations, _, _)),
            maplist(compile_mode, Declarations, Compiled)
          ),
          Ball,
          ( \+ is_unreadable(Ball), throw(Ball) )),
    Compiled \== [],
    maplist(plain_mode(Module), Compiled, Modes).

is_unreadable(unreadable).
is_unreadable(error(Formal, _)) :- Formal \= resource_error(_).

plain_mode(Context, mode(Qualified, _), Module:Mode) :-
    plain_goal(Context, Qualified, Module, Head),
    goal_key(Head, Name, _),
    goal_arguments(Head, Arguments),
    maplist(direction, Arguments, Directions),
    Mode =.. [Name|Directions].

direction(...(Argument), Direction) => direction(Argument, Direction).
direction(+(_), Direction) => Direction = (+).
direction(++(_), Direction) => Direction = (+).
direction(-(_), Direction) => Direction = (-).
direction(--(_), Direction) => Direction = (-).
direction(_, Direction) => Direction = (?).
