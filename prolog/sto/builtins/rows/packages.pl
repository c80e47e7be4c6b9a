:- module(sto_builtins_packages, []).

/** <module> The packages that are bundled with SWI-Prolog, which are mostly foreign

index.pl lists the modules whose rows are here.
*/

:- include(topic).

% library(sgml_write)

row(sgml_write:xml_write(Data, Options), Model) :- writer_model(Data-Options, Model).
row(sgml_write:xml_write(Out, Data, Options), Model) :- writer_model(Out-Data-Options, Model).
row(sgml_write:html_write(Data, Options), Model) :- writer_model(Data-Options, Model).
row(sgml_write:html_write(Out, Data, Options), Model) :- writer_model(Out-Data-Options, Model).
row(sgml_write:sgml_write(Data, Options), Model) :- writer_model(Data-Options, Model).
row(sgml_write:sgml_write(Out, Data, Options), Model) :- writer_model(Out-Data-Options, Model).

% The writers expect ground terms, and may do anything to a variable in their arguments.
writer_model(Terms, (mix(Terms, A), mix(Terms, B), A = B, entangle(Terms))).

% library(uri). A component that a URI lacks stays unbound.

row(uri:uri_components(URI, Parts), (ground(URI), linear(New), bind(Parts, New))).
row(uri:uri_authority_components(Text, Parts), (ground(Text), linear(New), bind(Parts, New))).

exact(uri:uri_encoded(+atom, ?ground, ?ground)).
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
signature(memory_file:insert_memory_file(+atomic, +integer, +ground)).
signature(memory_file:delete_memory_file(+atomic, +integer, +integer)).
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
signature(sgml:xml_basechar(+atomic)).
signature(sgml:xml_combining_char(+atomic)).
signature(sgml:xml_digit(+atomic)).
signature(sgml:xml_extender(+atomic)).
signature(sgml:xml_ideographic(+atomic)).
signature(sgml:xsd_number_string(?ground, ?ground)).
signature(sgml:iri_xml_namespace(+ground, -atom)).
signature(sgml:iri_xml_namespace(+ground, -atom, -atom)).
signature(sgml:xsd_time_string(-any, -any, -any)).
signature(sgml:new_dtd(read, -any)).
signature(sgml:free_dtd(read)).
signature(sgml:open_dtd(read, read, -atomic)).
signature(sgml:'$dtd_property'(read, fresh)).
signature(sgml:new_sgml_parser(-ground, fresh)).
signature(sgml:free_sgml_parser(read)).
signature(sgml:set_sgml_parser(read, fresh)).
signature(sgml:get_sgml_parser(read, fresh)).

% library(json). The tags of the dicts that it reads are new variables, and options such as
% null(Term) say what stands for a constant.

row(json:json_read(_, Term), ground(Term)).
row(json:json_read_dict(_, Term), (linear(New), bind(Term, New))).
row(json:json_read(_, Term, Options), Model) :- json_term(Term, Options, Model).
row(json:json_read_dict(_, Term, Options), Model) :- json_term(Term, Options, Model).
row(json:atom_json_term(Text, Term, Options), Model) :- json_text(Text, Term, Options, Model).
row(json:atom_json_dict(Text, Term, Options), Model) :- json_text(Text, Term, Options, Model).

json_text(Text, Term, Options, ((Read ; linear(New), bind(Term-Options, New)), ground(Text))) :-
    json_term(Term, Options, Read).

json_term(Term, Options,
          ( linear(Values), bind(Options, Values),
            linear(Tags), mix(Options, Constants), part(Tags-Constants, New), Term = New
          )).

signature(json:json_write(read, fresh)).
signature(json:json_write(read, fresh, fresh)).
signature(json:json_write_dict(read, fresh)).
signature(json:json_write_dict(read, fresh, fresh)).
signature(json:json_write_string(read, +ground)).
signature(json:json_write_indent(read, +integer, +integer)).
exact(json:json_skip_ws(read, +integer, -integer)).
exact(json:json_read_number(read, +integer, -number)).

hook(json:Head, json:Hook) :-
    functor(Head, Name, _),
    memberchk(Name, [json_write, json_write_dict, atom_json_term, atom_json_dict]),
    ( Hook = json_write_hook(_, _, _, _) ; Hook = json_dict_pairs(_, _) ).

% library(time). An alarm runs a copy of its goal.

row(time:call_with_time_limit(_, G), call(G)).
row(time:call_with_time_limit(_, G, _), call(G)).
row(time:alarm(_, G, Id), (\+ call(G), ground(Id))).
row(time:alarm(_, G, Id, _), (\+ call(G), ground(Id))).
row(time:alarm_at(_, G, Id), (\+ call(G), ground(Id))).
row(time:alarm_at(_, G, Id, _), (\+ call(G), ground(Id))).

property(time:alarm_at(_, _, _), runs_goals_later).
property(time:alarm_at(_, _, _, _), runs_goals_later).
property(time:alarm(_, _, _), runs_goals_later).
property(time:alarm(_, _, _, _), runs_goals_later).

signature(time:remove_alarm(+ground)).
signature(time:install_alarm(+ground)).
signature(time:install_alarm(+ground, +number)).
signature(time:uninstall_alarm(+ground)).

% Hashes

signature(crypto_hash:sha_hash(+ground, -list, read)).
signature(crypto_hash:sha_new_ctx(-atomic, read)).
signature(crypto_hash:sha_hash_ctx(+atomic, +ground, -atomic, -list)).
signature(crypto_hash:hash_atom(+list, -atom)).
signature(crypto_hash:hmac_sha(+atom, +ground, +ground, -list)).
signature(md5:md5_hash(+ground, -atom, read)).
signature(uuid:uuid(-atomic)).
signature(crypto:crypto_n_random_bytes(read, -list)).

% Formats for data

signature(yaml:yaml_emitter_create(-atomic, read, read)).
signature(yaml:yaml_emit_event(read, fresh)).
signature(redis:redis_write_msg(read, read)).
signature(redis:redis_write_msg_no_flush(read, read)).
signature(protobufs:int64_zigzag(?integer, ?integer)).
signature(protobufs:uint32_int32(?integer, ?integer)).
signature(protobufs:uint64_int64(?integer, ?integer)).
signature(zlib:zopen(read, -atomic, read)).
signature(archive:archive_open_stream(read, read, -atomic, read)).
signature(archive:archive_next_header(read, -atomic)).
signature(archive:archive_header_prop_(read, fresh)).
signature(archive:archive_open_entry(read, -atomic)).
signature(archive:archive_close(read)).

% Words and regular expressions

signature(porter_stem:porter_stem(+ground, -atomic)).
signature(porter_stem:unaccent_atom(+ground, -ground)).
signature(porter_stem:tokenize_atom(+ground, -list)).
signature(porter_stem:atom_to_stem_list(+ground, -list)).
signature(snowball:snowball(read, read, -atom)).
signature(double_metaphone:double_metaphone(read, -atom)).
signature(isub:'$isub'(read, read, -number, read, read)).
signature(unicode:unicode_map(read, -atomic, read)).
signature(pcre:re_compile(+ground, -atomic, read)).
signature(pcre:re_match(+ground, +ground)).
signature(pcre:re_match(+ground, +ground, read)).

% Reading or writing such a stream calls predicates of the user's module.

row(prolog_stream:open_prolog_stream(_, _, Stream, _), (\+ unknown([]), atomic(Stream))).

property(prolog_stream:open_prolog_stream(_, _, _, _), runs_goals_later).

% Each use of html//1 reaches this predicate. It refuses an identifier that is not ground, but by a
% cut, from which the analysis learns nothing.

signature(http_dispatch:http_location_by_id(read, -atomic)).

hook(http_dispatch:http_location_by_id(_, _), Hook) :-
    (   Hook = http:location(_, _, _)
    ;   Hook = http_dispatch:handler(_, _, _, _)
    ;   Hook = settings:eval_default(_, _, _)
    ).

% Files, processes and sockets

signature(files_ex:chmod_(+ground, +integer)).
signature(files_ex:file_mode_(+ground, -integer)).
signature(files_ex:set_time_file(+ground, fresh, read)).
signature(files_ex:link_file(+ground, +ground, +atom)).
signature(process:process_create(fresh, fresh, fresh)).
signature(process:process_wait(+integer, -ground, read)).
signature(process:process_kill(+integer, +atomic)).
signature(uid:user_info(read, -ground)).
signature(uid:group_info(read, -ground)).
signature(uid:initgroups(read, read)).
signature(uid:setuid(read)).
signature(uid:setgid(read)).
signature(socket:tcp_socket(-atomic)).
signature(socket:udp_socket(-atomic)).
signature(socket:unix_domain_socket(-atomic)).
signature(socket:tcp_getopt(read, fresh)).
signature(socket:tcp_host_to_address(-any, -any)).
signature(socket:udp_send(read, read, read, read)).
signature(socket:tcp_close_socket(+atomic)).
signature(socket:tcp_setopt(+atomic, +ground)).
signature(socket:tcp_bind(+atomic, -ground)).
signature(socket:tcp_listen(+atomic, +integer)).
signature(socket:tcp_accept(+atomic, -atomic, -ground)).
signature(socket:tcp_open_socket(+atomic, -atomic, -atomic)).
signature(socket:gethostname(-atom)).
signature(http_stream:cgi_property(read, parsed)).
signature(http_stream:cgi_set(read, read)).
signature(http_stream:is_cgi_stream(read)).
signature(http_stream:cgi_discard(read)).
signature(http_stream:cgi_statistics_(-integer, -integer)).
signature(http_stream:http_chunked_open(read, -atomic, read)).
signature(websocket:ws_open(read, -atomic, read)).
signature(websocket:ws_property(read, read, fresh)).
signature(websocket:ws_start_message(read, read, read)).
signature(websocket:ws_send(read)).
signature(websocket:ws_read_header(read, -integer, -integer)).

hook(process:process_create(_, _, _), file_search).
hook(process:process_create(_, _, _), prolog:prolog_tool(_, _, _, _)).
