:- module(sto_builtins_text, []).
:- use_module(signature, [op(_, _, ?)]).
:- use_module(calls,
              [ format_model/3, hook_model/2, lacks_options/2, sink_model/2, written_sink_model/3
              ]).

/** <module> Built-ins for text, and for reading, writing and formatting terms
*/

:- public signature/1, row/2, modes/1, case/3, property/2.
:- multifile signature/1, row/2, modes/1, case/3, property/2.

% Atoms and strings. Where a list of characters may stand for text, the type is `ground`.

signature(atom_codes(?ground, ?ground)).
signature(atom_chars(?ground, ?ground)).
signature(atom_string(?ground, ?ground)).
signature(atom_number(?ground, ?number)).
signature(atom_length(+ground, -integer)).
signature(atom_concat(?atomic, ?atomic, ?atomic)).
signature(atomic_concat(+atomic, +atomic, -atom)).
signature(atom_prefix(+ground, +ground)).
signature(atomic_list_concat(+list, -atomic)).
signature(atomic_list_concat(?list, +atomic, ?atomic)).
signature(atomics_to_string(+list, -atomic)).
signature(atomics_to_string(+list, +atomic, -atomic)).
signature(char_code(?atom, ?integer)).
signature(char_type(-ground, -ground)).
signature(code_type(-ground, -ground)).
signature(collation_key(+ground, -atomic)).
signature(downcase_atom(+ground, -atomic)).
signature(upcase_atom(+ground, -atomic)).
signature(name(?atomic, ?ground)).
signature(number_codes(?number, ?ground)).
signature(number_chars(?number, ?ground)).
signature(number_string(?number, ?ground)).
signature(split_string(+ground, +ground, +ground, -list)).
signature(string_bytes(?ground, ?list, +atom)).
signature(string_chars(?ground, ?ground)).
signature(string_codes(?ground, ?ground)).
signature(string_code(+integer, +ground, -ground)).
signature(get_string_code(+integer, +ground, -ground)).
signature(string_concat(?ground, ?ground, ?ground)).
signature(string_length(+ground, -integer)).
signature(string_lower(+ground, -ground)).
signature(string_upper(+ground, -ground)).
signature(sub_atom(+ground, -integer, -integer, -integer, -ground)).
signature(sub_string(+ground, -integer, -integer, -integer, -ground)).
signature(sub_atom_icasechk(+ground, -integer, +ground)).
signature(text_concat(?ground, ?ground, ?ground)).
signature(text_to_string(+ground, -ground)).
signature(wildcard_match(+ground, +ground)).
signature(wildcard_match(+ground, +ground, read)).
signature(dwim_match(+ground, +ground)).
signature(dwim_match(+ground, +ground, -ground)).

row(normalize_space(Sink, Text), (ground(Text), Model)) :- sink_model(Sink, Model).

% Reading terms. Options such as variable_names(Names) share with the term.

signature(read(parsed)).
signature(read(read, parsed)).
signature(read_term(parsed, parsed)).
signature(read_term(read, parsed, parsed)).
signature(read_clause(read, parsed, parsed)).
signature(read_term_from_atom(+ground, parsed, parsed)).
signature(atom_to_term(+ground, parsed, parsed)).
signature(fast_read(read, parsed)).

row(term_to_atom(T, Text), Model) :- conversion(T, Text, Model).
row(term_string(T, Text), Model) :- conversion(T, Text, Model).
row(fast_term_serialized(T, Text), Model) :- conversion(T, Text, Model).
row(term_string(T, Text, Options), (any(New), T-Options = New, ground(Text))).

modes(term_to_atom(+any, -ground)).
modes(term_string(+any, -ground)).

conversion(T, Text, (var(Text), atomic(Text) ; nonvar(Text), ground(Text), any(New), T = New)).

% Writing terms

signature(write(read)).
signature(write(read, read)).
signature(writeln(read)).
signature(writeln(read, read)).
signature(writeq(read)).
signature(writeq(read, read)).
signature(write_canonical(read)).
signature(write_canonical(read, read)).
signature(write_length(read, -integer, read)).
signature(fast_write(read, read)).

row(print(T), Model) :- hook_model(T, Model).
row(print(_, T), Model) :- hook_model(T, Model).
row(write_term(T, Options), \+ unknown(T-Options)).
row(write_term(_, T, Options), \+ unknown(T-Options)).
row(print_message(Kind, Message), (any(Head), Kind-Message = Head)).
row(message_to_string(Message, String), (any(Head), Message = Head, atomic(String))).
row(print_message_lines(_, Prefix, Lines), (any(Head), Prefix-Lines = Head)).

modes(print(+any)).
modes(print(+any, +any)).
modes(write_term(+any, +any)).
modes(write_term(+any, +any, +any)).
modes(print_message(+any, ?)).

case(write_term(_, Options), write_term(T, _), Model) :- writing(Options, T, Model).
case(write_term(_, _, Options), write_term(_, T, _), Model) :- writing(Options, T, Model).

writing(Options, T, Model) :-
    lacks_options(Options, [portray_goal]),
    (   lacks_options(Options, [portray, portrayed, attributes])
    ->  Model = true
    ;   hook_model(T, Model)
    ).

% Formatting. A text that is not written in the call may hold ~@, which runs an argument.

signature(format(+ground)).

row(format(_, Arguments), unknown(Arguments)).
row(format(Sink, _, Arguments), (unknown(Arguments), Model)) :- sink_model(Sink, Model).
row(format_time(Sink, _, _), Model) :- sink_model(Sink, Model).
row(format_time(Sink, _, _, _), Model) :- sink_model(Sink, Model).
row(with_output_to(Sink, G), (call(G), Model)) :- sink_model(Sink, Model).

modes(format(+any, +any)).
modes(format(+any, +any, +any)).
modes(format(-any, +any, +any)).

case(format(Text, Written), format(_, Arguments), Model) :-
    formatting(Text, Written, Arguments, Model).
case(format(To, Text, Written), format(Sink, _, Arguments), (Model, Output)) :-
    formatting(Text, Written, Arguments, Model),
    written_sink_model(To, Sink, Output).
case(format_time(To, _, _), format_time(Sink, _, _), Model) :-
    written_sink_model(To, Sink, Model).
case(with_output_to(To, _), with_output_to(Sink, G), (call(G), Model)) :-
    written_sink_model(To, Sink, Model).

formatting(Text, Written, Arguments, Model) :-
    (   Written == []
    ->  Model = true
    ;   format_model(Text, Arguments, Model)
    ).
