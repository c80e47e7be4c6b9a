:- module(sto_source_text,
          [ file_text/4,                % +File, -Encoding, -HasBom, -Text
            file_bytes/2,               % +File, -Bytes
            with_file_text/3,           % +File, +Text, :Goal
            text_lines/3,               % +Text, -Lines, -Ends
            split_text/3,               % +Text, +Separator, -Pieces
            with_line_feeds/2           % +Text, -Plain
          ]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [member/2]).

/** <module> The characters of a source file

The one place that decides how a file's bytes are read. It does not depend on the locale.
*/

:- meta_predicate
    with_file_text(+, +, 0),
    with_counter(-, 0).

:- thread_local draft/2.

%!  file_text(+File, -Encoding:atom, -HasBom:boolean, -Text:string) is det.
%
%   Text is all of File but its byte-order mark, with its line ends as they are. The first of these
%   decides the encoding: a byte-order mark, the zero bytes of UTF-16, an encoding/1 directive at
%   the start of a line, bytes that are valid UTF-8. Any other file is taken for Latin-1, which
%   loses no byte.

file_text(File, utf8, false, Text) :-
    draft(File, Draft),
    !,
    Text = Draft.
file_text(File, Encoding, HasBom, Text) :-
    file_bytes(File, Bytes),
    bytes_encoding(Bytes, Encoding, HasBom),
    (   HasBom == false,
        \+ memberchk(Encoding, [utf16le, utf16be]),
        is_ascii(Bytes)
    ->  Text = Bytes
    ;   read_whole(File, [encoding(Encoding), bom(false)], Marked),
        (   HasBom == true
        ->  sub_string(Marked, 1, _, 0, Text)
        ;   Text = Marked
        )
    ).

%!  file_bytes(+File, -Bytes:string) is det.
%
%   Bytes has one character for each byte of File.

file_bytes(File, Bytes) :-
    read_whole(File, [encoding(octet), bom(false)], Bytes).

%!  with_file_text(+File, +Text:string, :Goal) is semidet.
%
%   Runs Goal as if File held Text, so that an edit can be tried before it is saved.

with_file_text(File, Text, Goal) :-
    setup_call_cleanup(asserta(draft(File, Text), Ref), once(Goal), erase(Ref)).

read_whole(File, Options, Text) :-
    setup_call_cleanup(open(File, read, In, Options),
                       ( set_stream(In, newline(posix)),
                         read_string(In, _, Text)
                       ),
                       close(In)).

bytes_encoding(Bytes, Encoding, HasBom) :-
    findall(Byte, (between(1, 3, Index), string_code(Index, Bytes, Byte)), Start),
    (   byte_order_mark(Start, Marked)
    ->  Encoding = Marked,
        HasBom = true
    ;   HasBom = false,
        unmarked_encoding(Start, Bytes, Encoding)
    ).

byte_order_mark([0xEF, 0xBB, 0xBF], utf8).
byte_order_mark([0xFF, 0xFE|_], utf16le).
byte_order_mark([0xFE, 0xFF|_], utf16be).

unmarked_encoding([_, 0|_], _, Encoding) => Encoding = utf16le.
unmarked_encoding([0, _|_], _, Encoding) => Encoding = utf16be.
unmarked_encoding(_, Bytes, Encoding), is_ascii(Bytes) => Encoding = utf8.
unmarked_encoding(_, Bytes, Encoding) =>
    split_string(Bytes, "\n", "", Lines),
    (   \+ (member(Line, Lines), declares_latin_1(Line)),
        with_counter(Out, forall(member(Line, Lines), (is_ascii(Out, Line) ; is_utf8(Line))))
    ->  Encoding = utf8
    ;   Encoding = iso_latin_1
    ).

declares_latin_1(Line) :-
    sub_string(Line, 0, _, _, ":-"),
    split_string(Line, "()", ":- \t'", ["encoding", Name|_]),
    memberchk(Name, ["iso_latin_1", "octet"]).

% Exactly the ASCII characters take one byte in UTF-8. Counting them makes no list of codes.
is_ascii(Bytes) :-
    with_counter(Out, is_ascii(Out, Bytes)).

is_ascii(Out, Bytes) :-
    byte_count(Out, Before),
    write(Out, Bytes),
    byte_count(Out, After),
    string_length(Bytes, Length),
    After - Before =:= Length.

with_counter(Out, Goal) :-
    setup_call_cleanup(open_null_stream(Out),
                       ( set_stream(Out, encoding(utf8)),
                         set_stream(Out, newline(posix)),
                         Goal
                       ),
                       close(Out)).

is_utf8(Line) :-
    string_codes(Line, Bytes),
    utf8_sequences(Bytes).

utf8_sequences([]).
utf8_sequences([Byte|Bytes]) :-
    (   Byte < 0x80 -> Rest = Bytes
    ;   Byte < 0xC2 -> fail
    ;   Byte < 0xE0 -> continuation(Bytes, 1, Rest)
    ;   Byte < 0xF0 -> continuation(Bytes, 2, Rest)
    ;   Byte < 0xF5 -> continuation(Bytes, 3, Rest)
    ),
    utf8_sequences(Rest).

continuation(Bytes, 0, Bytes) :- !.
continuation([Byte|Bytes], Count, Rest) :-
    Byte >> 6 =:= 2,
    Left is Count - 1,
    continuation(Bytes, Left, Rest).

%!  text_lines(+Text:string, -Lines:list(string), -Ends:list(string)) is det.
%
%   Text is each of Lines followed by its end. The last end is "". A lone carriage return ends a
%   line only in a text that has no line feed.

text_lines(Text, Lines, Ends) :-
    (   sub_string(Text, _, _, _, "\n")
    ->  Separator = "\n"
    ;   Separator = "\r"
    ),
    split_text(Text, Separator, [Piece|Pieces]),
    lines_and_ends(Pieces, Piece, Separator, Lines, Ends).

lines_and_ends([], Last, _, [Last], [""]).
lines_and_ends([Next|Pieces], Piece, Separator, [Line|Lines], [End|Ends]) :-
    (   sub_string(Piece, Length, 1, 0, "\r")
    ->  sub_string(Piece, 0, Length, _, Line),
        End = "\r\n"
    ;   Line = Piece,
        End = Separator
    ),
    lines_and_ends(Pieces, Next, Separator, Lines, Ends).

%!  split_text(+Text:string, +Separator:string, -Pieces:list(string)) is det.
%
%   Pieces are the parts of Text between separators. split_string/4 would also split at each zero
%   character.

split_text(Text, Separator, Pieces) :-
    atomic_list_concat(Atoms, Separator, Text),
    maplist(atom_string, Atoms, Pieces).

%!  with_line_feeds(+Text:string, -Plain:string) is det.
%
%   Plain has the lines of Text, each ended by a line feed alone.

with_line_feeds(Text, Plain) :-
    (   sub_string(Text, _, _, _, "\r")
    ->  text_lines(Text, [First|Lines], _),
        foldl(after_line_feed, Lines, Pieces, []),
        atomics_to_string([First|Pieces], Plain)
    ;   Plain = Text
    ).

after_line_feed(Line, ["\n", Line|Pieces], Pieces).
