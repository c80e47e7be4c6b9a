:- module(sto_builtins_terms, []).

/** <module> Built-ins for arithmetic and for testing, comparing, building and sorting terms
*/

:- include(topic).

% Arithmetic

exact(-number is +any).
exact(+any < +any).
exact(+any > +any).
exact(+any =< +any).
exact(+any >= +any).
exact(+any =:= +any).
exact(+any =\= +any).
exact(succ(?integer, ?integer)).
exact(plus(?number, ?number, ?number)).
exact(between(+integer, +atomic, -integer)).
exact(divmod(+integer, +integer, -integer, -integer)).
exact(nth_integer_root_and_remainder(+integer, +integer, -integer, -integer)).
exact(rational(+number, -integer, -integer)).
exact(float_class(+number, -atom)).
exact(float_parts(?number, ?number, ?integer, ?integer)).
exact(bounded_number(-number, -number, +number)).
signature(set_random(read)).
signature(random_property(-ground)).
signature(current_arithmetic_function(fresh)).

% Type tests

exact(ground(+ground)).
signature(cyclic_term(read)).
signature('$term_size'(read, +integer, -integer)).
signature(acyclic_term(read)).
signature(is_most_general_term(read)).
exact(var_number(read, -atomic)).
exact('$is_char'(+atom)).
exact('$is_char_code'(+integer)).
exact('$is_char_list'(+list, -integer)).
exact('$is_code_list'(+list, -integer)).

row(atom(X), atomic(X)).
row(atomic(X), atomic(X)).
row(number(X), atomic(X)).
row(integer(X), atomic(X)).
row(float(X), atomic(X)).
row(rational(X), atomic(X)).
row(string(X), atomic(X)).
row(blob(X, Type), (atomic(X), atomic(Type))).
row(var(X), var(X)).
row(attvar(X), var(X)).
row(nonvar(X), nonvar(X)).
row(compound(X), nonvar(X)).
row(callable(X), nonvar(X)).
row(is_list(X), nonvar(X)).

property(ground(_), only_tests).
property(atom(_), only_tests).
property(atomic(_), only_tests).
property(number(_), only_tests).
property(integer(_), only_tests).
property(float(_), only_tests).
property(rational(_), only_tests).
property(string(_), only_tests).
property(blob(_, _), only_tests).
property(compound(_), only_tests).
property(callable(_), only_tests).
property(is_list(_), only_tests).

modes(atom(+any)).
modes(atomic(+any)).
modes(number(+any)).
modes(integer(+any)).
modes(float(+any)).
modes(rational(+any)).
modes(string(+any)).
modes(blob(+any, -atom)).
modes(var(+any)).
modes(attvar(+any)).
modes(nonvar(+any)).
modes(compound(+any)).
modes(callable(+any)).
modes(is_list(+any)).

% Comparison and unification

signature(read \== read).
signature(read @< read).
signature(read @> read).
signature(read @=< read).
signature(read @>= read).
signature(read =@= read).
signature(read \=@= read).
exact(compare(-atom, read, read)).
signature(subsumes_term(read, read)).
signature(term_hash(read, fresh)).
exact(term_hash(read, +integer, +integer, fresh)).
exact(variant_hash(read, -atomic)).
exact(variant_sha1(read, -atom)).

row(A == B, same(A, B)).
row(same_term(A, B), same(A, B)).
row(A \= B, \+ A = B).
row(?=(A, B), \+ A = B).
row(unify_with_occurs_check(A, B), bind(A, B)).
row(unifiable(A, B, Unifier), (\+ A = B, mix(A-B, New), Unifier = New, nonvar(Unifier))).

property(_ == _, only_tests).
property(same_term(_, _), only_tests).

modes(+any == +any).
modes(same_term(+any, +any)).
modes(+any \= +any).
modes(?=(+any, +any)).
modes(unify_with_occurs_check(+any, -any)).
modes(unify_with_occurs_check(+ground, -ground)).
modes(unify_with_occurs_check(-any, +any)).
modes(unify_with_occurs_check(-ground, +ground)).

% Building terms and taking them apart

row(functor(T, Name, Arity), (Shape, atomic(Name), atomic(Arity))) :- shape(T, Shape).
row(compound_name_arity(T, Name, Arity), (Shape, atomic(Name), atomic(Arity))) :- shape(T, Shape).
row(functor(T, Name, Arity, Type),
    (Shape, atomic(Name), atomic(Arity), (true ; atomic(Type)))) :-
    shape(T, Shape).
row(arg(N, T, A), (nonvar(T), part(T, New), A = New, atomic(N))).
row(T =.. List, (bind(List, [Name|Arguments]), atomic(Name), Model)) :-
    arguments(T, Arguments, Model).
row(compound_name_arguments(T, Name, Arguments), (atomic(Name), Model)) :-
    arguments(T, Arguments, Model).
row(strip_module(Qualified, Module, Plain), (atomic(Module), whole(Qualified, New), Plain = New)).
row('$filled_array'(T, Name, Arity, Value),
    (atomic(Name), atomic(Arity), any(Copies), mix(Value-Copies, New), T = New)).

property(arg(_, _, _), output_name("Argument")).

modes(functor(+any, -atomic, -integer)).
modes(functor(+any, -atomic, -integer, +any)).
modes(compound_name_arity(+any, -atomic, -integer)).
modes(arg(+any, +any, -any)).
modes(arg(+any, +ground, -ground)).
modes(arg(-integer, +any, -any)).
modes(arg(-integer, +ground, -ground)).
modes(+any =.. -list).
modes(+ground =.. -ground).
modes(-any =.. +any).
modes(-ground =.. +ground).
modes(compound_name_arguments(+any, -atomic, -any)).
modes(compound_name_arguments(+ground, -atomic, -ground)).
modes(compound_name_arguments(-any, +any, +any)).
modes(compound_name_arguments(-ground, +any, +ground)).
modes(strip_module(+any, -atom, -any)).
modes(strip_module(+ground, -atom, -ground)).

shape(T, (nonvar(T) ; var(T), linear(New), bind(T, New), nonvar(T))).

arguments(T, Arguments,
          ( ( nonvar(T), whole(T, Split), Arguments = Split
            ; var(T), whole(Arguments, Built), T = Built
            ),
            nonvar(T),
            nonvar(Arguments)
          )).

% Copies and variables

exact(numbervars(+ground, +integer, -integer)).
exact(numbervars(fresh, +integer, -integer, read)).

row(copy_term(T, Copy), (copy(T, New), Copy = New)).
row(copy_term_nat(T, Copy), (copy(T, New), Copy = New)).
row(duplicate_term(T, Copy), (copy(T, New), Copy = New)).
row(copy_term(T, Copy, Goals),                  % Goals is first unified with the uncopied goals.
    ( read_attributes, \+ (load(Attributes), mix(T-Attributes, Residue), Goals = Residue),
      any(New), Copy-Goals = New
    )).
row(copy_term(Vars, T, NewVars, Copy), Model) :- partial_copy(Vars-T, NewVars-Copy, Model).
row(copy_term_nat(Vars, T, NewVars, Copy), Model) :- partial_copy(Vars-T, NewVars-Copy, Model).
row(size_abstract_term(Size, T, Abstract),
    (atomic(Size), linear(Fresh), mix(T-Fresh, New), Abstract = New)).
row(term_variables(T, Vars), (whole(T, New), Vars = New, nonvar(Vars))).
row(term_variables(T, Vars, Tail), (whole(T-Tail, New), Vars = New)).
row(term_singletons(T, Vars), (part(T, New), Vars = New, nonvar(Vars))).
row(nonground(T, Var), (part(T, New), var(New), Var = New)).

property(copy_term(_, _), output_name("Copy")).
property(copy_term_nat(_, _), output_name("Copy")).
property(copy_term(_, _, _, _), checked_by_outputs(2)).
property(copy_term_nat(_, _, _, _), checked_by_outputs(2)).
property(duplicate_term(_, _), output_name("Copy")).
property(term_variables(_, _), output_name("Variables")).

hook(copy_term(_, _, _), attribute_goals).

modes(copy_term(+any, -any)).
modes(copy_term(+ground, -ground)).
modes(copy_term_nat(+any, -any)).
modes(copy_term_nat(+ground, -ground)).
modes(duplicate_term(+any, -any)).
modes(duplicate_term(+ground, -ground)).
modes(term_variables(+any, -list)).
modes(term_variables(+ground, -ground)).
modes(term_singletons(+any, -list)).
modes(term_singletons(+ground, -ground)).

partial_copy(From, To, (linear(Fresh), mix(From-Fresh, New), To = New)).

% These private built-ins put new variables into a term that may have been ground.

row('$unbind_template'(T), (linear(New), assign_copy(T, New))).
row('$factorize_term'(T, Skeleton, Factors),
    (linear(Fresh), assign(T, Fresh), mix(T-Fresh, New), Skeleton-Factors = New)).

% Lists

row(length(List, N),
    ( ( true
      ; part(List, Tail), var(Tail), linear(New), bind(Tail, New)
      ),
      nonvar(List),
      atomic(N)
    )).
row(memberchk(X, List),
    ( ( nonvar(List), part(List, Element), X = Element
      ; part(List, Tail), var(Tail), Tail = [X|_]
      ),
      nonvar(List)
    )).
row(sort(List, Sorted), (nonvar(List), whole(List, New), Sorted = New, nonvar(Sorted))).
row(msort(List, Sorted), (nonvar(List), whole(List, New), Sorted = New, nonvar(Sorted))).
row(keysort(List, Sorted), (nonvar(List), whole(List, New), Sorted = New, nonvar(Sorted))).
row(sort(Key, Order, List, Sorted),
    (ground(Key), atomic(Order), nonvar(List), part(List, New), Sorted = New, nonvar(Sorted))).
row('$member'(X, List), (linear(Cells), bind(List, Cells), part(List, New), X = New)).
row('$skip_list'(N, List, Tail), (part(List, New), Tail = New, atomic(N))).
row('$seek_list'(Index, List, Rest, Element),
    (atomic(Index), atomic(Rest), part(List, New), Element = New)).
row('$btree_find_node'(_, Tree, Positions, Node, Side),
    (atomic(Positions), part(Tree, New), Node = New, atomic(Side))).

property(sort(_, _), output_name("Sorted")).
property(sort(_, _, _, _), output_name("Sorted")).
property(msort(_, _), output_name("Sorted")).
property(keysort(_, _), output_name("Sorted")).

modes('$btree_find_node'(+any, +any, +any, -any, -atomic)).
modes('$btree_find_node'(+any, +ground, +any, -ground, -atomic)).
modes(length(+any, -integer)).
property(memberchk(_, _), looks_up([1])).
property(memberchk(_, _), first_answer_of(lists:member(_, _))).

modes(memberchk(-any, +any)).
modes(memberchk(-ground, +ground)).
modes(sort(+any, -list)).
modes(sort(+ground, -ground)).
modes(msort(+any, -list)).
modes(msort(+ground, -ground)).
modes(keysort(+any, -list)).
modes(keysort(+ground, -ground)).
modes(sort(+any, +any, +any, -list)).
modes(sort(+any, +any, +ground, -ground)).
modes('$skip_list'(-integer, +any, -any)).
modes('$skip_list'(-integer, +ground, -ground)).
