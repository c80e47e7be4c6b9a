:- module(statements, [statement_names//1]).

statement_names(assign(Name, Expression)) --> [Name], expressions:expression_names(Expression).
