:- module(sto_builtins_text, []).
:- use_module('../calls',
              [ format_model/4, hook_model/2, lacks_options/2, sink_model/2, written_sink_model/3
              ]).

/** <module> Built-ins for text, and for reading, writing and formatting terms
*/

:- include(topic).

% Atoms and strings. Where a list of characters may stand for text, the type is `ground`.

exact(atom_codes(?ground, ?ground)).
exact(atom_chars(?ground, ?ground)).
exact(atom_string(?ground, ?ground)).
exact(atom_number(?ground, ?number)).
exact(atom_length(+ground, -integer)).
exact(atom_concat(?atomic, ?atomic, ?atomic)).
exact(atomic_concat(+atomic, +atomic, -atom)).
exact(atom_prefix(+ground, +ground)).
exact(atomic_list_concat(+list, -atomic)).
exact(atomic_list_concat(?list, +atomic, ?atomic)).
exact(atomics_to_string(+list, -atomic)).
exact(atomics_to_string(+list, +atomic, -atomic)).
exact(char_code(?atom, ?integer)).
exact(char_type(-ground, -ground)).
exact(code_type(-ground, -ground)).
signature(collation_key(+ground, -atomic)).
exact(downcase_atom(+ground, -atomic)).
exact(upcase_atom(+ground, -atomic)).
exact(name(?atomic, ?ground)).
exact(number_codes(?number, ?ground)).
exact(number_chars(?number, ?ground)).
exact(number_string(?number, ?ground)).
exact(split_string(+ground, +ground, +ground, -list)).
exact(string_bytes(?ground, ?list, +atom)).
exact(string_chars(?ground, ?ground)).
exact(string_codes(?ground, ?ground)).
exact(string_code(+integer, +ground, -ground)).
exact(get_string_code(+integer, +ground, -ground)).
exact(string_concat(?ground, ?ground, ?ground)).
exact(string_length(+ground, -integer)).
exact(string_lower(+ground, -ground)).
exact(string_upper(+ground, -ground)).
exact(sub_atom(+ground, -integer, -integer, -integer, -ground)).
exact(sub_string(+ground, -integer, -integer, -integer, -ground)).
exact(sub_atom_icasechk(+ground, -integer, +ground)).
exact(text_concat(?ground, ?ground, ?ground)).
exact(text_to_string(+ground, -ground)).
signature(wildcard_match(+ground, +ground)).
signature(wildcard_match(+ground, +ground, read)).
signature(dwim_match(+ground, +ground)).
signature(dwim_match(+ground, +ground, -ground)).

row(normalize_space(Sink, Text), (ground(Text), Model)) :- sink_model(Sink, Model).

% Reading terms. Options such as variable_names(Names) share with the term.

signature(read(parsed)).
signature(read(read, parsed)).
signature(read_clause(read, parsed, parsed)).
exact(atom_to_term(+ground, parsed, parsed)).
signature(fast_read(read, parsed)).
signature('$raw_read'(read, -atom)).
signature('$is_named_var'(+atom)).

row(term_to_atom(T, Text), Model) :- conversion(T, Text, Model).
row(term_string(T, Text), Model) :- conversion(T, Text, Model).
row(fast_term_serialized(T, Text), Model) :- conversion(T, Text, Model).
row(term_string(T, Text, Options), (\+ unknown(T-Options), Model, ground(Text))) :-
    reading(T-Options, Model).
row(read_term(T, Options), Model) :- reading_cycles(T-Options, Model).
row(read_term(_, T, Options), Model) :- reading_cycles(T-Options, Model).
row(read_term_from_atom(Text, T, Options), (ground(Text), Model)) :-
    reading_cycles(T-Options, Model).

case(term_string(_, _, Written), term_string(T, Text, Options), (Model, ground(Text))) :-
    lacks_options(Written, [cycles, portray_goal]),
    reading(T-Options, Model).
case(read_term(_, Written), read_term(T, Options), Model) :-
    lacks_options(Written, [cycles]),
    reading(T-Options, Model).
case(read_term(_, _, Written), read_term(_, T, Options), Model) :-
    lacks_options(Written, [cycles]),
    reading(T-Options, Model).
case(read_term_from_atom(_, _, Written), read_term_from_atom(Text, T, Options),
     (ground(Text), Model)) :-
    lacks_options(Written, [cycles]),
    reading(T-Options, Model).

hook(read(_), quasi_quotations).
hook(read(_, _), quasi_quotations).
hook(read_term(_, _), quasi_quotations).
hook(read_term(_, _, _), quasi_quotations).
hook(read_clause(_, _, _), quasi_quotations).
hook(read_clause(_, _, _), prolog:comment_hook(_, _, _)).
hook(read_term_from_atom(_, _, _), quasi_quotations).
hook(atom_to_term(_, _, _), quasi_quotations).
hook(term_to_atom(_, _), quasi_quotations).
hook(term_string(_, _), quasi_quotations).
hook(term_string(_, _, _), quasi_quotations).

modes(term_to_atom(+any, -ground)).
modes(term_string(+any, -ground)).
modes(read_term(-any, -any)).
modes(read_term(+any, -any, -any)).
modes(read_term_from_atom(+any, -any, -any)).

reading(Outputs, (any(New), Outputs = New)).

%   With the option cycles(true), the text holds equations, which the reader solves.

reading_cycles(Outputs, (any(Left), any(Right), Left = Right, Model)) :- reading(Outputs, Model).

conversion(T, Text, (var(Text), atomic(Text) ; nonvar(Text), ground(Text), any(New), T = New)).

% Writing terms

signature(write(read)).
exact(write(+atomic, read)).
signature(writeln(read)).
exact(writeln(+atomic, read)).
signature(writeq(read)).
exact(writeq(+atomic, read)).
signature(write_canonical(read)).
exact(write_canonical(+atomic, read)).
signature(fast_write(read, read)).
signature('$put_token'(read, +atomic)).

row(print(T), Model) :- hook_model(T, Model).
row(print(_, T), Model) :- hook_model(T, Model).
row(write_term(T, Options), \+ unknown(T-Options)).
row(write_term(_, T, Options), \+ unknown(T-Options)).
row(write_length(T, Length, Options), (\+ unknown(T-Options), atomic(Length))).
row(write_size(T, Width, Height, Options), (\+ unknown(T-Options), atomic(Width), atomic(Height))).
row(print_message(Kind, Message), (any(Head), Kind-Message = Head)).
row(message_to_string(Message, String), (any(Head), Message = Head, atomic(String))).
row(translate_message(Message, Lines, Tail), (any(Head), Message-Lines-Tail = Head)).
row(print_message_lines(_, Prefix, Lines), (any(Head), Prefix-Lines = Head)).

property(print(_), prints_by_hooks).
property(print(_, _), prints_by_hooks).
property(write_term(_, _), prints_by_hooks).
property(write_term(_, _, _), prints_by_hooks).
property(format(_, _), prints_by_hooks).
property(format(_, _, _), prints_by_hooks).
property(print_message(_, _), prints_by_hooks).
property(message_to_string(_, _), prints_by_hooks).

modes(print(+any)).
modes(print(+any, +any)).
modes(write_term(+any, +any)).
modes(write_term(+any, +any, +any)).
modes(write_length(+any, -integer, +any)).
modes(print_message(+any, ?)).

case(write_term(_, Options), write_term(T, _), Model) :- writing(Options, T, Model).
case(write_term(_, _, Options), write_term(_, T, _), Model) :- writing(Options, T, Model).
case(write_length(_, _, Options), write_length(T, Length, _), (Model, atomic(Length))) :-
    writing(Options, T, Model).
case(write_size(_, _, _, Options), write_size(T, Width, Height, _),
     (Model, atomic(Width), atomic(Height))) :-
    writing(Options, T, Model).

writing(Options, T, Model) :-
    lacks_options(Options, [portray_goal]),
    (   lacks_options(Options, [portray, portrayed, attributes])
    ->  Model = true
    ;   hook_model(T, Model)
    ).

% Formatting. A text that is not written in the call may hold ~@, which runs an argument.

exact(format(+ground)).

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
    ;   format_model(Text, Written, Arguments, Model)
    ).
