:- module(test_hard_input, []).
:- use_module(library(plunit)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(gensym), [gensym/2]).
:- use_module(library(lists), [member/2, nth1/4, numlist/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(rlimit), [rlimit/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(thread), [concurrent_forall/3]).
:- use_module(library(time), [call_with_time_limit/2]).
:- use_module(library(sto)).
:- use_module(support/programs, [load_program/3, messages_of/2]).
:- use_module(support/terms, [deep_term/4, in_thread/2, instrumented/0, small_c_stack/1]).

% Every public predicate, with a hard term in place of each part of each argument in turn.

program("app([], Ys, Ys).
         app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
         same(X, X).
         knot(X) :- same(X, f(X)).
         declared(_).").

%   sample(?Goal): Goal succeeds in a module that holds the program.

sample(sto(f(_))).
sample(moding([declared(+)])).
sample(term_type(tree(T), [void, tree(T, tree(T))])).
sample(accept_cycles([declared/1])).
sample(well_moded([app(+, +, -)])).
sample(nicely_moded(app(+, +, -))).
sample(strictly_moded(app(+, +, -))).
sample(simply_moded(app(+, +, -))).
sample(heads_input_linear(app(+, +, -))).
sample(heads_output_linear(app(+, +, -))).
sample(well_typed(app(+list(ground), +list(ground), -list(ground)))).
sample(heads_input_safe(app(+list, +list, -list))).
sample(unification_free(app(+list, +list, -list))).
sample(mode_violations(well_moded, app(-, -, -), _)).
sample(infer_modes(well_moded, app(+, _, -), _)).
sample(occurs_check_free(app(+, +, -))).
sample(occurs_check_free([(app([a], +, X), same(X, _))], _)).
sample(occurs_check_sites(same(?, ?), _)).
sample(occurs_check_sites(knot(-), _, [budget(1000)])).
sample(list_occurs_checks).
sample(list_occurs_checks([module_class([user])])).
sample(placed_checks(File, [_])) :- sound_file(File).
sample(list_placed_checks).
sample(list_placed_checks(File)) :- sound_file(File).
sample(load_sound([File])) :- unloaded_file(File).
sample(load_sound(File, [on_cycle(error)])) :- unloaded_file(File).
sample(with_occurs_check(same(_, f(_)))).
sample(call_nsto(same(_, f(_)))).
sample(subject_to_occurs_check(f(X, a), f(g(X), b))).
sample(subject_to_occurs_check(X, g(X), [witness(_), max_steps(1000)])).
sample(martelli_montanari([f(X) = f(a), X = _], _, _)).
sample(solvable_by_matching(f(_), f(a))).
sample(solvable_by_iterated_matching(f(_, a), f(b, _))).

sound_file(File) :-
    load_program(":- sound_unification.\nsame(X, X).", _, File).

% A module file, since each trial loads it into another module.
unloaded_file(File) :-
    gensym(switched_, Module),
    tmp_file_stream(File, Out, [extension(pl)]),
    call_cleanup(format(Out, ":- module(~q, []).~nsame(X, X).~n", [Module]), close(Out)).

% These are directives, and raise an error when they are called outside a file.
directive(sound_unification).
directive(sound_unification([on_cycle(error)])).

hard(unbound, _).
hard(number, 1.5).
hard(huge_number, Number) :- Number is 7**200.
hard(negative, -1).
hard(string, "text").
hard(wide_atom, '\x3bb\\x0\').
hard(blob, Stream) :- current_input(Stream).
hard(no_arguments, f()).
hard(dict, _{key:_}).
hard(partial_list, [_|_]).
hard(unbound_module, _:_).
hard(attributed, Variable) :- freeze(Variable, true), sto(Variable).
hard(cyclic, Term) :- Term = f(Term, _).
hard(cyclic_list, List) :- List = [a|List].
hard(cyclic_conjunction, Goal) :- Goal = (true, Goal).
% Not as a whole argument: under a time limit, that crashes SWI-Prolog even with ignore/1.
hard(cyclic_module, [Goal]) :- Goal = user:Goal.
hard(deep_first, Term) :- deep_term(first, 50_000, _, Term).
hard(deep_last, Term) :- deep_term(last, 50_000, _, Term).
hard(shared, Term) :- deep_term(both, 200, _, Term).
hard(shared_ground, Term) :- deep_term(both, 200, a, Term).

% Goal is Sample with the variable Hole in place of one subterm of its arguments.
with_hole(Sample, Hole, Goal) :-
    compound(Sample),
    compound_name_arguments(Sample, Name, Arguments),
    nth1(Position, Arguments, Argument, Others),
    (   Changed = Hole
    ;   with_hole(Argument, Hole, Changed)
    ),
    nth1(Position, NewArguments, Changed, Others),
    compound_name_arguments(Goal, Name, NewArguments).

%   fault(+Module, +Sample, -Fault) is nondet: a hard variant of Sample gets neither an answer nor
%   an ISO error. Nothing here is large enough to excuse running out of stack or time.

fault(Module, Sample, fault(Goal, Kind, Outcome)) :-
    with_hole(Sample, Hole, Goal),
    hard(Kind, Term),
    \+ consulted(Goal, Kind),
    findall(Result, (Hole = Term, outcome(Module:Goal, Result)), [Outcome]),
    Outcome \== fine,
    Hole = 'HERE'.

% Calling a list loads files, and load_files/2 does not survive this one.
consulted(with_occurs_check(Goal), cyclic_module) :- var(Goal).
% For a list, load_files/2 prints each error in full.
consulted(load_sound(Files), shared_ground) :- is_list(Files).

outcome(Goal, Outcome) :-
    catch(( call_with_time_limit(30, quietly(forall(limit(3, Goal), true))), Outcome = fine ),
          Ball,
          judged(Ball, Outcome)).

quietly(Goal) :-
    with_output_to(string(_), messages_of(Goal, _)).

judged(error(Formal, _), Outcome), iso_error(Formal) => Outcome = fine.
judged(Ball, Outcome) => format(string(Outcome), "~W", [Ball, [max_depth(6), quoted(true)]]).

iso_error(resource_error(Limit)) =>
    atom(Limit),
    \+ memberchk(Limit, [memory, stack, stack_overflow]).
iso_error(existence_error(procedure, Module:_)), atom(Module) =>
    \+ sub_atom(Module, 0, _, _, sto).
iso_error(Formal) =>
    nonvar(Formal),
    functor(Formal, Name, _),
    memberchk(Name, [instantiation_error, uninstantiation_error, type_error, domain_error,
                     existence_error, permission_error, representation_error]).

fresh_program(Module) :-
    program(Text),
    load_program(Text, Module, _).

% AddressSanitizer reserves terabytes of addresses, so under it only the stacks are capped.
cap_memory :-
    (   instrumented
    ->  true
    ;   Bytes is 4 << 30,
        rlimit(as, _, Bytes)
    ).

tight([Small, stack_limit(268_435_456)]) :-
    small_c_stack(Small).

                 /*******************************
                 *           WORKLOADS          *
                 *******************************/

% A chain of predicates. Each needs the check in one head if the arguments may share.
chain_program(Length, Directive, Module, File) :-
    with_output_to(string(Text),
                   ( format("~w~n", [Directive]),
                     forall(between(1, Length, N),
                            ( Next is N + 1,
                              format("p~d([], []).~n", [N]),
                              format("p~d([X|Xs], [f(X)|Ys]) :- p~d(Xs, Ys).~n", [N, Next])
                            )),
                     Last is Length + 1,
                     format("p~d(X, X).~n", [Last])
                   )),
    load_program(Text, Module, File).

%   workload(?Name, +Module) succeeds if the library gets a sizeable job right.

workload(constraint, _) :-
    length(Variables, 300),
    sto(Variables),
    maplist(grow, Variables),
    term_attvars(Variables, Constrained),
    length(Constrained, 9000).
workload(modes, Module) :-
    infer_modes(well_moded, Module:p1(+, -), Modes),
    length(Modes, 201).
workload(types, Module) :-
    mode_violations(well_typed, Module:p1(+list, -list), []),
    mode_violations(well_typed, Module:p1(+list, -list(nat)), [_|_]).
workload(sharing, Module) :-
    occurs_check_sites(Module:p1(+, -), []),
    occurs_check_sites(Module:p1(?, ?), Sites),
    length(Sites, 201).
workload(sto_test, _) :-
    deep_term(first, 2000, X, Left),
    deep_term(first, 2000, g(X), Right),
    subject_to_occurs_check(Left, Right, [witness(Steps)]),
    Steps = [_|_].
workload(matching, _) :-
    deep_term(last, 2000, _, Left),
    deep_term(last, 2000, a, Right),
    solvable_by_matching(Left, Right).

grow(Variable) :-
    functor(Variable, f, 30).

workload_name(Name) :-
    clause(workload(Name, _), _).

% Grows the stack limit until Goal fits, so that the overflow strikes at many different points.
overflows_until_it_fits(Goal, Limit, Overflows) :-
    (   catch(in_thread(Goal, [stack_limit(Limit)]), error(resource_error(_), _), Overflow = true)
    ->  true
    ;   throw(error(wrong_answer_with_stack_limit(Limit), _))
    ),
    (   Overflow == true
    ->  Larger is Limit*11//10,
        overflows_until_it_fits(Goal, Larger, Fewer),
        Overflows is Fewer + 1
    ;   Overflows = 0
    ).

% Runs Goal over and over, so that the interrupt lands in one of the runs however fast they are.
% Each run before that must be right. Fails if the interrupt is swallowed.
interrupted(Goal, Seconds) :-
    get_time(Start),
    Deadline is Start + Seconds + 30,
    catch(( call_with_time_limit(Seconds, run_until(Deadline, Goal)), fail ),
          Ball,
          must_be_timeout(Ball)).

run_until(Deadline, Goal) :-
    repeat,
    (   \+ Goal
    ->  throw(error(wrong_answer(Goal), _))
    ;   get_time(Now),
        Now > Deadline
    ),
    !.

must_be_timeout(Ball) :-
    (   is_timeout(Ball)
    ->  true
    ;   throw(Ball)
    ).

is_timeout(Ball) :-
    callable(Ball),
    functor(Ball, time_limit_exceeded, _, _).

% The file may be loaded in part, or not compiled yet: what is there must not make a cycle.
stays_sound(Module) :-
    current_prolog_flag(occurs_check, false),
    \+ catch(Module:p1([X], [X]), error(existence_error(procedure, _), _), fail),
    \+ catch(Module:p41(Y, f(Y)), error(existence_error(procedure, _), _), fail).

is_usable(Module) :-
    stays_sound(Module),
    Module:p1([a], [f(a)]).

load_quietly(File) :-
    messages_of(load_files(File, []), _).

% Ballast leaves the load little room. The engine prints an overflow in a directive, and goes on.
overflows_in_a_load(File, Room, Overflow) :-
    Load = ( functor(Ballast, ballast, 8000),
             messages_of(load_files(File, []), Messages),
             \+ sub_term(resource_error(_), Messages),
             nonvar(Ballast)
           ),
    (   catch(in_thread(Load, [stack_limit(Room)]), error(resource_error(_), _), fail)
    ->  Overflow = false
    ;   Overflow = true
    ).

% The engine prints an interrupt that lands in a directive, and goes on loading.
load_interruptibly(File) :-
    messages_of(load_files(File, []), Messages),
    forall(( sub_term(Ball, Messages), is_timeout(Ball) ), throw(Ball)).

constrain_analyse_and_load :-
    chain_program(200, '', Plain, _),
    forall(workload_name(Name), workload(Name, Plain)),
    chain_program(2, ':- sound_unification.', Sound, File),
    \+ call(Sound:p1, [A, B|Tail], [f(A), f(B), Tail]),
    placed_checks(File, [_|_]).

:- begin_tests(hard_input, [setup(cap_memory)]).

% First, so that the threads also race to load the parts of the library.
test(eight_threads_at_once) :-
    numlist(1, 8, Threads),
    concurrent_forall(member(_, Threads), constrain_analyse_and_load, [threads(8)]).
test(every_export_is_tried, Untried == []) :-
    module_property(sto, exports(Exports)),
    findall(Name/Arity,
            ( member(Name/Arity, Exports),
              functor(Goal, Name, Arity),
              \+ sample(Goal),
              \+ directive(Goal)
            ),
            Untried).
test(samples_succeed, forall(sample(Sample))) :-
    fresh_program(Module),
    quietly(Module:Sample).
test(hard_arguments, forall((sample(Sample) ; directive(Sample)))) :-
    fresh_program(Module),
    tight(Options),
    in_thread(( findall(Fault, fault(Module, Sample, Fault), Faults),
                forall(member(Fault, Faults), format(user_error, "~N~q~n", [Fault])),
                Faults == []
              ),
              Options).
test(small_c_stack, forall(workload_name(Name))) :-
    chain_program(200, '', Module, _),
    tight(Options),
    in_thread(workload(Name, Module), Options).
test(stack_overflow, [forall(workload_name(Name)), true(Overflows > 0)]) :-
    chain_program(200, '', Module, _),
    once(workload(Name, Module)),
    overflows_until_it_fits(workload(Name, Module), 100_000, Overflows).
test(interrupt, forall(workload_name(Name))) :-
    chain_program(200, '', Module, _),
    call_time(workload(Name, Module), Time),
    !,
    get_dict(wall, Time, Whole),
    forall(between(1, 20, Step),
           ( Seconds is max(1.0e-5, Whole*Step/20),
             interrupted(workload(Name, Module), Seconds)
           )),
    once(workload(Name, Module)).

test(interrupt_while_a_sound_file_loads) :-
    call_time(chain_program(40, ':- sound_unification.', Module, File), Time),
    !,
    get_dict(wall, Time, Whole),
    forall(between(1, 20, Step),
           ( Seconds is Whole*Step/20,
             interrupted(load_interruptibly(Module:File), Seconds),
             stays_sound(Module)
           )),
    load_quietly(Module:File),
    is_usable(Module).
test(stack_overflow_while_a_sound_file_loads, true(Overflows > 0)) :-
    chain_program(40, ':- sound_unification.', Module, File),
    aggregate_all(count,
                  ( between(0, 25, Step),
                    Limit is integer(60_000 * 1.1**Step),
                    overflows_in_a_load(Module:File, Limit, Overflow),
                    assertion(stays_sound(Module)),
                    Overflow == true
                  ),
                  Overflows),
    load_quietly(Module:File),
    is_usable(Module).
test(a_small_stack_suffices_to_make_versions) :-
    chain_program(40, ':- sound_unification.', Module, _),
    in_thread(messages_of(is_usable(Module), []), [stack_limit(100_000)]).

:- end_tests(hard_input).
