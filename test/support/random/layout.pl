:- module(random_layout,
          [ program_layout/3            % +Clauses, -Text, -Rules
          ]).
:- use_module(library(apply), [foldl/4, maplist/2]).

/** <module> A program as text with one goal a line, so that a line names a place
*/

%!  program_layout(+Clauses:list, -Text:string, -Rules:list) is det.
%
%   Text starts with a new line, to leave the first for a header. Rules has rule(Place, Neck, Head,
%   Body) for each clause, in which each goal stands as at(Line, Goal). Neck is `unify` or
%   match(Guard). Place is head(Line), or within(Line) for a grammar rule, which takes one line.

program_layout(Clauses, Text, Rules) :-
    with_output_to(string(Text), foldl(write_clause, Clauses, Rules-1, []-_)).

write_clause(Clause, Rules-Line0, Rest-Line) :-
    copy_term(Clause, Copy),
    phrase(clause_tokens(Copy, Rules, Rest), Tokens),
    foldl(number_line, Tokens, Line0, Line),
    \+ \+ ( term_variables(Copy, Variables),
            foldl(name_variable, Variables, Names, 0, _),
            maplist(write_token(Names), Tokens),
            write(' .')
          ).

name_variable(Variable, Name = Variable, Number, Next) :-
    format(atom(Name), '~W', ['$VAR'(Number), [numbervars(true)]]),
    Next is Number + 1.

number_line(Token, Line0, Line) :-
    (   Token = line(Line, _)
    ->  Line is Line0 + 1
    ;   Line = Line0
    ).

write_token(_, line(_, Depth)) :-
    !,
    Indent is 2 * Depth,
    format('~n~*c', [Indent, 0'\s]).
write_token(Names, term(Term, Priority)) :-
    !,
    write_term(Term, [quoted(true), variable_names(Names), priority(Priority),
                      spacing(next_argument)]).
write_token(_, Text) :-
    write(Text).

clause_tokens((:- Directive), Rules, Rules) -->
    !,
    [line(_, 0), ':- ', term(Directive, 1199)].
clause_tokens((Left --> Right), [rule(within(Line), unify, Head, Body)|Rules], Rules) -->
    !,
    [line(Line, 0), term((Left --> Right), 1200)],
    { copy_term((Left --> Right), Rule),
      dcg_translate_rule(Rule, Clause),
      (   Clause = (Head :- Body)
      ->  true
      ;   Head-Body = Clause-true
      )
    }.
clause_tokens((Left => Written), [rule(head(Line), match(Guard), Head, Body)|Rules], Rules) -->
    !,
    (   { Left = (Head, WrittenGuard) }
    ->  [line(Line, 0), term(Head, 999), ','],
        conjuncts(WrittenGuard, 1, Guard)
    ;   { Head-Guard = Left-true },
        [line(Line, 0), term(Head, 999)]
    ),
    [' =>'],
    conjuncts(Written, 1, Body).
clause_tokens((Head :- Written), [rule(head(Line), unify, Head, Body)|Rules], Rules) -->
    !,
    [line(Line, 0), term(Head, 999), ' :-'],
    conjuncts(Written, 1, Body).
clause_tokens(Head, [rule(head(Line), unify, Head, true)|Rules], Rules) -->
    [line(Line, 0), term(Head, 999)].

conjuncts(Written, Depth, Placed) -->
    (   { nonvar(Written), Written = (A, B) }
    ->  { Placed = (PlacedA, PlacedB) },
        conjuncts(A, Depth, PlacedA),
        [','],
        conjuncts(B, Depth, PlacedB)
    ;   goal(Written, Depth, Placed)
    ).

goal(Goal, Depth, Placed) -->
    { Deeper is Depth + 1 },
    (   { nonvar(Goal), infix(Goal, Operator, A, B) }
    ->  [line(_, Depth), '('],
        operand(A, Operator, Deeper, PlacedA),
        [' ', Operator],
        conjuncts(B, Deeper, PlacedB),
        [' )'],
        { Placed =.. [Operator, PlacedA, PlacedB] }
    ;   { nonvar(Goal), goal_arguments(Goal, Kinds) }
    ->  { Goal =.. [Name|Arguments] },
        [line(Line, Depth), Name, '('],
        arguments(Kinds, Arguments, Deeper, PlacedArguments),
        [')'],
        { Inner =.. [Name|PlacedArguments], Placed = at(Line, Inner) }
    ;   [line(Line, Depth), term(Goal, 999)],
        { Placed = at(Line, Goal) }
    ).

infix((A ; B), ;, A, B).
infix((A -> B), ->, A, B).
infix((A *-> B), *->, A, B).

operand(Goal, Outer, Depth, Placed) -->
    (   { Outer == (;), nonvar(Goal), infix(Goal, Operator, A, B), Operator \== (;) }
    ->  conjuncts(A, Depth, PlacedA),
        [' ', Operator],
        conjuncts(B, Depth, PlacedB),
        { Placed =.. [Operator, PlacedA, PlacedB] }
    ;   conjuncts(Goal, Depth, Placed)
    ).

arguments([Kind|Kinds], [Argument|Arguments], Depth, [Placed|More]) -->
    argument(Kind, Argument, Depth, Placed),
    (   { Kinds == [] }
    ->  { More = [] }
    ;   [', '],
        arguments(Kinds, Arguments, Depth, More)
    ).

argument(Kind, Argument, Depth, Placed) -->
    (   { Kind == (?) ; var(Argument) }
    ->  [term(Argument, 999)],
        { Placed = Argument }
    ;   { Argument = Bound^Goal }
    ->  [term(Bound, 0), ^],
        argument(Kind, Goal, Depth, Inner),
        { Placed = Bound^Inner }
    ;   ['('],
        conjuncts(Argument, Depth, Placed),
        [')']
    ).

goal_arguments(\+ _, [0]).
goal_arguments(call(_), [0]).
goal_arguments(once(_), [0]).
goal_arguments(ignore(_), [0]).
goal_arguments(forall(_, _), [0, 0]).
goal_arguments(findall(_, _, _), [?, 0, ?]).
goal_arguments(findall(_, _, _, _), [?, 0, ?, ?]).
goal_arguments(bagof(_, _, _), [?, 0, ?]).
goal_arguments(setof(_, _, _), [?, 0, ?]).
goal_arguments(catch(_, _, _), [0, ?, 0]).
goal_arguments(setup_call_cleanup(_, _, _), [0, 0, 0]).
goal_arguments(freeze(_, _), [?, 0]).
