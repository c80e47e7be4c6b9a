:- module(test_declarations, []).
:- use_module(library(plunit)).
:- use_module(library(lists), [member/2]).
:- use_module(library(sto)).
:- use_module(library(sto/program/declarations),
              [accepts_cycles/1, declared_moding/2, declared_type/3, mode_entry/2]).

write_module(File, Module, Directives) :-
    setup_call_cleanup(
        open(File, write, Out),
        forall(member(Goal, [module(Module, []), use_module(library(sto))|Directives]),
               portray_clause(Out, (:- Goal))),
        close(Out)).

source_name(File) :-
    tmp_file(declarations, Base),
    file_name_extension(Base, pl, File).

declarations(Module, Modes-Types-Accepted) :-
    findall(Mode, declared_moding(Module, Mode), Modes),
    findall(Name-Alternatives, declared_type(Module, Name, Alternatives), Types),
    findall(Predicate, accepts_cycles(Module:Predicate), Accepted).

:- begin_tests(declarations).

test(follow_reloading, [setup(source_name(File)), cleanup(delete_file(File))]) :-
    write_module(File, reloaded,
                 [ moding([p(+,-), p(-,+)]), term_type(t, [a]), accept_cycles((p/2, q//1)),
                   (moding(r(+)), moding(r(?)))
                 ]),
    load_files(File, []),
    declarations(reloaded, First),
    assertion(First == [p(+,-), p(-,+), r(+), r(?)]-[t-[a]]-[p/2, q/3]),
    write_module(File, reloaded, [moding(p(-,+)), term_type(t, [b]), (true, moding(r(?)))]),
    load_files(File, []),
    declarations(reloaded, Second),
    assertion(Second == [p(-,+), r(?)]-[t-[b]]-[]),
    unload_file(File),
    declarations(reloaded, Third),
    assertion(Third == []-[]-[]).

test(survive_qcompile, [setup(source_name(File)), Found == [p(+list)]-[t-[a]]-[p/1]]) :-
    write_module(File, compiled, [moding(p(+list)), term_type(t, [a]), accept_cycles(p/1)]),
    qcompile(File),
    unload_file(File),
    delete_file(File),
    assertion(declarations(compiled, []-[]-[])),
    file_name_extension(Base, pl, File),
    file_name_extension(Base, qlf, Compiled),
    call_cleanup(load_files(Compiled, []), delete_file(Compiled)),
    declarations(compiled, Found).

test(at_the_toplevel, Found =@= [p(+), q]-[t(T)-[leaf(T)]]-[p/1]) :-
    moding(typed_in:p(+)),
    moding([typed_in:p(+), typed_in:q]),
    term_type(typed_in:t(_), [old]),
    term_type(typed_in:t(A), [leaf(A)]),
    accept_cycles([typed_in:p/1]),
    declarations(typed_in, Found).

test(entry_of_a_mode, Entry == p(+, -, ?, +, ?, -)) :-
    mode_entry(user:p(+, -, ?, +list(nat), +list, -list), Entry).

refused(moding(_), instantiation_error).
refused(moding(p(_)), instantiation_error).
refused(moding([p(+)|_]), instantiation_error).
refused(moding(_:p(+)), instantiation_error).
refused(moding(p(in)), domain_error(argument_mode, in)).
refused(moding(p(+1)), type_error(term_type, 1)).
refused(moding(1), type_error(callable, 1)).
refused(term_type(_, []), instantiation_error).
refused(term_type(t(a), []), domain_error(type_name, t(a))).
refused(term_type(t(A, A), []), domain_error(type_name, _)).
refused(term_type(list, []), permission_error(redefine, _, list/0)).
refused(term_type(t, a), type_error(list, a)).
refused(term_type(t(A), [A]), domain_error(type_alternative, _)).
refused(term_type(t, [f(_)]), domain_error(type_parameter, _)).
refused(accept_cycles(p), type_error(predicate_indicator, p)).
refused(accept_cycles(p/_), instantiation_error).

test(bad_input, forall(refused(Goal, Expected))) :-
    catch(Goal, error(Error, _), true),
    assertion(subsumes_term(Expected, Error)).

test(cyclic_mode, error(domain_error(acyclic_term, _))) :-
    Mode = p(+Mode),
    moding(Mode).

:- end_tests(declarations).
