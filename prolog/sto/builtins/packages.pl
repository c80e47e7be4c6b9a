:- module(sto_builtins_packages, []).
:- use_module(signature, [op(_, _, ?)]).

/** <module> Library predicates with private state, and the foreign ones of the bundled packages

One destructive assignment anywhere in a program makes the analysis distrust every compound term.
The first rows hide assignments that the caller can never see.
*/

:- public signature/1, row/2, modes/1, case/3, property/2.
:- multifile signature/1, row/2, modes/1, case/3, property/2.

row(solution_sequences:distinct(G), call(G)).
row(solution_sequences:distinct(_, G), call(G)).
row(solution_sequences:reduced(G), call(G)).

% A lazy list grows when its tail is unified.

row(pure_input:phrase_from_file(G, _), (linear(List), store(List), phrase(G, List, []))).
row(pure_input:phrase_from_file(G, _, _), (linear(List), store(List), phrase(G, List, []))).
row(pure_input:phrase_from_stream(G, _), (linear(List), store(List), phrase(G, List, []))).

row(sgml_write:xml_write(Data, Options), Model) :- writer_model(Data-Options, Model).
row(sgml_write:xml_write(_, Data, Options), Model) :- writer_model(Data-Options, Model).
row(sgml_write:html_write(Data, Options), Model) :- writer_model(Data-Options, Model).
row(sgml_write:html_write(_, Data, Options), Model) :- writer_model(Data-Options, Model).
row(sgml_write:sgml_write(Data, Options), Model) :- writer_model(Data-Options, Model).
row(sgml_write:sgml_write(_, Data, Options), Model) :- writer_model(Data-Options, Model).

% These are meant for ground terms, and may do anything to the variables of others.
writer_model(Terms, (mix(Terms, A), mix(Terms, B), A = B, entangle(Terms))).

% library(uri). A component that a URI lacks stays unbound.

row(uri:uri_components(URI, Parts), (ground(URI), linear(New), bind(Parts, New))).
row(uri:uri_authority_components(Text, Parts), (ground(Text), linear(New), bind(Parts, New))).

signature(uri:uri_query_components(?ground, ?ground)).
signature(uri:uri_is_global(+ground)).
signature(uri:uri_iri(?ground, ?ground)).
signature(uri:uri_normalized(+ground, -atom)).
signature(uri:uri_normalized(+ground, +ground, -atom)).
signature(uri:uri_normalized_iri(+ground, -atom)).
signature(uri:uri_normalized_iri(+ground, +ground, -atom)).
signature(uri:iri_normalized(+ground, -atom)).
signature(uri:iri_normalized(+ground, +ground, -atom)).
signature(uri:uri_resolve(+ground, +ground, -atom)).

% library(memfile)

signature(memory_file:new_memory_file(-atomic)).
signature(memory_file:free_memory_file(+atomic)).
signature(memory_file:open_memory_file(+atomic, +atom, -atomic)).
signature(memory_file:open_memory_file(+atomic, +atom, -atomic, read)).
signature(memory_file:atom_to_memory_file(+ground, -atomic)).
signature(memory_file:size_memory_file(+atomic, -integer)).
signature(memory_file:size_memory_file(+atomic, -integer, +atom)).
signature(memory_file:memory_file_to_atom(+atomic, -atom)).
signature(memory_file:memory_file_to_atom(+atomic, -atom, +atom)).
signature(memory_file:memory_file_to_codes(+atomic, -list)).
signature(memory_file:memory_file_to_codes(+atomic, -list, +atom)).
signature(memory_file:memory_file_to_string(+atomic, -atomic)).
signature(memory_file:memory_file_to_string(+atomic, -atomic, +atom)).

% library(sgml)

signature(sgml:xml_quote_attribute(+ground, -ground, +atom)).
signature(sgml:xml_quote_cdata(+ground, -ground, +atom)).
signature(sgml:xml_name(+ground, +atom)).
signature(sgml:xsd_number_string(?ground, ?ground)).
signature(sgml:iri_xml_namespace(+ground, -atom)).
signature(sgml:iri_xml_namespace(+ground, -atom, -atom)).
