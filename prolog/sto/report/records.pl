:- module(sto_report_records, []).
:- reexport('../base/record').

/** <module> The records that the reports and the command share
*/

%   The predicates of a file or a module, as Module:Name/Arity in the order of their source, and its
%   initialization goals.

:- record(unit(module:atom, predicates:list, goals:list(directive))).

%   A goal, as Module:Goal, that a directive of a file runs.

:- record(directive(file:atom, line:positive_integer, goal:compound)).

%   A unit as a survey takes it.
%
%     | files      | Its source files, whose hooks and tests are entries. Empty for a module. |
%     | directives | Its directives, other than initialization goals. |
%     | sets_flag  | Whether it turns `occurs_check` on as it loads, or a file `elsewhere` does. |
%     | given      | given(Entries) if the user chose the entries, else `default`. |

:- record(subject(unit:unit, files:list(atom), directives:list(directive),
                  sets_flag:oneof([true, elsewhere, false]), given:callable)).

%   An entry, with what a report says of it.
%
%     | entry | Module:Entry, as it is analysed. |
%     | shown | The term that names it to the user. |
%     | role  | `call` if it stands for calls from outside, else which goal of the program it is. |
%     | place | A dict with the `file` and `line` that it comes from, as far as they are known. |

:- record(start(entry:compound, shown:callable, role:oneof([call, test, initialization, directive]),
                place:dict)).

%   A goal in the text of a clause, as Module:Goal. `path` has the argument positions that lead to
%   it, the innermost first. `inner` has the calls in its meta-arguments.

:- record(written_call(goal:compound, path:list(positive_integer), inner:list(written_call))).

%   A program to load: its `roots` and then its `late` parts, in order. Its `files` are to be
%   analysed.

:- record(loading(roots:list(atom), late:list(late), files:list(atom))).

%   A file that its `host` consults into `module` at run time.

:- record(late(file:atom, host:atom, module:atom)).
