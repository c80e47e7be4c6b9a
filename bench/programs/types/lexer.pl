:- module(ml_lexer, [tokens/2]).

/** <module> From text to tokens, each with its line
*/

tokens(Text, Tokens) :-
    string_codes(Text, Codes),
    phrase(tokens(1, Tokens), Codes).

tokens(Line, Tokens) --> "\n", !, { Next is Line + 1 }, tokens(Next, Tokens).
tokens(Line, Tokens) --> " ", !, tokens(Line, Tokens).
tokens(Line, [Token-Line|Tokens]) --> token(Token), !, tokens(Line, Tokens).
tokens(Line, _) --> [Code], !, { throw(ml_error(Line, character(Code))) }.
tokens(_, []) --> [].

token(number(Number)) -->
    [Code],
    { code_type(Code, digit) },
    run_of(digit, Codes),
    { number_codes(Number, [Code|Codes]) }.
token(Token) -->
    [Code],
    { code_type(Code, csymf) },
    run_of(csym, Codes),
    { atom_codes(Word, [Code|Codes]),
      (   keyword(Word)
      ->  Token = Word
      ;   Token = name(Word)
      )
    }.
token(->) --> "->".
token(::) --> "::".
token(==) --> "==".
token(Symbol) --> [Code], { memberchk(Code, `()[],|=+-*<`), char_code(Symbol, Code) }.

run_of(Type, [Code|Codes]) --> [Code], { code_type(Code, Type) }, !, run_of(Type, Codes).
run_of(_, []) --> [].

keyword(else).
keyword(fun).
keyword(if).
keyword(in).
keyword(let).
keyword(match).
keyword(rec).
keyword(then).
keyword(with).
