:- module(sto_command_pldoc,
          [ documented_modes/3          % +File, +Module, -Headers
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../source/text', [file_text/4, text_lines/3]).

/** <module> The modes that PlDoc comments state
*/

%!  documented_modes(+File:atom, +Module:atom, -Headers:list(pair)) is det.
%
%   Headers has Line-Header for each header that the `%!` lines of File hold. Header is `unreadable`
%   or mode(Module:Mode). In Mode, `+` stands for PlDoc's `+` and `++`, `-` for `-` and `--`, and `?`
%   for all else, as for the two lists of a non-terminal.

documented_modes(File, Module, Headers) :-
    file_text(File, _, _, Text),
    text_lines(Text, Lines, _),
    findall(Number-Rest, (nth1(Number, Lines, Line), string_concat("%!", Rest, Line)), Marked),
    declare_operators(Module),
    headers(Marked, Module, Headers).

declare_operators(Module) :-
    set_module(sto_pldoc_syntax:base(Module)),
    op(650, fx, sto_pldoc_syntax:[+, -, ++, --, ?, :, @, !]),
    op(750, xf, sto_pldoc_syntax:(...)),
    op(200, xf, sto_pldoc_syntax:(//)).

headers([], _, []).
headers([Number-First|Marked], Module, [Number-Header|Headers]) :-
    header_text(Number-First, Marked, Text, Rest),
    (   read_header(Text, Term),
        header_mode(Term, Module, Mode)
    ->  Header = mode(Mode)
    ;   Header = unreadable
    ),
    headers(Rest, Module, Headers).

% A header goes on until a full stop, until it is whole without one, or to the end of its block.
header_text(Number-Start, Marked, Text, Rest) :-
    (   Marked = [Next-More|Later],
        Next =:= Number + 1,
        split_string(Start, "", " \t", [Bare]),
        \+ (string_concat(Before, ".", Bare), \+ string_concat(_, ".", Before)),
        (   read_header(Start, _)
        ->  split_string(More, " \t", " \t", Words),
            once((member(Word, Words), Word \== "")),
            Word == "is"
        ;   true
        )
    ->  atomics_to_string([Start, "\n", More], Longer),
        header_text(Next-Longer, Later, Text, Rest)
    ;   Text = Start,
        Rest = Marked
    ).

read_header(Text, Term) :-
    catch(term_string(Term, Text, [module(sto_pldoc_syntax)]), error(syntax_error(_), _), fail),
    Term \== end_of_file.

header_mode(Head is _, Module, Mode) => header_mode(Head, Module, Mode).
header_mode(Module:Head, _, Mode) => atom(Module), header_mode(Head, Module, Mode).
header_mode(//(Head), Module, Mode) =>
    header_mode(Head, Module, Owner:Plain),
    Plain =.. Parts,
    append(Parts, [?, ?], All),
    Extended =.. All,
    Mode = Owner:Extended.
header_mode(Head, Module, Mode), compound(Head) =>
    compound_name_arguments(Head, Name, Arguments),
    maplist(direction, Arguments, Directions),
    Plain =.. [Name|Directions],
    Mode = Module:Plain.
header_mode(Head, Module, Mode) =>
    atom(Head),
    Mode = Module:Head.

direction(...(Argument), Direction) => direction(Argument, Direction).
direction(Argument:_, Direction) => direction(Argument, Direction).
direction(Argument, Direction), callable(Argument), functor(Argument, Mark, Arity), Arity =< 1,
        memberchk(Mark-Known, [(+)-(+), (++)-(+), (-)-(-), (--)-(-)]) =>
    Direction = Known.
direction(_, Direction) => Direction = (?).
