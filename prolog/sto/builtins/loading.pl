:- module(sto_builtins_loading, []).

/** <module> Built-ins that load code or change static code

They run directives, so they have no model.
*/

:- public signature/1, row/2, modes/1, case/3, property/2.
:- multifile signature/1, row/2, modes/1, case/3, property/2.

property(consult(_), loads_code).
property([_|_], loads_code).
property(ensure_loaded(_), loads_code).
property(load_files(_), loads_code).
property(load_files(_, _), loads_code).
property(use_module(_), loads_code).
property(use_module(_, _), loads_code).
property(reexport(_), loads_code).
property(reexport(_, _), loads_code).
property(autoload(_), loads_code).
property(autoload(_, _), loads_code).
property(require(_), loads_code).
property(qcompile(_), loads_code).
property(qcompile(_, _), loads_code).
property(unload_file(_), loads_code).
property(redefine_system_predicate(_), loads_code).
property(copy_predicate_clauses(_, _), loads_code).
property(table(_), loads_code).
property(untable(_), loads_code).
property(unwrap_predicate(_, _), loads_code).
property('$wrap_predicate'(_, _, _, _, _), loads_code).
