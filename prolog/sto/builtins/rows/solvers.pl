:- module(sto_builtins_solvers, []).

/** <module> The constraint solvers CLP(FD), CLP(B), CLP(Q) and CLP(R)

A solver binds the variables of a constraint to numbers or to one another, at once or at any later
time, and so closes no cycle. The variables do not count as ground, since var/1 still succeeds.
*/

:- include(topic).

row(Module:Head, (entangle(Arguments), store(Arguments))) :-
    constraint(Module, Head),
    Head =.. [_|Arguments].

constraint(clpfd, #=(_, _)).
constraint(clpfd, #\=(_, _)).
constraint(clpfd, #<(_, _)).
constraint(clpfd, #>(_, _)).
constraint(clpfd, #=<(_, _)).
constraint(clpfd, #>=(_, _)).
constraint(clpfd, #\(_)).
constraint(clpfd, #\(_, _)).
constraint(clpfd, #/\(_, _)).
constraint(clpfd, #\/(_, _)).
constraint(clpfd, #==>(_, _)).
constraint(clpfd, #<==(_, _)).
constraint(clpfd, #<==>(_, _)).
constraint(clpfd, in(_, _)).
constraint(clpfd, ins(_, _)).
constraint(clpfd, in_set(_, _)).
constraint(clpfd, all_different(_)).
constraint(clpfd, all_distinct(_)).
constraint(clpfd, sum(_, _, _)).
constraint(clpfd, scalar_product(_, _, _, _)).
constraint(clpfd, tuples_in(_, _)).
constraint(clpfd, lex_chain(_)).
constraint(clpfd, serialized(_, _)).
constraint(clpfd, global_cardinality(_, _)).
constraint(clpfd, global_cardinality(_, _, _)).
constraint(clpfd, circuit(_)).
constraint(clpfd, cumulative(_)).
constraint(clpfd, cumulative(_, _)).
constraint(clpfd, disjoint2(_)).
constraint(clpfd, element(_, _, _)).
constraint(clpfd, automaton(_, _, _)).
constraint(clpfd, chain(_, _)).
constraint(clpfd, zcompare(_, _, _)).
constraint(clpfd, clpfd_equal(_, _)).           % Goal expansion writes these three.
constraint(clpfd, clpfd_geq(_, _)).
constraint(clpfd, clpfd_in(_, _)).
constraint(clpb, sat(_)).
constraint(clpb, taut(_, _)).
constraint(clpb, weighted_maximum(_, _, _)).
constraint(clpqr_ordering, ordering(_)).
constraint(bb_q, bb_inf(_, _, _)).
constraint(bb_q, bb_inf(_, _, _, _)).
constraint(bb_r, bb_inf(_, _, _)).
constraint(bb_r, bb_inf(_, _, _, _, _)).
constraint(nf_q, {_}).
constraint(nf_r, {_}).
constraint(nf_q, entailed(_)).
constraint(nf_r, entailed(_)).
constraint(bv_q, Head) :- optimisation(Head).
constraint(bv_r, Head) :- optimisation(Head).

optimisation(maximize(_)).
optimisation(minimize(_)).
optimisation(inf(_, _)).
optimisation(inf(_, _, _, _)).
optimisation(sup(_, _)).
optimisation(sup(_, _, _, _)).

% Search

row(clpfd:label(Variables), ground(Variables)).
row(clpfd:indomain(Variable), ground(Variable)).
row(clpfd:labeling(Options, Variables), (ground(Variables), entangle(Options), store(Options))).
row(clpb:labeling(Variables), ground(Variables)).
row(clpb:random_labeling(_, Variables), ground(Variables)).

% Reflection

row(clpfd:fd_var(X), var(X)).
row(clpqr_itf:clp_type(X, Type), (var(X), ground(Type))).
row(clpqr_dump:dump(Targets, Names, Constraints),
    (part(Targets, Empty), ground(Empty), any(New), Names-Constraints = New)).

property(clpqr_dump:dump(_, _, _), checked_by_outputs(2)).

exact(clpfd:fd_inf(read, -atomic)).
exact(clpfd:fd_sup(read, -atomic)).
exact(clpfd:fd_size(read, -atomic)).
exact(clpfd:fd_degree(read, -integer)).
exact(clpfd:fd_dom(read, -ground)).
exact(clpfd:fd_set(read, -ground)).
exact(clpb:sat_count(read, -integer)).

% automaton/8 copies and unifies the terms that describe its counters.

row(clpfd:automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals),
    (mix(All, Left), mix(All, Right), Left = Right, entangle(All), store(All))) :-
    All = [Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals].
