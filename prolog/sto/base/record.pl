:- module(sto_record,
          [ term_expansion/2,           % +Term, -Expanded
            op(200, fy, #)
          ]).
:- autoload(library(lists), [append/3]).

/** <module> Records: terms whose fields are read by name, at no cost when the code runs

A record is declared once, with the type of each field:

    :- record(point(x:integer, y:integer)).

In a module that imports this one, `#point{y:Y}` then stands for `point(_, Y)`, anywhere in a
clause. So one notation builds a record, matches it and reads any of its fields. The declaration
must be loaded before it is used. Types are for the reader, and are not checked.

`#point/y` stands for the position of a field, here 2, as setarg/3 and nb_setarg/3 need it.

If several modules declare one name, a module means its own record, or else the one that is the
fewest imports away.

library(record) is not used because it adds a dozen predicates for each field, which the first sound
file of every process would wait for.
*/

:- multifile declared/3.                % Name, Module, Fields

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
    ;   Term = Marked/Field,
        nonvar(Marked),
        Marked = #(Name),
        atom(Name)
    ->  new_record(Name, Fields, _),
        field_position(Field, Name, Fields, Expanded)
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
        record_fields(Name, Fields)
    ->  length(Fields, Arity),
        functor(Record, Name, Arity)
    ;   throw(error(existence_error(record, Name), _))
    ).

record_fields(Name, Fields) :-
    findall(Found, declared(Name, _, Found), All),
    (   All = [Only]
    ->  Fields = Only
    ;   prolog_load_context(module, Module),
        nearest_fields([Module], [], Name, Fields)
    ).

% Searches the imports breadth first. Modules are all equally far away, and Seen are nearer.
nearest_fields(Modules, Seen, Name, Fields) :-
    Modules \== [],
    findall(Found, ( declared(Name, Owner, Found), memberchk(Owner, Modules) ), All),
    (   All = [Only]
    ->  Fields = Only
    ;   All = [_, _|_]
    ->  throw(error(permission_error(use, ambiguous_record, Name), _))
    ;   findall(Next, imported_by(Modules, Seen, Next), Imported),
        append(Modules, Seen, Nearer),
        nearest_fields(Imported, Nearer, Name, Fields)
    ).

imported_by(Modules, Seen, Imported) :-
    module_property(Imported, file(File)),
    \+ memberchk(Imported, Seen),
    once(( source_file_property(File, load_context(Importer, _, _)),
           memberchk(Importer, Modules)
         )).

fill([], _, _, _).
fill([Field-Value|Pairs], Name, Fields, Record) :-
    field_position(Field, Name, Fields, Position),
    arg(Position, Record, Argument),
    positional(Value, Argument),
    fill(Pairs, Name, Fields, Record).

field_position(Field, Name, Fields, Position) :-
    (   position(Fields, Field, 1, Found)
    ->  Position = Found
    ;   throw(error(existence_error(field, Field, Name), _))
    ).

position([First|Fields], Field, Here, Position) :-
    (   First == Field
    ->  Position = Here
    ;   Next is Here + 1,
        position(Fields, Field, Next, Position)
    ).

%!  term_expansion(+Term, -Expanded) is semidet.
%
%   This hook is exported, so that it expands only the modules that import it. It stands last in the
%   file, since it would also expand the clauses after it.
%
%   @error existence_error for a record or a field that is not declared.
%   @error permission_error if two records of one name are equally near.

term_expansion((:- record(Declaration)), sto_record:declared(Name, Module, Fields)) :-
    !,
    prolog_load_context(module, Module),
    compound_name_arguments(Declaration, Name, Typed),
    field_names(Typed, Fields).
term_expansion(Term, Expanded) :-
    positional(Term, Expanded),
    Expanded \== Term.
