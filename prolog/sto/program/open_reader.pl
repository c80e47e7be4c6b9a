:- module(sto_open_reader,
          [ read_more/4                 % +Reader, +Root, -Index, -Predicates
          ]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../base/goals', [plain_goal/4]).
:- use_module(body, [body_goal/3]).
:- use_module(instances,
              [ add_closure_position/3, closure_positions/3, instance_index/3, numbered_instance/3,
                reader_count/2, take_variable_goals/1
              ]).
:- use_module(reader, [read_instance/3]).
:- use_module(records).

/** <module> Reading a program piece by piece

Sound code is read when it is first called, so one reader serves many roots. What it gave for one
root never changes. Where a new predicate turns out to call an argument, only its new callers are
lowered again, and not the whole program as in read_program/3.
*/

%!  read_more(+Reader, +Root, -Index:positive_integer, -Predicates:list(predicate)) is det.
%
%   Root, which is a form that instances.pl numbers, has the number Index. Predicates are those
%   that Root reaches and that Reader had not read before, in the order of their numbers.

read_more(Reader, Root, Index, Predicates) :-
    reader_count(Reader, Count),
    instance_index(Reader, Root, Index),
    First is Count + 1,
    read_from(First, Reader, Read, Learned, []),
    follow_closures(Learned, 6, Reader, First, Read, Predicates).

% Learned has the number of each predicate that turned out to call an argument. A predicate that
% cannot be read costs only its own precision.
read_from(Index, Reader, Predicates, Learned, Tail) :-
    (   read_number(Index, Reader, Predicate, Learned, Middle)
    ->  Predicates = [Predicate|Rest],
        Next is Index + 1,
        read_from(Next, Reader, Rest, Middle, Tail)
    ;   reader_count(Reader, Count),
        Index > Count,
        Predicates = [],
        Learned = Tail
    ).

read_number(Index, Reader, Predicate, Learned, Tail) :-
    numbered_instance(Reader, Index, Instance),
    (   catch(read_instance(Instance, Reader, Read), error(Formal, Context),
              ( Formal = resource_error(_), throw(error(Formal, Context)) ))
    ->  Predicate = Read
    ;   read_instance(unreadable(Instance), Reader, Predicate)
    ),
    (   take_variable_goals(Reader),
        Instance = #instance{definition:Definition},
        closure_positions(Reader, Definition, Known),
        findall(Position, new_position(Predicate, Reader, Known, Position), [_|_])
    ->  Learned = [Index|Tail]
    ;   Learned = Tail
    ).

new_position(#predicate{indicator:PI, kind:static, clauses:Clauses}, Reader, Known, Position) :-
    member(#clause{arguments:Arguments, body:Body}, Clauses),
    body_goal(Body, _, Goal),
    called_term(Goal, Reader, Term),
    plain_goal(user, Term, _, Variable),
    var(Variable),
    nth1(Position, Arguments, Argument),
    plain_goal(user, Argument, _, Parameter),
    Parameter == Variable,
    \+ memberchk(Position, Known),
    add_closure_position(Reader, PI, Position).

called_term(unknown(_, variable_goal, [Term|_]), _, Term).
called_term(call(_, Index, Arguments), Reader, Term) :-
    numbered_instance(Reader, Index, #instance{definition:Definition, closures:Closures}),
    closure_positions(Reader, Definition, Positions),
    member(Position, Positions),
    \+ memberchk(Position-_, Closures),
    nth1(Position, Arguments, Term).

follow_closures(Learned, Rounds, Reader, First, Read, Predicates) :-
    (   ( Learned == [] ; Rounds =:= 0 )
    ->  Predicates = Read
    ;   reader_count(Reader, Count),
        lower_callers_again(Read, First, Learned, Reader, Lowered, More, Middle),
        Next is Count + 1,
        read_from(Next, Reader, New, Middle, []),
        append(Lowered, New, All),
        Fewer is Rounds - 1,
        follow_closures(More, Fewer, Reader, First, All, Predicates)
    ).

lower_callers_again([], _, _, _, [], Tail, Tail).
lower_callers_again([Old|Read], Index, Callees, Reader, [New|Lowered], Learned, Tail) :-
    (   calls_one_of(Old, Callees)
    ->  read_number(Index, Reader, New, Learned, Middle)
    ;   New = Old,
        Learned = Middle
    ),
    Next is Index + 1,
    lower_callers_again(Read, Next, Callees, Reader, Lowered, Middle, Tail).

calls_one_of(#predicate{clauses:Clauses}, Callees) :-
    member(#clause{body:Body}, Clauses),
    body_goal(Body, _, call(_, Callee, _)),
    memberchk(Callee, Callees),
    !.
