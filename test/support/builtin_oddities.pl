:- module(sto_test_builtin_oddities,
          [ odd_sample/2,               % +Sample, -Odd
            respelt_goal/2,             % +Goal, -Respelt
            is_kept_plain/2             % +Goal, ?Position
          ]).
:- use_module(library(lists), [member/2, nth1/3, nth1/4]).
:- use_module(library(random), [random_between/3]).

/** <module> Calls that the manual does not promise, but that a built-in may accept

builtin_samples.pl has the notation. A row that calls an argument ground, or a constant, is wrong if
the built-in also takes an option list, Module:Term, a file specification or a partial term there.
*/

%!  odd_sample(+Sample, -Odd) is nondet.
%
%   Odd is Sample with one argument made odd, or with the arguments in another order.

odd_sample(Setup >> Goal, Setup >> Odd) :-
    Setup \= freeze(_, _),              % An odd call would wake the goal.
    compound(Goal),
    compound_name_arguments(Goal, Name, Arguments),
    nth1(Position, Arguments, Argument, Others),
    \+ is_fixed(Goal, Position),
    (   odd_term(Argument, Term),
        nth1(Position, Changed, Term, Others)
    ;   \+ is_fixed(Goal, _),
        ( Term = Argument ; Term = [encoding(utf8), other(v)] ),
        nth1(Target, Arguments, _),
        Target \== Position,
        nth1(Target, Changed, Term, Others)
    ),
    compound_name_arguments(Odd, Name, Changed).

odd_term(_, Term) :-
    member(Term, [ v, f(v), [], [v], [a|v], [encoding(utf8)], [other(v)], scratch(text), scratch(v),
                   d
                 ]).
odd_term(Argument, Term) :-
    member(Term, [user:Argument, v:Argument, [Argument], [Argument, v], Argument-v, Argument/v]).
odd_term(Argument, [other(v)|Argument]) :-
    is_list(Argument).
odd_term(Argument, Term) :-
    compound(Argument),
    member(Hole, [v, f(v)]),
    with_hole(Argument, Hole, Term).

with_hole(Term, Hole, Changed) :-
    compound_name_arguments(Term, Name, Arguments),
    nth1(Position, Arguments, Argument, Others),
    (   compound(Argument),
        random_between(0, 1, 1)
    ->  with_hole(Argument, Hole, New)
    ;   New = Hole
    ),
    nth1(Position, NewArguments, New, Others),
    compound_name_arguments(Changed, Name, NewArguments).

%!  respelt_goal(+Goal:callable, -Respelt:callable) is nondet.
%
%   Respelt is Goal with one constant argument given as a list of codes or characters. Random terms
%   would hardly ever find that a built-in accepts its own result in such a form.

respelt_goal(Goal, Respelt) :-
    compound(Goal),
    \+ is_fixed(Goal, _),
    compound_name_arguments(Goal, Name, Arguments),
    nth1(Position, Arguments, Argument, Others),
    Argument \== true,                  % It may be a goal.
    once(( atom(Argument) ; string(Argument) ; number(Argument) )),
    ( atom_codes(Argument, List) ; atom_chars(Argument, List) ),
    nth1(Position, Changed, List, Others),
    compound_name_arguments(Respelt, Name, Changed).

%   The judge of the models knows only the goals of the samples.

is_fixed(Goal, Position) :-
    predicate_property(sto_row_scratch:Goal, meta_predicate(Declaration)),
    arg(Position, Declaration, Specifier),
    ( integer(Specifier) ; Specifier == (^) ; Specifier == (//) ).
is_fixed(Goal, Position) :-
    arg(Position, Goal, Argument),
    Argument == g.
is_fixed(Goal, Position) :-
    is_kept_plain(Goal, Position).

%!  is_kept_plain(+Goal:callable, ?Position:positive_integer) is nondet.
%
%   Goal is never tried with an odd term at Position, so its row must allow any term there.

is_kept_plain(Goal, Position) :-
    (   may_never_end(Goal, Position)
    ;   changes_the_test(Goal, Position)
    ;   may_crash(Goal, Position)
    ).

may_never_end('$member'(_, _), 2).
may_never_end(inf(_, _, _, _), 3).
may_never_end(sup(_, _, _, _), 3).
may_never_end(add_nb_set(_, _), 2).
may_never_end(add_nb_set(_, _, _), 2).
may_never_end(thread_get_message(_), 1).
may_never_end(thread_get_message(_, _), 2).
may_never_end(thread_get_message(_, _, _), 3).

changes_the_test(module(_), 1).
changes_the_test('$set_typein_module'(_), 1).
changes_the_test('$set_source_module'(_), 1).
changes_the_test('$set_source_module'(_, _), 2).
changes_the_test(open_prolog_stream(_, _, _, _), 1).

may_crash(json_write_indent(_, _, _), 3).
may_crash(Goal, Position) :-
    functor(Goal, Name, Arity),
    (   memberchk(Name, [trie_gen_compiled, call_continuation])
    ->  true
    ;   member(Part, [memory_file, rdf_retractall, rdf_estimate_complexity]),
        sub_atom(Name, _, _, _, Part)
    ),
    between(1, Arity, Position).
