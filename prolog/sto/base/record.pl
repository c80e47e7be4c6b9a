:- module(sto_record,
          [ term_expansion/2,           % +Term, -Expanded
            op(200, fy, #)
          ]).

/** <module> Records: terms whose fields are read by name, at no cost when the code runs

A record is declared once, with the type of each field:

    :- record(point(x:integer, y:integer)).

In a module that imports this one, `#point{y:Y}` then stands for `point(_, Y)`, anywhere in a
clause. So one notation builds a record, matches it and reads any of its fields. The declaration must
be loaded before it is used. Types are for the reader, and are not checked.

library(record) is not used because it adds a dozen predicates for each field, which the first sound
file of every process would wait for.
*/

:- multifile declared/2.

field_names([], []).
field_names([Field:_|Typed], [Field|Fields]) :-
    field_names(Typed, Fields).

positional(Term, Expanded) :-
    (   \+ compound(Term)
    ->  Expanded = Term
    ;   Term = #(Dict),
        is_dict(Dict)
    ->  dict_pairs(Dict, Name, Pairs),
        new_record(Name, Fields, Expanded),
        fill(Pairs, Name, Fields, Expanded)
    ;   compound_name_arguments(Term, Name, Arguments),
        all_positional(Arguments, ExpandedArguments),
        compound_name_arguments(Expanded, Name, ExpandedArguments)
    ).

all_positional([], []).
all_positional([Term|Terms], [Expanded|More]) :-
    positional(Term, Expanded),
    all_positional(Terms, More).

new_record(Name, Fields, Record) :-
    (   atom(Name),
        declared(Name, Fields)
    ->  length(Fields, Arity),
        functor(Record, Name, Arity)
    ;   throw(error(existence_error(record, Name), _))
    ).

fill([], _, _, _).
fill([Field-Value|Pairs], Name, Fields, Record) :-
    (   position(Fields, Field, 1, Position)
    ->  arg(Position, Record, Argument),
        positional(Value, Argument)
    ;   throw(error(existence_error(field, Field, Name), _))
    ),
    fill(Pairs, Name, Fields, Record).

position([First|Fields], Field, Here, Position) :-
    (   First == Field
    ->  Position = Here
    ;   Next is Here + 1,
        position(Fields, Field, Next, Position)
    ).

%!  term_expansion(+Term, -Expanded) is semidet.
%
%   Being imported, this expands the terms of the importing module alone. It stands last, since it
%   also expands the rest of this file.
%
%   @error existence_error for a record or a field that is not declared.

term_expansion((:- record(Declaration)), sto_record:declared(Name, Fields)) :-
    !,
    compound_name_arguments(Declaration, Name, Typed),
    field_names(Typed, Fields).
term_expansion(Term, Expanded) :-
    positional(Term, Expanded),
    Expanded \== Term.
