:- module(sto_report_chr,
          [ chr_clauses/2,              % +Term, -Clauses
            is_chr_clause/1,            % +Clause
            is_chr_bookkeeping/2,       % +Clause, +Path
            is_chr_cause/1,             % +Cause
            is_chr_record/1             % +Predicate
          ]).
:- use_module(library(apply), [foldl/4, foldl/6]).
:- use_module(library(lists), [append/3]).
:- use_module(library(prolog_code), [comma_list/2]).

/** <module> CHR rules as clauses for the analysis

The code that CHR generates builds cyclic terms on purpose, and has lost the lines of the rules. So
the command loads a model of it, which does to variables all that the real code can:

  - A call of a constraint stores its arguments, so that they may be bound at any later time. It
    also asserts a copy of each into a _record_: a dynamic predicate, which tells the analysis
    whether that argument is ever not ground.
  - A rule is a further clause of the constraint in its first head. Matching binds nothing, so the
    clause takes each variable of the heads from the store. Then it runs the guard and the body.

The model does not compute what the rules compute. Each of its clauses starts with a test that the
analysis lets pass and that fails when it runs, so no search finds a query by way of the model.
*/

:- dynamic
    declares_constraints/1,             % Source
    rule_line/2.                        % File, Line

%!  chr_clauses(+Term, -Clauses:list) is semidet.
%
%   Term, which is being loaded, is a declaration or a rule of CHR, and Clauses are its model.

chr_clauses((:- Declaration), Clauses), declared_constraints(Declaration, Specifications) =>
    prolog_load_context(source, Source),
    assertz(declares_constraints(Source)),
    comma_list(Specifications, List),
    phrase(foldl(constraint, List), Clauses).
chr_clauses(Term, Clauses) =>
    (   is_setting(Term)
    ->  Clauses = []
    ;   rule_parts(Term, Heads, Body),
        rule_clauses(Heads, Body, Clauses),
        forall(source_location(File, Line), assertz(rule_line(File, Line)))
    ),
    is_chr_source.

is_chr_source :-
    (   prolog_load_context(source, Source),
        declares_constraints(Source)
    ->  true
    ;   prolog_load_context(module, Module),
        module_property(chr, file(Library)),
        source_file_property(Library, load_context(Module, _, _))
    ->  true
    ).

declared_constraints(chr_constraint(Specifications), Specifications).
declared_constraints(constraints(Specifications), Specifications).

is_setting((:- chr_type(_))) => true.
is_setting((:- chr_option(_, _))) => true.
is_setting((:- chr_declaration(_))) => true.
is_setting(chr_type(_)) => true.
is_setting(option(_, _)) => true.
is_setting(handler(_)) => true.
is_setting(rules(_)) => true.
is_setting(_) => fail.

never(current_prolog_flag(sto_chr_model_runs, true)).

constraint(Annotated) -->
    { without_label(Annotated, Specification),
      (   Specification = Name/Arity
      ->  length(Modes, Arity)
      ;   Specification =.. [Name|Modes],
          length(Modes, Arity)
      ),
      length(Arguments, Arity),
      Head =.. [Name|Arguments],
      never(Never),
      foldl(recorded(Name/Arity), Modes, Arguments, 1-Goals, _-[b_setval(chr, Head)]),
      comma_list(Body, [Never|Goals]),
      findall(Record/1, (between(1, Arity, At), record_name(Name/Arity, At, Record)), Records)
    },
    [(:- discontiguous(Name/Arity)), (:- dynamic(Records)), (Head :- Body)].

% CHR relies on the mode `+`, so a call that breaks it is wrong already.
recorded(Constraint, Mode, Argument, Position-Goals, Next-Rest) :-
    record_name(Constraint, Position, Name),
    Fact =.. [Name, Argument],
    (   ( Mode == (+) ; subsumes_term(+_, Mode) )
    ->  Goals = [ground(Argument), assertz(Fact)|Rest]
    ;   Goals = [assertz(Fact)|Rest]
    ),
    Next is Position + 1.

record_name(Constraint, Position, Name) :-
    format(atom(Name), "$chr argument ~d of ~q", [Position, Constraint]).

without_label(Labelled, Term) :-
    (   subsumes_term('#'(_, _), Labelled)
    ->  arg(1, Labelled, Term)
    ;   Term = Labelled
    ).

rule_parts(@(_, Rule), Heads, Body) => rule_parts(Rule, Heads, Body).
rule_parts(pragma(Rule, _), Heads, Body) => rule_parts(Rule, Heads, Body).
rule_parts('<=>'(\(Kept, Removed), Right), Heads, Body) =>
    Heads = (Kept, Removed),
    guarded(Right, Body).
rule_parts('<=>'(Left, Right), Heads, Body) => Heads = Left, guarded(Right, Body).
rule_parts('==>'(Left, Right), Heads, Body) => Heads = Left, guarded(Right, Body).
rule_parts(_, _, _) => fail.

guarded('|'(Guard, Goals), Body) => Body = (Guard, Goals).
guarded(Goals, Body) => Body = Goals.

rule_clauses(Conjunction, Body, [(:- discontiguous(Name/Arity)), (General :- Model)]) :-
    comma_list(Conjunction, Labelled),
    Labelled = [FirstLabelled|_],
    without_label(FirstLabelled, First),
    callable(First),
    functor(First, Name, Arity),
    functor(General, Name, Arity),
    term_variables(Conjunction, Variables),
    never(Never),
    phrase(( [Never], foldl(from_store, Variables), foldl(as_recorded, Labelled), [Body] ), Goals),
    comma_list(Model, Goals).

from_store(Variable) -->
    [b_getval(chr, Variable)].

as_recorded(Labelled) -->
    { without_label(Labelled, Head),
      callable(Head),
      Head =.. [Name|Patterns],
      length(Patterns, Arity)
    },
    ground_or_recorded(Patterns, Name/Arity, 1).

ground_or_recorded([], _, _) --> [].
ground_or_recorded([Pattern|Patterns], Constraint, Position) -->
    { record_name(Constraint, Position, Name),
      Fact =.. [Name, Copy],
      Next is Position + 1
    },
    [( ground(Pattern) ; Fact, term_variables(Copy, [Variable|_]), var(Variable) )],
    ground_or_recorded(Patterns, Constraint, Next).

%!  is_chr_clause(+Clause) is semidet.
%
%   Clause is a part of the model.

is_chr_clause((_ :- First, _)) => never(Never), First == Never.
is_chr_clause(_) => fail.

%!  is_chr_bookkeeping(+Clause, +Path:list(positive_integer)) is semidet.
%
%   Clause is a part of the model, and the goal at Path stands in no guard or body of the user's.

is_chr_bookkeeping(Clause, Path) :-
    is_chr_clause(Clause),
    append(Above, _, Path),
    foldl(arg, Above, Clause, Goal),
    is_model_goal(Goal),
    !.

is_model_goal(b_getval(chr, _)) => true.
is_model_goal(b_setval(chr, _)) => true.
is_model_goal(assertz(Fact)) => is_record_fact(Fact).
is_model_goal((ground(_) ; Fact, _)) => is_record_fact(Fact).
is_model_goal(_) => fail.

is_record_fact(Fact) :-
    compound(Fact),
    compound_name_arity(Fact, Name, Arity),
    is_chr_record(_:Name/Arity).

%!  is_chr_cause(+Cause) is semidet.
%
%   Cause, from the `causes` of a site, is a goal that only the model has.

is_chr_cause(cause(dynamic(Predicate), _, _, _)) => is_chr_record(Predicate).
is_chr_cause(cause(stored_term(_:b_getval/2), _, File, Line)) => once(rule_line(File, Line)).
is_chr_cause(_) => fail.

%!  is_chr_record(+Predicate) is semidet.
%
%   Module:Name/Arity is a record of the model, which the user has never heard of.

is_chr_record(_:Name/_), atom(Name) =>
    sub_atom(Name, 0, _, _, '$chr argument ').
is_chr_record(_) =>
    fail.
