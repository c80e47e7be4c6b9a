:- module(sto_confirm_output,
          [ is_plain_output/1,          % @Goal
            is_plain_format/2           % @Format, @Arguments
          ]).
:- use_module(library(lists), [member/2]).

/** <module> Goals that only print, which the interpreter may skip
*/

%!  is_plain_output(@Goal) is semidet.
%
%   Goal succeeds once, binds nothing, and calls no hook of the program's.

is_plain_output(nl) => true.
is_plain_output(flush_output) => true.
is_plain_output(ttyflush) => true.
is_plain_output(write(_)) => true.
is_plain_output(writeln(_)) => true.
is_plain_output(writeq(_)) => true.
is_plain_output(write_canonical(_)) => true.
is_plain_output(print(_)) => \+ has_own_clause(portray(_)).
is_plain_output(tab(Count)) => integer(Count).
is_plain_output(debug(Topic, _, _)) => ground(Topic).
is_plain_output(format(Format)) => is_plain_format(Format, []).
is_plain_output(format(Format, Arguments)) => is_plain_format(Format, Arguments).
is_plain_output(print_message(Kind, Message)) =>
    atom(Kind),
    ground(Message),
    \+ ( member(Flag, [on_error, on_warning]), current_prolog_flag(Flag, halt) ),
    \+ has_own_clause(message_hook(_, _, _)).
is_plain_output(Goal),
        Goal =.. [Name, Stream|Arguments],
        ( Stream == user_output ; Stream == user_error ) =>
    Shorter =.. [Name|Arguments],
    \+ ( Name == format, Arguments = [_] ),
    \+ memberchk(Name, [debug, print_message]),
    is_plain_output(Shorter).
is_plain_output(_) => fail.

% The hooks that SWI-Prolog and this pack add are harmless.
has_own_clause(Hook) :-
    current_prolog_flag(home, Home),
    catch(clause(user:Hook, _, Ref), error(_, _), fail),
    \+ ( clause_property(Ref, file(File)), sub_atom(File, 0, _, _, Home) ),
    \+ ( clause_property(Ref, module(Module)), sub_atom(Module, 0, _, _, sto_) ),
    !.

%!  is_plain_format(@Format, @Arguments) is semidet.
%
%   format/2 would print Arguments without an error, and without calling a hook or a goal.

is_plain_format(Format, Arguments) :-
    ( atom(Format) ; string(Format) ),
    !,
    atom_length(Format, Length),
    Length =< 2000,
    \+ current_format_predicate(_, _:_),
    atom_chars(Format, Chars),
    (   is_list(Arguments)
    ->  directives(Chars, Arguments)
    ;   directives(Chars, [Arguments])
    ).

directives([], Arguments) :-
    Arguments == [].
directives([Char|Chars], Arguments) :-
    (   Char \== (~)
    ->  directives(Chars, Arguments)
    ;   after_digits(Chars, [Letter|Rest]),
        (   memberchk(Letter, [n, 'N', ~, t, '|', +])
        ->  Later = Arguments
        ;   Arguments = [Argument|Later],
            prints(Letter, Argument)
        ),
        directives(Rest, Later)
    ).

after_digits(Chars, Rest) :-
    (   Chars = [Digit|More],
        char_type(Digit, digit(_))
    ->  after_digits(More, Rest)
    ;   Rest = Chars
    ).

prints(w, _).
prints(q, _).
prints(k, _).
prints(p, _) :- \+ has_own_clause(portray(_)).
prints(a, Text) :- atomic(Text), Text \== [].
prints(s, Text) :- string(Text).
prints(d, Number) :- integer(Number).
prints('D', Number) :- integer(Number).
prints(f, Number) :- number(Number).
