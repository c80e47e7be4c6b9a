:- module(ml_printer, [result_text/2]).

/** <module> The line that the user sees for a definition
*/

result_text(Name-Result, Text) :-
    copy_term(Result, Named),
    numbervars(Named, 0, _),
    phrase(result(Named), Parts),
    atomic_list_concat([Name, ' : '|Parts], Text).

result(type(Type)) --> type(Type, 0).
result(unbound(Line, Name)) --> ['line ', Line, ': unknown name ', Name].
result(mismatch(Line, A, B)) --> ['line ', Line, ': '], type(A, 0), [' is not '], type(B, 0).

type('$VAR'(Number), _) --> !, [t, Number].
type(list(Element), _) --> !, type(Element, 2), [' list'].
type((From -> To), 0) --> !, type(From, 1), [' -> '], type(To, 0).
type(A * B, Level) --> { Level < 2 }, !, type(A, 2), [' * '], type(B, 2).
type(Type, _) --> { atom(Type) }, !, [Type].
type(Type, _) --> ['('], type(Type, 0), [')'].
