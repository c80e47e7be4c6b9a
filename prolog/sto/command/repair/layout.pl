:- module(sto_fix_layout,
          [ text_between/4,             % +Text, +From, +To, -Piece
            operator_extent/4,          % +Text, +Span, -From, -To
            functor_extent/4,           % +Text, +Span, -From, -To
            after_layout/3,             % +Text, +Offset, -Next
            before_blanks/3,            % +Text, +Offset, -Start
            character_at/3,             % +Text, +Offset, -Character
            separator_before/3,         % +Text, +Offset, -Separator
            spaced/4                    % +Text, +Offset, +New, -Spaced
          ]).

/** <module> What lies between the parts of a term: operators, parentheses, layout and comments

Offsets count characters from 0, and spans are those of source/location/spans.pl.
*/

%!  text_between(+Text:string, +From:integer, +To:integer, -Piece:string) is det.

text_between(Text, From, To, Piece) :-
    Length is To - From,
    sub_string(Text, From, Length, _, Piece).

%!  character_at(+Text:string, +Offset:integer, -Character:atom) is semidet.

character_at(Text, Offset, Character) :-
    Offset >= 0,
    sub_atom(Text, Offset, 1, _, Character).

%!  operator_extent(+Text:string, +Span, -From:integer, -To:integer) is semidet.
%
%   Span is written with an infix operator, which stands between From and To.

operator_extent(Text, span(_, _, compound(Name, [span(_, LeftEnd, _), _])), From, To) :-
    after_closers(Text, LeftEnd, From),
    name_end(Text, Name, From, To).

%!  functor_extent(+Text:string, +Span, -From:integer, -To:integer) is semidet.
%
%   Span is written as its name, between From and To, and then its arguments in parentheses.

functor_extent(Text, span(From, _, compound(Name, [span(First, _, _)|_])), From, To) :-
    name_end(Text, Name, From, To),
    character_at(Text, To, '('),
    First > To.

name_end(Text, Name, From, To) :-
    (   Written = Name
    ;   atomic_list_concat(Pieces, \, Name),
        atomic_list_concat(Pieces, \\, Escaped),
        atomic_list_concat(['\'', Escaped, '\''], Written)
    ),
    atom_length(Written, Length),
    sub_atom(Text, From, Length, _, Written),
    !,
    To is From + Length.

after_closers(Text, Offset, Next) :-
    after_layout(Text, Offset, Here),
    (   character_at(Text, Here, ')')
    ->  Later is Here + 1,
        after_closers(Text, Later, Next)
    ;   Next = Here
    ).

%!  after_layout(+Text:string, +Offset:integer, -Next:integer) is det.
%
%   Next is the first place from Offset on that is neither blank nor in a comment.

after_layout(Text, Offset, Next) :-
    (   layout_end(Text, Offset, End)
    ->  after_layout(Text, End, Next)
    ;   Next = Offset
    ).

layout_end(Text, Offset, End) :-
    character_at(Text, Offset, Character),
    (   ( char_type(Character, space) ; Character == '\xA0\' )
    ->  End is Offset + 1
    ;   Character == '%'
    ->  past(Text, "\n", Offset, End)
    ;   sub_string(Text, Offset, 2, _, "/*"),
        Inside is Offset + 2,
        past(Text, "*/", Inside, End)
    ).

past(Text, Mark, Offset, End) :-
    string_length(Text, Last),
    string_length(Mark, Length),
    between(Offset, Last, Start),
    sub_string(Text, Start, Length, _, Mark),
    !,
    End is Start + Length.

%!  before_blanks(+Text:string, +Offset:integer, -Start:integer) is det.
%
%   The spaces and tabs that end at Offset begin at Start.

before_blanks(Text, Offset, Start) :-
    Before is Offset - 1,
    (   character_at(Text, Before, Character),
        memberchk(Character, [' ', '\t'])
    ->  before_blanks(Text, Before, Start)
    ;   Start = Offset
    ).

%!  separator_before(+Text:string, +Offset:integer, -Separator:string) is det.
%
%   Separator goes between the goal at Offset and a new neighbour: a new line with the same
%   indentation if the goal starts its line, and else a space.

separator_before(Text, Offset, Separator) :-
    before_blanks(Text, Offset, Start),
    Before is Start - 1,
    (   character_at(Text, Before, '\n')
    ->  text_between(Text, Before, Offset, Separator)
    ;   Separator = " "
    ).

%!  spaced(+Text:string, +Offset:integer, +New:text, -Spaced:string) is det.
%
%   Spaced is New, after a space if at Offset it could fuse with the token before.

spaced(Text, Offset, New, Spaced) :-
    Before is Offset - 1,
    (   character_at(Text, Before, Character),
        \+ memberchk(Character, [' ', '\t', '\n', '(', '{', ','])
    ->  string_concat(" ", New, Spaced)
    ;   atom_string(New, Spaced)
    ).
