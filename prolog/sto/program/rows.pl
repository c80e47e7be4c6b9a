
:- module(sto_rows, [builtin_call/3, model_runs_goals/1]).
:- use_module('../builtins', []).
:- if(current_predicate(sto_builtins:builtin_call/3)).
builtin_call(G, H, M) :- sto_builtins:builtin_call(G, H, M).
model_runs_goals(M) :- sto_builtins:model_runs_goals(M).
:- else.
builtin_call(M:G, H, Model) :-
    functor(G, N, A), functor(H, N, A), sto_builtins:builtin_model(M:H, Model).
model_runs_goals(M) :- sub_term(S, M), nonvar(S), S = call(_), !.
:- endif.
