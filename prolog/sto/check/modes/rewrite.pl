:- module(sto_mode_rewrite,
          [ rewrite_program/3,          % :Rewrite, +Program, -Rewritten
            rewriting_program/2,        % +Rewriting, -Program
            variant_index/4,            % +Rewriting, +Index, +Key, -VariantIndex
            rewrite_inner_goals//3,     % :Rewrite, +Goal, -Rewritten
            goal_terms/2,               % +Goal, -Terms
            with_parts/4                % +Clause, +Arguments, +Body, -Rewritten
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module('../../program/body', [compound_goal/4]).
:- use_module('../../program/reader', [program_predicate/3]).
:- use_module('../../program/records').

/** <module> Rewriting a program in normal form, for the mode checks

A rewrite can send a call to a _variant_ of its predicate: a copy that is rewritten for what is
known of such calls, which a ground _key_ describes. Variants are added at the end of the program.

A rewritten program is only for asking about modes: the holes of its meta-calls, from which a goal
could be put together again, are left as they were.
*/

:- meta_predicate
    rewrite_program(4, +, -),
    rewrite_inner_goals(4, +, -, ?, ?).

%   `variants` is a partial list of variant(Index, Key)-VariantIndex.

:- record(rewriting(program:compound, variants:list(pair))).

%!  rewrite_program(:Rewrite, +Program, -Rewritten) is det.
%
%   Each predicate gets the clauses that call(Rewrite, Rewriting, Key, Predicate, Clauses) gives.
%   Key is `[]` unless the predicate is a variant.

rewrite_program(Rewrite, Program, program(Rewritten)) :-
    Program = program(Predicates),
    compound_name_arguments(Predicates, Name, List),
    Rewriting = #rewriting{program:Program, variants:Variants},
    maplist(predicate(Rewrite, Rewriting, []), List, Own),
    length(List, Count),
    variants(Variants, Count, Rewrite, Rewriting, Added),
    append(Own, Added, All),
    compound_name_arguments(Rewritten, Name, All).

% Rewriting a variant may add more of them to the list.
variants(Variants, Last, Rewrite, Rewriting, Predicates) :-
    (   var(Variants)
    ->  Predicates = []
    ;   Variants = [variant(Index, Key)-Next|More],
        Next is Last + 1,
        rewriting_program(Rewriting, Program),
        program_predicate(Program, Index, Original),
        copy_term(Original, Copy),
        predicate(Rewrite, Rewriting, Key, Copy, Predicate),
        Predicates = [Predicate|Rest],
        variants(More, Next, Rewrite, Rewriting, Rest)
    ).

predicate(Rewrite, Rewriting, Key, Predicate, Rewritten) :-
    Predicate = #predicate{indicator:PI, kind:Kind, origin:Origin, qualified:Qualified,
                           closures:Closures},
    call(Rewrite, Rewriting, Key, Predicate, New),
    Rewritten = #predicate{indicator:PI, kind:Kind, origin:Origin, qualified:Qualified,
                           closures:Closures, clauses:New}.

%!  rewriting_program(+Rewriting, -Program) is det.
%
%   Program is the one that is being rewritten, as it was.

rewriting_program(#rewriting{program:Program}, Program).

%!  variant_index(+Rewriting, +Index:positive_integer, +Key, -VariantIndex) is det.
%
%   VariantIndex stands for the variant of the predicate Index for Key. It may stay unbound until
%   rewrite_program/3 ends.

variant_index(#rewriting{variants:Variants}, Index, Key, Variant) :-
    memberchk(variant(Index, Key)-Variant, Variants).

%!  rewrite_inner_goals(:Rewrite, +Goal, -Rewritten)// is det.
%
%   Rewritten is Goal with call(Rewrite, Inner, New)// applied to each goal directly inside it, in
%   the order of the text.

rewrite_inner_goals(Rewrite, Goal, Rewritten) -->
    (   { compound_goal(Goal, Inner, Rewritten, New) }
    ->  foldl(Rewrite, Inner, New)
    ;   { Rewritten = Goal }
    ).

%!  goal_terms(+Goal, -Terms:list) is det.
%
%   Terms are those that Goal itself works on, without those of the goals inside it.

goal_terms(call(_, _, Arguments), Terms) => Terms = Arguments.
goal_terms(unify(_, Left, Right), Terms) => Terms = [Left, Right].
goal_terms(unknown(_, _, Arguments), Terms) => Terms = Arguments.
goal_terms(effect(_, Arguments), Terms) => Terms = Arguments.
goal_terms(collect(_, Arguments), Terms) => Terms = Arguments.
goal_terms(later(_, Variables), Terms) => Terms = Variables.
goal_terms(_, Terms) => Terms = [].

%!  with_parts(+Clause, +Arguments:list, +Body, -Rewritten) is det.
%
%   Rewritten is Clause with these Arguments in its head, and this Body.

with_parts(#clause{source:Source, variables:Variables, neck:Neck}, Arguments, Body,
           #clause{source:Source, variables:Variables, neck:Neck, arguments:Arguments, body:Body}).
