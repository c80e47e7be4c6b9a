:- module(sto_chr_lines,
          [ rule_line/5                 % +Ref, +Path, -Constraint, -Place, -Written
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../base/control', [control_construct/2]).
:- use_module('../../base/goals', [goal_key/3]).
:- use_module('../../source/written', [meant_clauses/2]).
:- use_module(generated, [rule_constraint/2]).

/** <module> From a goal in CHR's generated code back to its rule

The generated clauses have lost the lines of the rules. So the file is read again when a line is
wanted. The rule is the one for that constraint whose parts agree best with the code around a goal.
*/

%!  rule_line(+Ref, +Path:list(positive_integer), -Constraint, -Place, -Written) is det.
%
%   The goal at Path, innermost position first, in the generated clause Ref is of a rule whose
%   first head is Constraint. Place is the File:Line of that rule, or of Ref if no rule is found.
%   Written is the goal as the rule has it, with '$VAR'(Name) for each variable, or else `none`.

rule_line(Ref, Path, Constraint, Place, Written) :-
    clause_property(Ref, predicate(Generated)),
    rule_constraint(Generated, Active),
    (   catch(best_rule(Ref, Path, Generated, Active, Found), error(_, _), fail)
    ->  Found = rule(Constraint, Place, Written)
    ;   clause_property(Ref, file(File)),
        clause_property(Ref, line_count(Line))
    ->  Constraint-Place-Written = Active-(File:Line)-none
    ;   Constraint-Place-Written = Active-(none:0)-none
    ).

best_rule(Ref, Reversed, Module:Name/Arity, _:Constraint, Best) :-
    functor(General, Name, Arity),
    meant_clauses(Module:General, Clauses),
    memberchk(written(Ref, _, (Head :- Body)), Clauses),
    reverse(Reversed, [2|Path]),
    around(Path, Body, Goal, Around),
    clause_property(Ref, source(Source)),
    findall(rank(Doubts, Disagreement)-rule(Module:Leading/Size, Place, Written),
            ( file_rule(Source, Module, Place-Names, Heads, Goals),
              once(( member(Active, Heads),
                     goal_key(Active, Own, Count),
                     Constraint == Own/Count
                   )),
              Heads = [First|_],
              goal_key(First, Leading, Size),
              (   include(has_instance([Goal]), Goals, [Same|_])
              ->  Doubts = 0,
                  with_names(Same, Names, Written)
              ;   Doubts-Written = 1-none
              ),
              disagreement(Heads, Goals, Head-Around, Disagreement)
            ),
            Ranked),
    keysort(Ranked, [_-Best|_]).

with_names(Goal, Names, Named) :-
    copy_term(Goal-Names, Named-Bindings),
    maplist(name_variable, Bindings),
    term_variables(Named, Unnamed),
    maplist(=('$VAR'('_')), Unnamed).

name_variable(Name = '$VAR'(Name)).

% Around has the goals that run with Goal, and not those of other branches.
around([], Goal, Goal, Around) :-
    leaves(Goal, Around).
around([Position|Path], Construct, Goal, Around) :-
    arg(Position, Construct, Part),
    around(Path, Part, Goal, Inner),
    (   ( Construct = (_ ; _) ; \+ control_construct(Construct, [_, _]) )
    ->  Around = Inner
    ;   Other is 3 - Position,
        arg(Other, Construct, Sibling),
        leaves(Sibling, Outer),
        append(Inner, Outer, Around)
    ).

leaves(Body, Leaves) :-
    phrase(leaves(Body), Leaves).

leaves(Goal) -->
    (   { nonvar(Goal), control_construct(Goal, Parts) }
    ->  foldl(leaves, Parts)
    ;   { Goal == true }
    ->  []
    ;   [Goal]
    ).

% The parts of a rule are its goals, its heads, and the functors and constants that the heads match.
% Each counts against the rule if the code lacks it, and else for the rule.
disagreement(Heads, Goals, Head-Around, Disagreement) :-
    partition(has_instance(Around), Goals, Present, Absent),
    findall(Symbol, ( member(Matched, Heads), head_symbol(Matched, Symbol) ), Symbols),
    partition(mentions(Head-Around), Symbols, Mentioned, Unmentioned),
    maplist(length, [Present, Mentioned, Absent, Unmentioned], [A, B, C, D]),
    Disagreement is C + D - A - B.

% The compiler may turn a unification round.
has_instance(Goals, General) :-
    member(Goal, Goals),
    (   General =@= Goal
    ;   nonvar(General),
        General = (A = B),
        (B = A) =@= Goal
    ),
    !.

head_symbol(Head, constraint(Text)) :-
    goal_key(Head, Name, Arity),
    format(atom(Text), "~w___~d", [Name, Arity]).
head_symbol(Head, symbol(Name, Arity)) :-
    compound(Head),
    arg(_, Head, Argument),
    sub_term(Part, Argument),
    nonvar(Part),
    functor(Part, Name, Arity, _).

mentions(Code, Symbol) :-
    sub_term(Part, Code),
    nonvar(Part),
    functor(Part, Name, Arity, _),
    (   Symbol = constraint(Text)
    ->  atom(Name),
        sub_atom(Name, _, _, _, Text)
    ;   Symbol == symbol(Name, Arity)
    ),
    !.

file_rule(File, Module, (Read:Line)-Names, Heads, Goals) :-
    (   Read = File
    ;   included_file(File, Read)
    ),
    setup_call_cleanup(open(Read, read, In), file_terms(In, Module, Terms), close(In)),
    member(term(Term, Line, Names), Terms),
    rule_parts(Term, Left, Right),
    leaves(Left, Labelled),
    findall(Head, ( member(Each, Labelled), without_label(Each, Head), callable(Head) ), Heads),
    leaves(Right, Goals).

included_file(File, Included) :-
    source_file_property(File, includes(Next, _)),
    (   Included = Next
    ;   included_file(Next, Included)
    ).

file_terms(In, Module, Terms) :-
    (   read_term(In, Term,
                  [ module(Module), term_position(Position), variable_names(Names),
                    syntax_errors(quiet)
                  ])
    ->  (   Term == end_of_file
        ->  Terms = []
        ;   stream_position_data(line_count, Position, Line),
            Terms = [term(Term, Line, Names)|Rest],
            file_terms(In, Module, Rest)
        )
    ;   file_terms(In, Module, Terms)
    ).

% A guard and its body are a control construct.
rule_parts(@(_, Rule), Left, Right) => rule_parts(Rule, Left, Right).
rule_parts(pragma(Rule, _), Left, Right) => rule_parts(Rule, Left, Right).
rule_parts('<=>'(\(Kept, Removed), Goals), Left, Right) => Left-Right = (Kept, Removed)-Goals.
rule_parts('<=>'(Heads, Goals), Left, Right) => Left-Right = Heads-Goals.
rule_parts('==>'(Heads, Goals), Left, Right) => Left-Right = Heads-Goals.
rule_parts(_, _, _) => fail.

without_label('#'(Labelled, _), Head) => Head = Labelled.
without_label(Plain, Head) => Head = Plain.
