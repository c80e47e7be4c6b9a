:- module(sto_builtins_libraries, []).
:- use_module('../calls', [format_model/4, hook_model/2, lacks_options/2]).

/** <module> Library predicates that are foreign, or better modelled than read
*/

:- include(topic).

% This pack

row(sto_constraint:sto(T), attach(T)).
row(sto_sound_runtime:with_occurs_check(G), call(G)).

modes(sto_constraint:sto(?)).

% The debugger, and libraries that search the stack

property(edinburgh:debug, starts_debugger).
property(prolog_debug_tools:spy(_), starts_debugger).
property(gui_tracer:gtrace, starts_debugger).
property(gui_tracer:gspy(_), starts_debugger).
property(gui_tracer:gdebug, starts_debugger).
property(intercept:do_intercept(_, _, _, _), is_looked_up).
property(thread:run_in_thread(_, _, _, _), is_looked_up).
property(timed_call:timed_call(_, _), is_looked_up).
property(stomp:stomp_transaction(_, _, _), is_looked_up).

% library(error)

row(error:type_error(_, _), fail).
row(error:domain_error(_, _), fail).
row(error:existence_error(_, _), fail).
row(error:existence_error(_, _, _), fail).
row(error:permission_error(_, _, _), fail).
row(error:instantiation_error(_), fail).
row(error:uninstantiation_error(_), fail).
row(error:representation_error(_), fail).
row(error:resource_error(_), fail).
row(error:syntax_error(_), fail).

modes(error:type_error(?, ?)).
modes(error:domain_error(?, ?)).
modes(error:existence_error(?, ?)).
modes(error:existence_error(?, ?, ?)).
modes(error:permission_error(?, ?, ?)).
modes(error:instantiation_error(?)).
modes(error:uninstantiation_error(?)).
modes(error:representation_error(?)).
modes(error:resource_error(?)).
modes(error:syntax_error(?)).
modes(error:must_be(+any, +any)).
modes(error:is_of_type(+any, +any)).

property(error:is_of_type(_, _), only_tests).

%   Users can add types, so only the predefined ones have a model.

case(error:must_be(Type, _), must_be(_, X), Model) :- type_model(Type, X, Model).
case(error:is_of_type(Type, _), is_of_type(_, X), Model) :- type_model(Type, X, Model).

type_model(Type, X, Model) :-
    nonvar(Type),
    (   Type = list(Element)
    ->  type_model(Element, _, Inner),
        (   ( Inner = atomic(_) ; Inner = ground(_) )
        ->  Model = ground(X)
        ;   Model = nonvar(X)
        )
    ;   functor(Type, Name, Arity, _),
        ( Arity == 0 -> Key = Name ; Key = Name/Arity ),
        types(X, Model, Keys),
        memberchk(Key, Keys)
    ->  true
    ).

types(X, atomic(X),
      [ atom, atomic, between/2, boolean, char, code, constant, encoding, float, integer,
        negative_integer, nonneg, number, positive_integer, rational, stream, string, symbol
      ]).
types(X, ground(X), [chars, codes, ground, oneof/1, text]).
types(X, nonvar(X), [callable, compound, dict, list, nonvar, pair, proper_list]).
types(X, var(X), [var]).
types(_, true, [acyclic, any, cyclic, list_or_partial_list]).

% library(debug)

signature(prolog_debug:debug(read)).
signature(prolog_debug:nodebug(read)).
signature(prolog_debug:debugging(parsed)).

row(prolog_debug:assertion(G), \+ call(G)).
row(prolog_debug:debug(Topic, _, Arguments), unknown(Topic-Arguments)).

property(prolog_debug:assertion(_), keeps_its_goal).
property(prolog_debug:debug(_, _, _), prints_by_hooks).

modes(prolog_debug:debug(+any, +any, +any)).

case(prolog_debug:debug(Topic, Text, Written), debug(_, _, Arguments), Model) :-
    ground(Topic),
    format_model(Text, Written, Arguments, Model).

% Coroutines. dif/2 gives the same answers on finite terms whether or not it meets a cycle.

row(dif:dif(A, B), attach(A-B)).
row(when:when(Condition, G),
    (attach(Condition), later((\+ (mix(Condition, A), mix(Condition, B), A = B), call(G))))).

property(when:when(_, _), delays).

modes(dif:dif(?, ?)).

case(when:when(Written, _), when(Condition, G), (attach(Condition), later(call(G)))) :-
    unifies_nothing(Written).

unifies_nothing(Condition) :-
    nonvar(Condition),
    (   ( Condition = (A, B) ; Condition = (A ; B) )
    ->  unifies_nothing(A),
        unifies_nothing(B)
    ;   Condition \= ?=(_, _)
    ).

% library(aggregate). The caller never sees the accumulators, but nb_setarg/3 may leave a variable
% of the goal in the witness of max/2 or min/2. With no solution, max/1 and min/1 return their
% expression.

row(aggregate:aggregate_all(Spec, G, Result),
    ( linear(Operations), bind(Spec, Operations),
      collect(Spec, call(G), Found), mix(Spec-G-Found, New), Result = New
    )).

case(aggregate:aggregate_all(Written, _, _), aggregate_all(Spec, G, Result), Model) :-
    nonvar(Written),
    aggregation(Written, Spec, G, Result, Model).

aggregation(count, _, G, Count, (\+ call(G), atomic(Count))).
aggregation(sum(_), _, G, Sum, (\+ call(G), atomic(Sum))).
aggregation(bag(_), Spec, G, Bag, (collect(Spec, call(G), New), Bag = New)).
aggregation(set(_), Spec, G, Set, (collect(Spec, call(G), Found), part(Found, New), Set = New)).
aggregation(max(X), max(X), G, Max, Model) :- extreme(X, G, Max, Model).
aggregation(min(X), min(X), G, Min, Model) :- extreme(X, G, Min, Model).

extreme(X, G, Result,
        ( collect(X, call(G), Found),
          ( part(Found, New), Result = New
          ; (nonvar(X) ; nonvar(Result)), Result = X
          )
        )).

% foreach/2 binds the variables that its goals share, and unbinds them again, for each solution. So
% each run of G may find its variables in any state.

row(aggregate:foreach(Generator, G), (\+ call(Generator), entangle(G), store(G), (call(G) ; true))).

property(aggregate:foreach(_, _), keeps_its_goal).

% Goals under a limit or a timer

row(prolog_statistics:time(G), call(G)).
row(solution_sequences:limit(_, G), call(G)).
row(solution_sequences:offset(_, G), call(G)).
row(solution_sequences:call_nth(G, N), (call(G), atomic(N))).

% One destructive assignment anywhere in a program makes the analysis distrust every compound term.
% These rows hide assignments that the caller can never see.

row(solution_sequences:distinct(G), call(G)).
row(solution_sequences:distinct(_, G), call(G)).
row(solution_sequences:reduced(G), call(G)).

% A lazy list grows when its tail is unified.

row(pure_input:phrase_from_file(G, _), (linear(List), store(List), phrase(G, List, []))).
row(pure_input:phrase_from_file(G, _, _), (linear(List), store(List), phrase(G, List, []))).
row(pure_input:phrase_from_stream(G, _), (linear(List), store(List), phrase(G, List, []))).

hook(pure_input:phrase_from_file(_, _), file_search).
hook(pure_input:phrase_from_file(_, _, _), file_search).

% library(nb_set). A set holds copies, but nb_setarg/3 does not always copy an unbound key.

row(nb_set:empty_nb_set(Set), ground(Set)).
row(nb_set:add_nb_set(Key, Set), Model) :- addition(Key, Set, Model).
row(nb_set:add_nb_set(Key, Set, IsNew), (Model, atomic(IsNew))) :- addition(Key, Set, Model).
row(nb_set:nb_set_to_list(Set, List), (Model, part(Set, New), List = New)) :- opened(Set, Model).
row(nb_set:gen_nb_set(Set, Key), (Model, part(Set, New), Key = New)) :- opened(Set, Model).
row(nb_set:size_nb_set(Set, Size), (Model, part(Set, New), Size = New)) :- opened(Set, Model).

addition(Key, Set, (Model, (assign_copy(Set, Key) ; var(Key), assign(Set, Key), link(Key)))) :-
    opened(Set, Model).

opened(Set, (linear(Fields), bind(Set, Fields))).

% Input and output

exact(read_util:read_line_to_codes(read, -ground)).
exact(read_util:read_line_to_string(read, -atomic)).
exact(read_util:read_stream_to_codes(read, -list)).
exact(read_util:read_file_to_string(read, -atomic, read)).
signature(prolog_listing:listing(read)).

hook(read_util:read_file_to_string(_, _, _), file_search).

row(read_util:read_line_to_codes(_, List, Tail),
    (whole(Tail, New), List = New, (true ; atomic(Tail)))).
row(read_util:read_stream_to_codes(_, List, Tail), (whole(Tail, New), List = New)).
row(prolog_listing:portray_clause(T), Model) :- hook_model(T, Model).
row(prolog_listing:portray_clause(_, T), Model) :- hook_model(T, Model).
row(prolog_pretty_print:print_term(T, Options), (\+ unknown(T-Options), entangle(Options))).
row(ansi_term:ansi_format(_, _, Arguments), unknown(Arguments)).

modes(prolog_listing:portray_clause(+any)).
modes(prolog_listing:portray_clause(+any, +any)).

case(ansi_term:ansi_format(_, Text, Written), ansi_format(_, _, Arguments), Model) :-
    format_model(Text, Written, Arguments, Model).
case(prolog_pretty_print:print_term(_, Options), print_term(T, _), Model) :-
    lacks_options(Options, [write_options, portray_goal]),
    hook_model(T, Model).

hook(prolog_pretty_print:print_term(_, _), attribute_goals).

% Changing the program

property(prolog_wrap:wrap_predicate(_, _, _, _), loads_code).
property(make:make, loads_code).
property(make:make_reload_file(_), loads_code).
property(modules:in_temporary_module(_, _, _), loads_code).
property(prolog_hotfix:load_hotfixes(_), loads_code).
property(prolog_trace:trace(_), loads_code).
property(prolog_trace:trace(_, _), loads_code).
property(edit:edit(_), loads_code).

% Lookups. The analysis reads their clauses.

property(lists:member(_, _), looks_up([1])).
property(lists:nextto(_, _, _), looks_up([1, 2])).
property(lists:last(_, _), looks_up([2])).
property(lists:nth0(_, _, _), looks_up([3])).
property(lists:nth1(_, _, _), looks_up([3])).
property(lists:nth0(_, _, _, _), looks_up([3])).
property(lists:nth0(_, _, _, _), leaves(2, 4)).
property(lists:nth1(_, _, _, _), looks_up([3])).
property(lists:nth1(_, _, _, _), leaves(2, 4)).
property(lists:select(_, _, _), looks_up([1])).
property(lists:select(_, _, _), leaves(2, 3)).
property(lists:select(_, _, _, _), looks_up([1, 3])).
property(lists:select(_, _, _, _), leaves(2, 4)).
property(lists:selectchk(_, _, _), looks_up([1])).
property(lists:selectchk(_, _, _), first_answer_of(lists:select(_, _, _))).
property(lists:selectchk(_, _, _), leaves(2, 3)).
property(lists:selectchk(_, _, _, _), looks_up([1, 3])).
property(lists:selectchk(_, _, _, _), first_answer_of(lists:select(_, _, _, _))).
property(assoc:get_assoc(_, _, _), looks_up([3])).
property(assoc:get_assoc(_, _, _, _, _), looks_up([3])).
property(assoc:gen_assoc(_, _, _), looks_up([3])).
property(assoc:del_assoc(_, _, _, _), looks_up([3])).
property(assoc:min_assoc(_, _, _), looks_up([2, 3])).
property(assoc:max_assoc(_, _, _), looks_up([2, 3])).
property(rbtrees:rb_lookup(_, _, _), looks_up([2])).
property(rbtrees:rb_in(_, _, _), looks_up([2])).

% library(option). Its clauses also take dicts, through built-ins that may make up a new tag. The
% search of a list may close it.

row(swi_option:merge_options(First, Second, Merged),
    (Model, part(First-Second, New), Merged = New)) :-
    opened(First-Second, Model).

modes(swi_option:merge_options(+any, +any, -any)).
modes(swi_option:merge_options(+ground, +ground, -ground)).

%   `Name = Value` leaves the other arguments of an option unbound, so these are for one argument.

case(swi_option:select_option(Written, _, _), select_option(Option, Options, Rest), Model) :-
    option_shape(Written, _, _),
    selection(Option, Options, Rest, Model).
case(swi_option:select_option(Written, _, _, _), select_option(Option, Options, Rest, Default),
     (Model ; bind(Option, Shape), Rest-Value = Options-Default)) :-
    option_shape(Written, Shape, Value),
    selection(Option, Options, Rest, Model).

modes(swi_option:select_option(-any, +any, -any)).
modes(swi_option:select_option(-ground, +ground, -ground)).
modes(swi_option:select_option(-any, +any, -any, +any)).
modes(swi_option:select_option(-ground, +ground, -ground, +ground)).

option_shape(Written, Shape, Value) :-
    compound(Written),
    compound_name_arity(Written, Name, 1),
    compound_name_arguments(Shape, Name, [Value]).

selection(Option, Options, Rest, (Model, part(Options, New), Option-Rest = New)) :-
    opened(Options, Model).

% random_permutation/2 runs in either direction, and sorts by keys that the caller never sees.

row(random:random_permutation(A, B),
    (nonvar(A), whole(A, New), B = New ; nonvar(B), whole(B, Other), A = Other)).

modes(random:random_permutation(+any, -list)).
modes(random:random_permutation(+ground, -ground)).
modes(random:random_permutation(-ground, +ground)).

% Numbers, names and hashes

exact(random:random(-number)).
exact(random:random_between(+integer, +integer, -integer)).
exact(gensym:gensym(+atomic, -atom)).
signature(gensym:reset_gensym).
signature(gensym:reset_gensym(+atomic)).
exact(terms:term_size(read, -integer)).
signature(prolog_statistics:statistics).
