% A sound file with each kind of term that version 0.1.0 changed as it read it, or wrapped afterwards.
% Most predicates unify their last two arguments, each in its own way. record.pl makes the stored forms.

:- module(program, []).
:- use_module(library(sto)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- sound_unification([on_cycle(fail)]).

:- term_type(colour, [red, green]).
:- moding(same(+colour, -colour)).
:- accept_cycles(twin/2).

same(X, X).
same(X, X, _).
same(X, X, _, _).

token(X) --> [X].

library_call(A, B) :- member(A, [B]).

% The compiler of 9.0.4 would drop the second unification, or clause/2 would hide a use of the argument.
pinned(X, Y) :- X = f(Y), Y = a.
moved(Box, B) :- Box = box(_), Box = box(B).

matched(Box, A, B), Box = box(_), A = B => true.
matched(_, _, _) => fail.

:- dynamic twin/2, dynamic_rule/2.
twin(X, X).
dynamic_rule(A, B) :- A = B.

:- thread_local local/2.

:- table tabled/2.
tabled(A, B) :- \+ \+ A = B.

:- multifile route/3, grammar//1.
route(head, X, X).
route(unification, A, B) :- A = B.
route(negation, A, B) :- \+ A \= B.
route(control, A, B) :- ( fail -> true ; A = B *-> true ; fail ).
route(own_predicate, A, B) :- same(A, B).
route(library, A, B) :- member(A, [B]).
route(qualified, A, B) :- lists:member(A, [B]).
route(variable_module, A, B) :- same(Module, lists), Module:member(A, [B]).
route(variable_goal, A, B) :- same(Goal, A = B), Goal.
route(closure, A, B) :- call(=, A, B).
route(clause_2, A, B) :- clause(twin(A, B), true).
route(clause_3, A, B) :- clause(twin(A, B), true, _).
route(phrase_2, A, B) :- phrase([A], [B]).
route(phrase_3, A, B) :- phrase(token(A), [B], _).
route(goal_argument, A, B) :- findall(x, A = B, [_]).
route(existential, A, B) :- bagof(x, A^B^(A = B), _).
route(closure_1, A, B) :- maplist(=(A), [B]).
route(closure_2, A, B) :- maplist(=, [A], [B]).
route(closure_3, A, B) :- foldl(same, [A], B, _).
route(closure_4, A, B) :- foldl(same, [A], [B], _, _).
route(grammar_argument, A, B) :- call_dcg(token(A), [B], _).

grammar(X) --> token(X).

term_expansion(equal(X, X), expanded).

% Goals that run as the file loads record what became of a cycle.
:- dynamic outcome/2.

:- catch(( \+ X = f(X) -> How = failed ; How = made ), error(occurs_check(_, _), _), How = raised),
   assertz(outcome(directive, How)).
?- catch(( \+ same(X, f(X)) -> How = failed ; How = made ), error(occurs_check(_, _), _), How = raised),
   assertz(outcome(query, How)).
:- initialization((
       catch(( \+ X = f(X) -> How = failed ; How = made ), error(occurs_check(_, _), _), How = raised),
       assertz(outcome(initialization, How))
   )).
:- initialization((
       catch(( \+ X = f(X) -> How = failed ; How = made ), error(occurs_check(_, _), _), How = raised),
       assertz(outcome(initialization_now, How))
   ), now).
