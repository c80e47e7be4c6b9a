:- module(sto_nsto_results,
          [ builtin_plan/2              % +Goal, -Plan
          ]).
:- use_module(library(apply), [maplist/5]).

/** <module> The terms that a built-in unifies with its result

The table in builtins/ tells what a built-in may do to any arguments. The STO test needs the very
terms that one call unifies, and these rows give them.
*/

%!  builtin_plan(+Goal:callable, -Plan) is semidet.
%
%   The built-in Goal unifies the term Given with a result. General is Goal with the new variable
%   Result in the place of Given. A goal with a ground Given needs no test. Plan is one of
%
%     - computes(General, Given, Result), if Goal is semidet and has no effects, so that Goal can be
%       run after General for its usual errors;
%     - shows_goals(General, Given, Result), if Result has delayed goals;
%     - yields(General, Given, Result), for any other.

builtin_plan(Goal, Plan) :-
    (   computes(Goal, General, Given, Result),
        \+ ground(Given)
    ->  Plan = computes(General, Given, Result)
    ;   shows_goals(Goal, General, Given, Result)
    ->  Plan = shows_goals(General, Given, Result)
    ;   yields(Goal, General, Given, Result),
        \+ ground(Given)
    ->  Plan = yields(General, Given, Result)
    ).

computes(Term =.. List, General, Given, Result) :-
    (   var(Term)
    ->  General-Given = (Result =.. List)-Term
    ;   General-Given = (Term =.. Result)-List
    ).
computes(compound_name_arguments(Term, Name, List), General, Given, Result) :-
    (   var(Term)
    ->  General-Given = compound_name_arguments(Result, Name, List)-Term
    ;   General-Given = compound_name_arguments(Term, _, Result)-List
    ).
computes(copy_term(Term, Copy), copy_term_nat(Term, R), Copy, R).
computes(copy_term_nat(Term, Copy), copy_term_nat(Term, R), Copy, R).
computes(duplicate_term(Term, Copy), copy_term_nat(Term, R), Copy, R).
computes(term_variables(Term, List), term_variables(Term, R), List, R).
computes(term_variables(Term, List, Tail), term_variables(Term, R, T), List-Tail, R-T).
computes(sort(List, Sorted), sort(List, R), Sorted, R).
computes(sort(Key, Order, List, Sorted), sort(Key, Order, List, R), Sorted, R).
computes(msort(List, Sorted), msort(List, R), Sorted, R).
computes(term_singletons(Term, List), term_singletons(Term, R), List, R).
computes(keysort(List, Sorted), keysort(List, R), Sorted, R).
computes(get_attr(Variable, Name, Value), get_attr(Variable, Name, R), Value, R).
computes(b_getval(Name, Value), b_getval(Name, R), Value, R).
computes(nb_getval(Name, Value), nb_getval(Name, R), Value, R).
computes(atom_to_term(Text, Term, Names), atom_to_term(Text, R, N), Term-Names, R-N).
computes(term_to_atom(Term, Text), term_to_atom(R, Text), Term, R) :-
    nonvar(Text).

shows_goals(frozen(Term, Goal), frozen(Term, R), Goal, R).
shows_goals(copy_term(Term, Copy, Goals), copy_term(Term, C, G), Copy-Goals, C-G).

yields(arg(Index, Term, Argument), arg(Index, Term, R), Argument, R).
yields(get_dict(Key, Dict, Value), get_dict(Key, Dict, R), Value, R).
yields(findall(Template, Goal, List), findall(Template, Goal, R), List, R).
yields(findall(Template, Goal, List, Tail), findall(Template, Goal, R, T), List-Tail, R-T).
yields(findnsols(Count, Template, Goal, List), findnsols(Count, Template, Goal, R), List, R).
yields(bagof(Template, Goal, List), bagof(Template, Goal, R), List, R).
yields(setof(Template, Goal, List), setof(Template, Goal, R), List, R).
yields(recorded(Key, Term), recorded(Key, R), Term, R).
yields(recorded(Key, Term, Ref), recorded(Key, R, Ref), Term, R).
yields(instance(Ref, Term), instance(Ref, R), Term, R).
yields(engine_next(Engine, Term), engine_next(Engine, R), Term, R).
yields(read(Term), read(R), Term, R).
yields(read(In, Term), read(In, R), Term, R).
yields(read_term(Term, Options), read_term(R, General), Term-Given, R-Results) :-
    read_options(Options, General, Given, Results).
yields(read_term(In, Term, Options), read_term(In, R, General), Term-Given, R-Results) :-
    read_options(Options, General, Given, Results).

read_options(Options, General, Given, Results) :-
    is_list(Options),
    maplist(read_option, Options, General, Given, Results).

read_option(Option, General, Given, Result) :-
    (   compound(Option),
        compound_name_arguments(Option, Name, [Given]),
        memberchk(Name, [variables, variable_names, singletons])
    ->  compound_name_arguments(General, Name, [Result])
    ;   General = Option,
        Given-Result = []-[]
    ).
