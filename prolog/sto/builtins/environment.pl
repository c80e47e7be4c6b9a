:- module(sto_builtins_environment, []).

/** <module> Built-ins for flags, declarations, modules, time and the process
*/

:- public signature/1, row/2, modes/1, case/3, property/2.
:- multifile signature/1, row/2, modes/1, case/3, property/2.

% Flags and operators

signature(current_prolog_flag(-atom, -ground)).
signature(set_prolog_flag(+atom, read)).
signature(create_prolog_flag(+atom, read, read)).
signature(op(+integer, +atom, +ground)).
signature(current_op(-integer, -atom, -ground)).
signature(char_conversion(+ground, +ground)).
signature(current_char_conversion(-ground, -ground)).
signature(style_check(fresh)).
signature(set_prolog_stack(fresh, read)).
signature(prolog_stack_property(-atom, -ground)).

% Declarations

signature(dynamic(read)).
signature(dynamic(read, read)).
signature(discontiguous(read)).
signature(multifile(read)).
signature(thread_local(read)).
signature(volatile(read)).
signature(public(read)).
signature(module_transparent(read)).
signature(meta_predicate(read)).
signature(export(read)).
signature(import(read)).
signature(compile_predicates(read)).
signature(set_module(read)).
signature(add_import_module(+atom, +atom, +atom)).
signature(delete_import_module(+atom, +atom)).

property(dynamic(_), loads_code).
property(dynamic(_, _), loads_code).

% The program

signature(current_predicate(-ground)).
signature(current_predicate(-atomic, fresh)).
signature(predicate_property(fresh, parsed)).
signature(current_module(-atom)).
signature(context_module(-atom)).
signature(module(+atom)).
signature(module_property(-atom, -ground)).
signature(import_module(+atom, -atom)).
signature(default_module(+atom, -atom)).
signature(current_atom(-atomic)).
signature(current_blob(-atomic, -atom)).
signature(current_functor(-atomic, -integer)).
signature(source_file(-atom)).
signature(source_file(fresh, -atom)).
signature(source_file_property(-atom, parsed)).
signature(source_location(-atom, -integer)).
signature(compiling).
signature('$get_predicate_attribute'(read, +atom, parsed)).
signature('$set_predicate_attribute'(read, +atom, read)).
signature('$c_current_predicate'(-atomic, fresh)).
signature('$current_source_module'(-atom)).
signature('$current_typein_module'(-atom)).
signature('$set_source_module'(+atom)).
signature('$set_source_module'(-atom, +atom)).
signature('$set_typein_module'(+atom)).
signature('$push_input_context'(+atom)).
signature('$pop_input_context').
signature('$style_check'(-integer, +integer)).

%   The term being loaded, and the names of its variables, are kept in global variables.

row(prolog_load_context(Key, Value), (atomic(Key), load(New), Value = New)).

% Time and the process

signature(statistics(-atom, -ground)).
signature(get_time(-number)).
signature(sleep(+any)).
signature(stamp_date_time(+number, -ground, -atomic)).
signature(date_time_stamp(parsed, -number)).
signature(getenv(+ground, -atomic)).
signature(setenv(+ground, +ground)).
signature(unsetenv(+ground)).
signature(shell(+ground)).
signature(shell(+ground, -integer)).
signature(setlocale(+atom, -atomic, read)).
signature(garbage_collect).
signature(garbage_collect_atoms).
signature(garbage_collect_clauses).
signature(trim_stacks).
signature(trace).
signature(notrace).
signature(tracing).
