:- module(sto_unify,
          [ is_sto/3,                   % @A, @B, +Options
            algorithm_run/3,            % +Equations, ?Steps, ?Result
            matching_solves/2,          % @A, @B
            iterated_matching_solves/2  % @A, @B
          ]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(error), [domain_error/2, instantiation_error/1, must_be/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module('../base/compat', [factorise_term/3]).
:- use_module('../base/default_flags', [with_default_flags/1]).
:- use_module('../base/native', []).
:- use_module(algorithm, [algorithm_run/3]).
:- use_module(matching, [matching_solves/2, iterated_matching_solves/2]).
:- use_module(terms, [must_be_finite/1, fills_in/3]).

/** <module> The exact STO test

The C++ code in c_src/unify decides. That code reads a copy of the terms, without attributes and
with shared subterms factored out. For a witness it returns a plan, from which this module builds
the steps out of the caller's own terms.
*/

%!  is_sto(@A, @B, +Options:list) is semidet.
%
%   Some run of the Martelli-Montanari algorithm on A = B ends in the occurs check. Options:
%
%     - witness(-Steps)
%       Such a run, as algorithm_run/3 gives it.
%     - max_steps(+Count)
%       The search may try this many eliminations. The default is `inf`.
%
%   @error type_error(acyclic_term, Term) if A or B is cyclic.
%   @error resource_error(max_steps) if the verdict needs more steps.

is_sto(A, B, Options) :-
    with_default_flags(test(A, B, Options)).

test(A, B, Options) :-
    must_be(list, Options),
    maplist(check_option, Options),
    must_be_finite(A),
    must_be_finite(B),
    option(max_steps(Limit), Options, inf),
    (   option(witness(Steps), Options)
    ->  decide(A = B, Limit, witness, Plan),
        planned_steps(Plan, A = B, Found),
        fills_in(Steps, Found, A = B)
    ;   decide(A = B, Limit, verdict, sto)
    ).

check_option(Option), var(Option) => instantiation_error(Option).
check_option(witness(Steps)) => must_be(list_or_partial_list, Steps).
check_option(max_steps(inf)) => true.
check_option(max_steps(Count)) => must_be(nonneg, Count).
check_option(Name = Value), atom(Name) => Option =.. [Name, Value], check_option(Option).
check_option(Option) => domain_error(sto_option, Option).

% The copy shares its ground subterms with the caller's terms, and factoring changes those subterms.
% findall/3 undoes that change.
decide(Equation, Limit, Wanted, Answer) :-
    MaxSteps is min(Limit, 1 << 60),
    findall(Found,
            ( copy_term_nat(Equation, Copy),
              factorise_term(Copy, Skeleton, Factors),
              sto_native:decide_sto(Skeleton, Factors, MaxSteps, Wanted, Found)
            ),
            [Result]),
    (   Result == out_of_steps
    ->  format(atom(Message), 'no verdict within ~D steps', [Limit]),
        throw(error(resource_error(max_steps), context(subject_to_occurs_check/3, Message)))
    ;   Answer = Result
    ).

% A plan numbers the terms of its steps, and describes each by a cell: `equation` for the whole
% equation, part(Parent, Index) for an argument of an earlier term, or like(Model, Numbers) for a
% compound that has the name of the earlier term Model, and the earlier terms Numbers as arguments.
planned_steps(plan(Cells, Planned), Equation, Steps) :-
    length(Cells, Count),
    functor(Terms, terms, Count),
    foldl(build_cell(Equation, Terms), Cells, 1, _),
    maplist(build_step(Terms), Planned, Steps).

build_cell(Equation, Terms, Cell, Number, Next) :-
    cell_term(Cell, Equation, Terms, Term),
    numbered(Terms, Number, Term),
    Next is Number + 1.

cell_term(equation, Equation, _, Equation).
cell_term(part(Parent, Index), _, Terms, Term) :-
    numbered(Terms, Parent, Compound),
    arg(Index, Compound, Term).
cell_term(like(Model, Numbers), _, Terms, Term) :-
    numbered(Terms, Model, Compound),
    compound_name_arity(Compound, Name, _),
    maplist(numbered(Terms), Numbers, Arguments),
    compound_name_arguments(Term, Name, Arguments).

build_step(Terms, step(Action, LeftNumber, RightNumber), Step) :-
    numbered(Terms, LeftNumber, Left),
    numbered(Terms, RightNumber, Right),
    Step =.. [Action, Left = Right].

numbered(Terms, Number, Term) :-
    arg(Number, Terms, Term).
