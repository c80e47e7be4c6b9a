:- module(sto_builtins_semweb, []).

/** <module> The foreign predicates of the RDF store and of its Turtle writer

The store holds ground terms only. A query may be a partial term, such as literal(lang(L, Text)),
and a match need not bind all its variables. So those arguments have the type `any`.
*/

:- include(topic).

% Triples

signature(rdf_db:rdf(-any, -any, -any)).
signature(rdf_db:rdf(-any, -any, -any, -any)).
signature(rdf_db:rdf_has(-any, -any, -any)).
signature(rdf_db:rdf_has(-any, -any, -any, -any)).
signature(rdf_db:rdf_reachable(-any, read, -any)).
signature(rdf_db:rdf_reachable(-any, read, -any, read, -any)).
signature(rdf_db:rdf_assert(read, read, read)).
signature(rdf_db:rdf_assert(read, read, read, read)).
signature(rdf_db:rdf_retractall(read, read, read)).
signature(rdf_db:rdf_retractall(read, read, read, read)).
signature(rdf_db:rdf_update(read, read, read, read)).
signature(rdf_db:rdf_update(read, read, read, read, read)).
signature(rdf_db:rdf_estimate_complexity(read, read, read, -integer)).

% Resources and literals

signature(rdf_db:rdf_is_bnode(read)).
signature(rdf_db:rdf_resource(-any)).
signature(rdf_db:rdf_current_predicate(-any)).
signature(rdf_db:rdf_current_literal(-any)).
signature(rdf_db:rdf_predicate_property_(read, fresh)).
signature(rdf_db:rdf_match_label(read, read, read)).
signature(rdf_db:lang_matches(read, read)).
signature(rdf_db:rdf_compare(-atom, read, read)).
signature(rdf_db:rdf_atom_md5(read, read, -atom)).

% Graphs and statistics

signature(rdf_db:rdf_create_graph(read)).
signature(rdf_db:rdf_graph_(-atomic, -integer)).
signature(rdf_db:rdf_set_graph_source(read, read, read)).
signature(rdf_db:rdf_graph_source_(-atomic, -atomic, -number)).
signature(rdf_db:rdf_graph_modified_(read, -atomic, -atom)).
signature(rdf_db:rdf_graph_clear_modified_(read)).
signature(rdf_db:rdf_md5(read, -atom)).
signature(rdf_db:rdf_generation(-any)).
signature(rdf_db:rdf_statistics_(fresh)).
signature(rdf_db:rdf_gc_info_(-ground)).

% Literal maps

signature(rdf_db:rdf_new_literal_map(-ground)).
signature(rdf_db:rdf_reset_literal_map(read)).
signature(rdf_db:rdf_insert_literal_map(read, read, read)).
signature(rdf_db:rdf_insert_literal_map(read, read, read, -integer)).
signature(rdf_db:rdf_delete_literal_map(read, read)).
signature(rdf_db:rdf_find_literal_map(read, read, -list)).
signature(rdf_db:rdf_keys_in_literal_map(read, read, -ground)).

% library(semweb/turtle)

signature(turtle:turtle_pn_local(read)).
signature(turtle:turtle_write_pn_local(read, read)).
signature(turtle:turtle_write_uri(read, read)).
signature(turtle:turtle_write_quoted_string(read, read, fresh)).
