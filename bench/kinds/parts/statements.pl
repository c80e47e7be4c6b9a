:- module(statements, [statement_names//1]).
:- use_module('../expressions', []).

statement_names(assign(Name, Expression)) --> [Name], expressions:expression_names(Expression).
