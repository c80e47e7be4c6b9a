% A grammar for rows of fields, in two modules.

:- use_module(parts/fields).

input(Size, Codes) :-
    with_output_to(codes(Codes), forall(between(1, Size, Row), format("~d,item,12~n", [Row]))).

run(Codes, Rows) :-
    phrase(rows(Rows), Codes).

rows([Row|Rows]) --> row(Row), !, rows(Rows).
rows([]) --> [].

row([Field|Fields]) --> field(Field), ( "," -> row(Fields) ; "\n", { Fields = [] } ).
