:- module(sto_builtins_environment, []).
:- use_module('../../base/compat', [flag_type/2]).

/** <module> Built-ins for flags, declarations, modules, time and the process
*/

:- include(topic).

% Flags and operators

signature(current_prolog_flag(-ground, parsed)).
signature(push_prolog_flag(+atom, read)).
signature(pop_prolog_flag(+atom)).
signature(set_prolog_flag(+atom, read)).
signature(create_prolog_flag(+atom, read, read)).
signature(op(+integer, +atom, +ground)).
signature(current_op(-integer, -atom, -ground)).
signature(char_conversion(+ground, +ground)).
signature(current_char_conversion(-ground, -ground)).
signature(style_check(fresh)).
signature(set_prolog_stack(fresh, read)).
signature(prolog_stack_property(-atom, -ground)).
signature(current_format_predicate(-atomic, fresh)).

%   A flag of the type `term` may hold variables, but the command line holds none.

case(current_prolog_flag(Flag, _), current_prolog_flag(_, Value), ground(Value)) :-
    atom(Flag),
    (   memberchk(Flag, [argv, os_argv, version_data])
    ->  true
    ;   flag_type(Flag, Type),
        Type \== term
    ).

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
signature(det(read)).
signature(non_terminal(read)).
signature(noprofile(read)).
signature(export(read)).
signature(import(read)).
signature(compile_predicates(read)).
signature(set_module(read)).
signature(add_import_module(+atom, +atom, +atom)).
signature(delete_import_module(+atom, +atom)).

property(dynamic(_), loads_code).
property(dynamic(_, _), loads_code).
property(thread_local(_), loads_code).
property(import(_), loads_code).
property(set_module(_), loads_code).
property(add_import_module(_, _, _), loads_code).
property(delete_import_module(_, _), loads_code).

% The program

signature(current_predicate(-ground)).
signature(current_predicate(-atomic, fresh)).
signature(predicate_property(fresh, parsed)).
exact(current_module(-atomic)).
exact(context_module(-atom)).
signature(module(+atom)).
signature(module_property(-atomic, -ground)).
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
signature('$defined_predicate'(read)).
signature('$current_source_module'(-atom)).
signature('$current_typein_module'(-atom)).
signature('$set_source_module'(+atom)).
signature('$set_source_module'(-atom, +atom)).
signature('$set_typein_module'(+atom)).
signature('$push_input_context'(+atom)).
signature('$pop_input_context').
signature('$input_context'(-list)).
signature('$style_check'(-integer, +integer)).

row('$pi_head'(Indicator, Head),                % The two arguments share their modules.
    ( linear(New), bind(Indicator-Head, New),
      part(Indicator, Left), part(Head, Right), Left = Right
    )).

hook(predicate_property(_, _), user:exception(undefined_predicate, _, _)).

%   The term being loaded, and the names of its variables, are kept in global variables.

row(prolog_load_context(Key, Value), (atomic(Key), load(New), Value = New)).

% Time and the process

exact(statistics(-atom, -ground)).
exact(get_time(-number)).
signature(sleep(+any)).
signature(stamp_date_time(+number, -ground, -atomic)).
signature(date_time_stamp(parsed, -number)).
exact(getenv(+ground, -atomic)).
signature(setenv(+ground, +ground)).
signature(unsetenv(+ground)).
signature(shell(+ground)).
signature(shell(+ground, -integer)).
signature(setlocale(+atom, -atomic, read)).
signature(current_locale(-atomic)).
signature(locale_create(-atomic, +ground, read)).
signature(locale_destroy(+atomic)).
signature(locale_property(-atomic, -ground)).
signature(set_locale(+atomic)).
signature(set_prolog_gc_thread(+atom)).
signature(trim_heap).
signature(garbage_collect).
signature(garbage_collect_atoms).
signature(garbage_collect_clauses).
signature(trim_stacks).

% The debugger. Other attributes of a frame, such as `goal`, are terms of clauses that still run.

case(prolog_frame_attribute(_, Key, _), prolog_frame_attribute(_, _, Value), ground(Value)) :-
    atom(Key),
    memberchk(Key, [ alternative, clause, context_module, has_alternatives, hidden, level, parent,
                     pc, predicate_indicator, top
                   ]).

signature(prolog_choice_attribute(+integer, +atom, -ground)).
signature(prolog_skip_level(-atomic, +atomic)).
signature(leash(+ground)).
signature(visible(+ground)).
signature(trace).
signature(notrace).
signature(tracing).

property(trace, starts_debugger).
