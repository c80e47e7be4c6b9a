:- module(sto_command_dec10,
          [ dec10_modes/3               % +File, +Module, -Declarations
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('../base/goals', [body_goals/2, goal_arguments/2, goal_key/3, plain_goal/4]).
:- use_module('../source/text', [file_text/4, with_line_feeds/2]).

/** <module> The mode declarations of DEC-10 Prolog

`:- mode p(+,-), q(?).` is a syntax error where `mode` is no operator, and `:- mode(p(+,-)).` is
ignored or means something else. So loading a file keeps neither, and they are read from its text
here.
*/

%!  dec10_modes(+File:atom, +Module:atom, -Declarations:list(pair)) is det.
%
%   Declarations has Line-mode(Module:Mode) for each mode that File declares, and Line-unreadable
%   for each that is malformed. A program that defines a mode/1 of its own declares none.

dec10_modes(File, Module, Declarations) :-
    file_text(File, _, _, Raw),
    (   sub_string(Raw, _, _, _, "mode"),
        \+ ( defining_module(Module:mode(_), Definer), module_property(Definer, class(user)) )
    ->  with_line_feeds(Raw, Text),
        set_module(sto_dec10_syntax:base(Module)),
        op(1150, fx, sto_dec10_syntax:(mode)),
        setup_call_cleanup(open_string(Text, In),
                           findall(Each, declaration(In, Text, Module, Each), Declarations),
                           close(In))
    ;   Declarations = []
    ).

declaration(In, Text, Module, Line-Declaration) :-
    repeat,
    next_term(In, Text, Line, Term),
    (   Term == end_of_file
    ->  !,
        fail
    ;   subsumes_term((:- mode(_)), Term),
        Term = (:- mode(Written)),
        (   is_list(Written)
        ->  Modes = Written
        ;   body_goals(Written, Modes)
        ),
        member(Each, Modes),
        (   plain_mode(Module, Each, Mode)
        ->  Declaration = mode(Mode)
        ;   Declaration = unreadable
        )
    ).

% A directive that starts with `mode` and cannot be read stands for one with an unbound mode. Other
% syntax errors are for the loader to report.
next_term(In, Text, Line, Term) :-
    character_count(In, From),
    (   catch(read_term(In, Term, [module(sto_dec10_syntax), term_position(Start)]),
              error(syntax_error(_), _),
              fail)
    ->  stream_position_data(line_count, Start, Line)
    ;   character_count(In, To),
        line_count(In, Line),
        Length is To - From,
        sub_string(Text, From, Length, _, Skipped),
        (   Length =:= 0
        ->  Term = end_of_file
        ;   split_string(Skipped, "\n", "", Lines),
            member(Each, Lines),
            normalize_space(string(Words), Each),
            member(Opening, [":- mode ", ":-mode "]),
            string_concat(Opening, _, Words)
        ->  Term = (:- mode(_))
        ;   Term = true
        )
    ).

plain_mode(Context, Written, Module:Mode) :-
    plain_goal(Context, Written, Module, Head),
    atom(Module),
    callable(Head),
    goal_key(Head, Name, _),
    goal_arguments(Head, Arguments),
    maplist(direction, Arguments, Directions),
    Mode =.. [Name|Directions].

% Later systems let a name or a type follow the mark, and have more marks.
direction(Argument, Direction) :-
    callable(Argument),
    goal_key(Argument, Mark, Arity),
    Arity =< 1,
    mark_direction(Mark, Direction).

mark_direction(+, +).
mark_direction(++, +).
mark_direction(-, -).
mark_direction(--, -).
mark_direction(?, ?).
mark_direction(@, ?).
mark_direction(*, ?).
mark_direction(:, ?).
