:- module(sto_builtins_state, []).

/** <module> Built-ins that keep terms: the database, global variables, attributes, tries and tables
*/

:- include(topic).

% The database

row(assert(Clause), asserts(Clause)).
row(asserta(Clause), asserts(Clause)).
row(assertz(Clause), asserts(Clause)).
row(assert(Clause, Ref), (asserts(Clause), atomic(Ref))).
row(asserta(Clause, Ref), (asserts(Clause), atomic(Ref))).
row(assertz(Clause, Ref), (asserts(Clause), atomic(Ref))).
row(compile_aux_clauses(Clauses), (part(Clauses, Clause), asserts(Clause))).
row(retractall(Head), \+ (any(New), Head = New)).

property(compile_aux_clauses(_), loads_code).

property(retract(_), finds_facts(binding)).
property(retractall(_), finds_facts(trying)).

modes(assert(?)).
modes(asserta(?)).
modes(assertz(?)).
modes(assert(?, -atomic)).
modes(asserta(?, -atomic)).
modes(assertz(?, -atomic)).
modes(retractall(?)).

signature(retract(parsed)).
signature(clause(parsed, parsed)).
exact(clause(parsed, parsed, -atomic)).
signature(rule(parsed, parsed)).
signature(rule(parsed, parsed, -atomic)).
exact(nth_clause(fresh, fresh, -atomic)).
exact(clause_property(+atomic, -ground)).
signature(abolish(read)).
signature(abolish(read, read)).
signature(erase(+atomic)).
signature(instance(+atomic, parsed)).
signature(recorda(read, read)).
exact(recorda(read, read, -atomic)).
signature(recordz(read, read)).
exact(recordz(read, read, -atomic)).
signature(recorded(fresh, parsed)).
exact(recorded(fresh, parsed, -atomic)).
signature(current_key(fresh)).
exact(flag(read, -atomic, +any)).
exact(get_flag(read, -atomic)).
signature(set_flag(read, +atomic)).
signature(current_flag(fresh)).
signature(current_transaction(parsed)).
signature(transaction_updates(-list)).

property(clause(_, _), ignores_flag).
property(clause(_, _, _), ignores_flag).
property(rule(_, _), ignores_flag).
property(rule(_, _, _), ignores_flag).
property(abolish(_), loads_code).
property(abolish(_, _), loads_code).

% Global variables. A copy needs no store/1, since load/1 may yield any term. But nb_setval/2 does
% not always copy a value that is an unbound variable.

row(b_setval(Key, Value), (atomic(Key), store(Value))).
row(nb_setval(Key, Value), (atomic(Key), (true ; var(Value), store(Value)))).
row(nb_linkval(Key, Value), (atomic(Key), store(Value), link(Value))).
row(b_getval(Key, Value), (atomic(Key), load(New), Value = New)).
row(nb_getval(Key, Value), (atomic(Key), load(New), Value = New)).
row(nb_current(Key, Value), (atomic(Key), load(New), Value = New)).

property(b_getval(_, _), output_name("Value")).
property(nb_getval(_, _), output_name("Value")).

hook(b_getval(_, _), user:exception(undefined_global_variable, _, _)).
hook(nb_getval(_, _), user:exception(undefined_global_variable, _, _)).

modes(nb_setval(+any, +any)).

signature(nb_delete(+atom)).

% Destructive assignment. setarg/3 unifies an argument that is unbound.

row(setarg(N, T, Value),
    (atomic(N), nonvar(T), (assign(T, Value) ; part(T, Old), var(Old), Old = Value))).
row(nb_linkarg(N, T, Value), (atomic(N), nonvar(T), assign(T, Value), link(Value))).
row(nb_setarg(N, T, Value),
    (atomic(N), nonvar(T), (assign_copy(T, Value) ; var(Value), assign(T, Value), link(Value)))).

% Attributes and coroutines

row(put_attr(Var, Module, Value),
    (var(Var), atomic(Module), store(Var-Value), later(unknown(Var-Value)))).
row(put_attrs(Var, Attributes), (var(Var), store(Var-Attributes), later(unknown(Var-Attributes)))).
row(get_attr(Var, Module, Value),
    (var(Var), atomic(Module), read_attributes, load(New), Value = New)).
row(get_attrs(Var, Attributes), (var(Var), read_attributes, load(New), Attributes = New)).
row(term_attvars(T, Vars), (read_attributes, load(Other), mix(T-Other, New), Vars = New)).
row(frozen(T, Goal), (read_attributes, load(Other), mix(T-Other, New), Goal = New)).
row(call_residue_vars(G, Vars), (call(G), read_attributes, load(New), Vars = New)).
row(freeze(Var, G), (attach(Var), later(call(G)))).

signature(del_attr(read, +atom)).
signature(del_attrs(read)).

property(put_attr(_, _, _), delays).
property(put_attrs(_, _), delays).
property(freeze(_, _), delays).
property(get_attr(_, _, _), output_name("Value")).
property(get_attrs(_, _), output_name("Attributes")).
property(term_attvars(_, _), output_name("Variables")).

hook(frozen(_, _), attribute_goals).

case(put_attr(_, Module, _), put_attr(Var, _, Value),
     ( var(Var),
       store(Var-Value),
       later((load(Other), call(Module:attr_unify_hook, Value, Other)))
     )) :-
    atom(Module).

% Tries and tables

exact(trie_new(-atomic)).
signature(trie_destroy(+atomic)).
signature(is_trie(read)).
signature(current_trie(-atomic)).
signature(trie_insert(+atomic, read)).
signature(trie_insert(+atomic, read, read)).
signature(trie_insert(+atomic, read, read, -atomic)).
signature(trie_update(+atomic, read, read)).
signature(trie_lookup(+atomic, read, parsed)).
signature(trie_delete(+atomic, read, parsed)).
signature(trie_gen(+atomic, parsed)).
signature(trie_gen(+atomic, parsed, parsed)).
signature(trie_gen_compiled(+atomic, parsed)).
signature(trie_gen_compiled(+atomic, parsed, parsed)).
signature(trie_term(+atomic, parsed)).
signature(trie_property(-atomic, -ground)).
signature(abolish_all_tables).
signature(abolish_private_tables).
signature(abolish_shared_tables).
signature(abolish_nonincremental_tables).
signature(abolish_monotonic_tables).
signature(abolish_module_tables(+atom)).
signature(current_table(parsed, -atomic)).

property(trie_gen(_, _), ignores_flag).
property(trie_gen(_, _, _), ignores_flag).

row(abolish_table_subgoals(Goal), \+ (any(New), Goal = New)).
