:- module(sto_test_builtin_samples,
          [ builtin_samples/2,          % +Head, -Samples
            never_run/1                 % ?Name/Arity
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).

/** <module> How to call each built-in in a test

A sample is a goal, or `Setup >> Goal`. It runs in a scratch module and a scratch directory, on
scratch streams. These atoms in it stand for random terms over a few shared variables:

  | `v` a variable | `t` a term | `o` an output, often unbound | `x` anything |
  | `n` a small integer | `w` text | `new` a new atom | `g` a goal |
  | `l` a list | `p` a list of pairs | `d` a dict | `s` a sink |
  | `in`, `out` text streams | `bytes_in`, `bytes_out` binary streams | `json_in` JSON text | |
  | `int` an integer or variable | `expr` an expression | `bool` a formula | |
*/

%!  builtin_samples(+Head, -Samples:list) is det.

builtin_samples(Head, Samples) :-
    findall(Setup >> Goal,
            ( samples(List),
              member(Sample, List),
              ( Sample = (Setup >> Goal) -> true ; Setup = true, Goal = Sample ),
              \+ Goal \= Head
            ; harmless(Names),
              functor(Head, Name, _),
              memberchk(Name, Names),
              Setup = true,
              copy_term(Head, Goal),
              Goal =.. [_|Arguments],
              maplist(=(x), Arguments)
            ),
            Samples).

%!  never_run(?Indicator) is nondet.
%
%   The built-in ends the process or a thread, needs another process, a socket or a terminal, or
%   would change the test's own state beyond repair. Its row must allow any arguments.

never_run(Indicator) :-
    member(Indicator,
           [ halt/0, halt/1, abort/0, thread_exit/1, shell/1, shell/2, trace/0, get_single_char/1,
             tty_size/2, with_tty_raw/1, set_prolog_IO/3, at_halt/1, (thread_initialization)/1,
             prolog_cut_to/1, setlocale/3, statistics/0, read_link/3, prolog/0, break/0,
             '$push_input_context'/1, '$pop_input_context'/0, see/1, seen/0, tell/1, append/1,
             told/0, tty_get_capability/3, tty_goto/2, tty_put/2, leash/1, visible/1,
             set_prolog_gc_thread/1, prolog_skip_level/2, push_prolog_flag/2, pop_prolog_flag/1,
             process_wait/3, process_kill/2, tcp_socket/1, tcp_close_socket/1, tcp_setopt/2,
             tcp_bind/2, tcp_listen/2, tcp_accept/3, tcp_open_socket/3, gethostname/1,
             cgi_property/2, cgi_set/2, is_cgi_stream/1, chmod_/2, link_file/3, var_property/2,
             process_create/3, udp_socket/1, unix_domain_socket/1, tcp_getopt/2, udp_send/4,
             tcp_host_to_address/2, cgi_discard/1, initgroups/2, setuid/1, setgid/1, ws_open/3,
             ws_property/3, ws_start_message/3, ws_send/1, ws_read_header/3,
             % library(archive) frees a handle twice after an error.
             archive_open_stream/4, archive_next_header/2, archive_header_prop_/2,
             archive_open_entry/2, archive_close/1,
             % A filter crashes if its stream is closed first, as a trial may do.
             zopen/3, http_chunked_open/3,
             '$xdg_prolog_directory'/2, '$unbind_template'/1, '$factorize_term'/3,
             % These succeed only while loading, in an engine, in a transaction, for a choice point
             % that is still there, or under reset/3 or a table.
             current_transaction/1, transaction_updates/1, prolog_choice_attribute/3,
             compiling/0, source_location/2, compile_aux_clauses/1, engine_self/1, engine_fetch/1,
             engine_yield/1, shift/1, shift_for_copy/1, (tnot)/1, tracing/0, undefined/0, ($)/0
           ]).

%   Built-ins that may be called with anything.

harmless([ is, <, >, =<, >=, =:=, =\=, succ, plus, between, divmod, rational, float_class,
           float_parts, bounded_number, random_property, current_arithmetic_function, atom, atomic,
           number, integer, float, string, blob, ground, acyclic_term, is_most_general_term,
           '$is_char', '$is_char_code', '$is_char_list', '$is_code_list', var, nonvar, compound,
           callable, is_list, ==, \==, @<, @>, @=<, @>=, =@=, \=@=, compare, subsumes_term,
           term_hash, variant_hash, variant_sha1, same_term, \=, ?=, unify_with_occurs_check,
           unifiable, functor, compound_name_arity, arg, =.., compound_name_arguments,
           strip_module, numbervars, copy_term, copy_term_nat, duplicate_term, size_abstract_term,
           term_variables, term_singletons, nonground, length, memberchk, sort, msort, keysort,
           '$skip_list', true, repeat, fail, false, throw, deterministic, prolog_current_choice,
           prolog_current_frame, '$type_error', '$domain_error', '$existence_error',
           '$permission_error', '$instantiation_error', '$uninstantiation_error', atom_codes,
           atom_chars, atom_string, atom_number, atom_length, atom_concat, atomic_concat,
           atom_prefix, atomic_list_concat, atomics_to_string, char_code, char_type, code_type,
           collation_key, downcase_atom, upcase_atom, name, number_codes, number_chars,
           number_string, split_string, string_chars, string_codes, string_code, get_string_code,
           string_concat, string_length, string_lower, string_upper, sub_atom, sub_string,
           sub_atom_icasechk, text_concat, text_to_string, wildcard_match, dwim_match,
           term_to_atom, term_string, atom_to_term, is_dict, get_dict, '$get_dict_ex', put_dict,
           del_dict, dict_create, dict_pairs, :<, >:<, select_dict, term_attvars, frozen,
           del_attr, del_attrs, thread_self, is_thread, thread_property, is_engine, is_trie,
           is_stream, current_input, current_output, seeing, telling, is_absolute_file_name,
           file_base_name, file_directory_name, file_name_extension, prolog_to_os_filename,
           current_prolog_flag, current_op, current_char_conversion, prolog_stack_property,
           current_module, context_module, module_property, current_atom, current_blob,
           current_functor, source_file_property, '$current_source_module',
           '$current_typein_module', get_time, type_error, domain_error, existence_error,
           permission_error, instantiation_error, uninstantiation_error, representation_error,
           resource_error, syntax_error, dif, sto, random, random_between, term_size,
           cancel_halt, is_message_queue, '$is_named_var', current_locale, '$input_context', fd_var,
           dict_same_keys, abolish_monotonic_tables, trim_heap
         ]).

samples([ o is n+n, o is t, n =:= n, float_class(1.5, o), random_property(state(o)),
          plus(n, n, o), between(n, 3, o), divmod(n, n, o, o), collation_key(a, o),
          nth_integer_root_and_remainder(2, n, o, o), rational(n, o, o), float_parts(1.5, o, o, o),
          set_random(seed(n)), var_number('$VAR'(x), o), put_attr(V, note, t) >> attvar(V),
          '$is_char_code'(n), term_hash(t, n, 9, o), unifiable(t, t, o), functor(o, f, n),
          functor(t, o, o), functor(t, o, o, o), functor(o, f, n, o), compound_name_arity(o, f, n),
          arg(o, t, o), t =.. o, o =.. [f|l], compound_name_arguments(o, f, l),
          compound_name_arguments(t, o, o), strip_module(m:t, o, o), strip_module(o:t, o, o),
          '$filled_array'(o, f, n, t), numbervars(t, n, o), numbervars(t, n, o, []),
          numbervars(t, n, o, [singletons(true)]), copy_term(t, o), copy_term(t, o, o),
          freeze(V, g) >> copy_term(f(V, t), o, o), copy_term([o], t, o, o),
          copy_term_nat([o], t, o, o), size_abstract_term(n, t, o), term_variables(t, o),
          term_variables(t, o, o), length(l, o), length([t|o], n), memberchk(o, l),
          memberchk(t, [t|o]), sort(l, o), msort(l, o), keysort(p, o), sort(0, @>=, l, o),
          sort(1, @<, p, o), '$skip_list'(o, [t|o], o), '$seek_list'(n, l, o, o),
          '$btree_find_node'(n, k(1, t, k(0, t, nil, nil), nil), 0x010304, o, o),
          (C = f(C)) >> cyclic_term(C), same_term(v, v), v == v
        ]).
samples([ once(g), ignore(g), not(g), not_exists(g), forall(g, g), notrace(g), '$notrace'(g),
          sig_atomic(g), with_mutex(new, g), thread_idle(g, short), snapshot(g), transaction(g),
          transaction(g, g, new), call_dcg(l, o, o), call_with_depth_limit(g, n, o),
          call_with_inference_limit(g, 99, o), call_with_inference_limit(g, n, o),
          catch(g, o, g), catch((g, throw(t)), t, g), catch_with_backtrace((g, throw(t)), t, g),
          call_cleanup(g, g), call_cleanup(g, o, g), setup_call_cleanup(g, g, g),
          setup_call_catcher_cleanup(g, g, o, g), undo(true), initialization(true),
          initialization(true, now), reset((g, shift(t), g), o, o), call_continuation([]),
          findall(t, g, o), findall(t, g, o, o), findnsols(1, t, g, o), findnsols(2, t, g, o, o),
          bagof(t, g, o), bagof(t, t^g, o), setof(t, g, o), setof(t, t^g, o),
          call_residue_vars(g, o), with_occurs_check(g), assertion((g ; true)), time(g),
          call_with_time_limit(9, g), limit(n, g), offset(n, g), call_nth(g, o),
          aggregate_all(count, g, o), aggregate_all(sum(n), g, o), aggregate_all(max(x), g, o),
          aggregate_all(bag(t), g, o), aggregate_all(set(t), g, o), aggregate_all(max(n, t), g, o),
          aggregate_all(r(count, bag(t), min(n, t)), g, o), aggregate_all(min(o+1), g, o)
        ]).
samples([ thread_create(true, o), thread_create(true, o, []), thread_create(true, o, [alias(new)]),
          thread_create(true, T) >> thread_join(T), thread_create(true, T) >> thread_detach(T),
          thread_create(throw(t), T) >> thread_join(T, o), thread_signal(main, true),
          thread_wait(true, []), thread_update(g, []), thread_statistics(main, cputime, o),
          message_queue_create(o), message_queue_create(o, []), mutex_create(o),
          mutex_create(o, []), mutex_lock(new), mutex_trylock(new), mutex_unlock_all,
          mutex_create(M) >> mutex_destroy(M), mutex_create(M) >> mutex_property(M, o),
          (mutex_create(M), mutex_lock(M)) >> mutex_unlock(M),
          thread_send_message(main, t) >> thread_get_message(_),
          thread_send_message(main, t) >> thread_peek_message(o),
          engine_create(t, g, o), engine_create(t, g, o, [])
        ]).
samples([(message_queue_create(Q), thread_send_message(Q, t)) >> Goal]) :-
    member(Goal, [ thread_send_message(Q, t), thread_send_message(Q, t, []),
                   thread_get_message(Q, _), thread_get_message(Q, o, [timeout(0)]),
                   thread_peek_message(Q, o), message_queue_destroy(Q),
                   message_queue_property(Q, o), message_queue_set(Q, max_size(9)),
                   is_message_queue(Q)
                 ]).
samples([engine_create(t, g, E) >> Goal]) :-
    member(Goal, [ engine_next(E, o), engine_next_reified(E, o), engine_post(E, t),
                   engine_post(E, t, o), engine_destroy(E), is_engine(E), current_engine(o)
                 ]).
samples([ atom_number('12', o), atom_concat(w, w, o), atom_concat(o, o, w), atomic_concat(w, w, o),
          atomic_list_concat([w, x], o), atomic_list_concat(o, a, w), atomics_to_string([w], w, o),
          atomic_list_concat([w, x], w, o), char_type(a, to_lower(o)), code_type(o, digit(o)),
          split_string(w, w, w, o), string_bytes(x, x, utf8), string_code(1, w, o),
          get_string_code(1, w, o), sub_atom(w, o, o, o, o), sub_string(w, o, o, o, o),
          sub_atom_icasechk(w, o, w), wildcard_match(*, x, []), dwim_match(abc, abd, o),
          dwim_match(abc, abd), number_string(o, "1"), normalize_space(s, w), read(o), read(in, o),
          read_term(o, [variable_names(o)]), read_term(in, o, [variables(o)]),
          read_clause(in, o, [variable_names(o)]), read_term_from_atom('g(A, A)', o, []),
          atom_to_term('g(A, A)', o, o), term_to_atom(o, 'g(A, A)'), term_string(o, "g(A, A)"),
          term_string(o, "g(A, A)", [variable_names(o)]), term_string(t, o, [quoted(true)]),
          fast_read(bytes_in, o), fast_write(bytes_out, t), fast_term_serialized(t, o),
          fast_term_serialized(t, S) >> fast_term_serialized(o, S), write(t), write(out, t),
          writeln(t), writeln(out, t), writeq(t), writeq(out, t), write_canonical(t),
          write_canonical(out, t), write_length(t, o, []), print(t), print(out, t),
          write_term(t, [quoted(true)]), write_term(out, t, [portray(true)]),
          write_term(t, [variable_names(['A' = o])]), print_message(silent, t),
          message_to_string(t, o), print_message_lines(out, w, ['~w'-[t], nl]), format(w),
          format("~w~t~9|~a", [t, x]), format("~p", [t]), format("~@", [g]), format(s, w, []),
          format(s, "~q", [t]), format(s, "~@", [g]), format_time(s, '%Y', 0),
          format_time(s, '%Y', 0, posix), with_output_to(s, g), portray_clause(t),
          portray_clause(out, t), ansi_format([], "~w", [t]), debug(topic, "~w", [t]),
          debug(topic) >> nodebug(topic), debug(other), debug(other) >> debugging(o),
          listing(kept/2), gensym(w, o), reset_gensym(key), reset_gensym, sha_hash(w, o, []),
          hash_atom([n], o), uri_encoded(path, x, x)
        ]).
samples([(retractall(kept(_, _)), assertz(kept(t, t), Ref), assertz((kept(t, t) :- g))) >> Goal]) :-
    member(Goal, [ assert(kept(t, t)), asserta(kept(t, t)), assertz(kept(t, t)),
                   assert(kept(t, t), o), asserta(kept(t, t), o), assertz(kept(t, t), o),
                   retract(kept(o, o)), retract((kept(o, o) :- o)), retractall(kept(o, o)),
                   clause(kept(o, o), o), clause(kept(o, o), o, o), clause(o, o, Ref),
                   rule(kept(o, o), o), rule(kept(o, o), o, o), nth_clause(kept(o, o), o, o),
                   nth_clause(o, o, Ref), clause_property(Ref, o), erase(Ref), instance(Ref, o),
                   current_predicate(kept/o), current_predicate(o, kept(o, o)),
                   current_predicate(kept, o), predicate_property(kept(o, o), o),
                   '$c_current_predicate'(kept, o),
                   '$get_predicate_attribute'(kept(o, o), dynamic, o),
                   '$set_predicate_attribute'(kept(o, o), dynamic, true)
                 ]).
samples([(retractall(kept(_, _)), assertz(kept(A, f(A)))) >> Goal]) :-
    member(Goal, [ clause(kept(V, V), o), clause(kept(V, V), o, o), retract(kept(V, V)),
                   rule(kept(V, V), o), rule(kept(V, V), o, o), retractall(kept(V, V))
                 ]).
samples([(trie_new(T), trie_insert(T, g(A, f(A)), 1)) >> Goal]) :-
    member(Goal, [trie_gen(T, g(V, V)), trie_gen(T, g(V, V), o), trie_gen_compiled(T, g(V, V), o)]).
samples([ abolish(new/1), abolish(new, 1), recorda(key, t), recordz(key, t), recorda(key, t, o),
          recordz(f(t), t, o), recorda(key, t) >> recorded(key, o),
          recorda(f(_), t) >> recorded(o, o, o), recorda(f(_), t) >> current_key(o),
          flag(f(t), o, n), get_flag(f(t), o), set_flag(f(t), n),
          flag(key, _, 1) >> current_flag(o),
          b_setval(key, t), nb_setval(key, t), nb_linkval(key, a), nb_delete(key),
          b_setval(key, t) >> b_getval(key, o), b_setval(key, t) >> nb_getval(key, o),
          nb_setval(key, t) >> nb_getval(key, o),
          b_setval(key, t) >> nb_current(key, o), setarg(n, t, t), nb_setarg(n, t, t),
          nb_linkarg(n, t, a), put_attr(o, note, t), put_attrs(_, att(note, t, [])),
          freeze(o, g), when(nonvar(o), g), when(?=(t, t), g), when((ground(t) ; nonvar(o)), g),
          trie_new(o), abolish_all_tables, abolish_private_tables, abolish_shared_tables,
          abolish_nonincremental_tables, abolish_module_tables(new),
          tabled(_, _) >> current_table(tabled(o, o), o),
          tabled(_, _) >> abolish_table_subgoals(tabled(o, o))
        ]).
samples([(copy_term(o, V), put_attr(V, note, t)) >> Goal]) :-
    member(Goal, [get_attr(V, note, o), get_attrs(V, o), term_attvars(V, o), del_attr(V, note)]).
samples([freeze(V, g) >> frozen(V, o)]).
samples([(trie_new(T), trie_insert(T, a, t), trie_insert(T, f(t), 1, Node)) >> Goal]) :-
    member(Goal, [ trie_destroy(T), is_trie(T), current_trie(o), trie_insert(T, t, t),
                   trie_insert(T, t, n, o), trie_update(T, t, t), trie_lookup(T, a, o),
                   trie_delete(T, a, o), trie_gen(T, o, o),
                   trie_term(Node, o), trie_property(T, node_count(o))
                 ]).
samples([(trie_new(T), trie_insert(T, t, n)) >> trie_gen_compiled(T, o, o)]).
samples([(trie_new(T), trie_insert(T, t)) >> Goal]) :-
    member(Goal, [trie_insert(T, t), trie_gen(T, o), trie_gen_compiled(T, o)]).
samples([ is_dict(d, o), get_dict(o, d, o), '$get_dict_ex'(o, d, o), get_dict(a, d, o, _, t),
          get_dict(o, d, _, o, t), del_dict(o, d, o, _), del_dict(a, d, _, o), select_dict(d, d, _),
          put_dict(d, d, o), put_dict([a = t], d, o), put_dict(a, d, t, o),
          dict_create(o, o, [a = t, b-t]), dict_pairs(o, o, [a-t]), dict_pairs(d, o, o), d :< d,
          d >:< d, [a = t] :< d, select_dict(d, d, o), b_set_dict(a, d, t), nb_set_dict(a, d, t),
          nb_link_dict(a, d, a), .(d, a, o), .(d, o, o), .(d, get(o), o), .(d, get(b, t), o),
          .(d, put(d), o), .(d, put(a, t), o), .(d, put(c/a, t), o), .([a = t], put(b, t), o)
        ]).
samples([ merge_options([a(t)], [a(t), b = t], o), merge_options(d, d, o), merge_options([], l, o),
          merge_options([c(t)], d, o), select_option(a(o), [b(t), a(t)], o),
          select_option(a(o), [a = t|v], o), select_option(a(o), d, o),
          select_option(a(o), l, o, t), select_option(a(o), [b(t), a = t], o, t),
          select_option(a(o), d, o, t), random_permutation(l, o), random_permutation(o, l)
        ]).
samples([ nl, nl(out), tab(n), tab(out, n), put(a), put(out, a), put_char(a), put_char(out, x),
          put_code(n), put_code(out, x), set_output(bytes_out) >> put_byte(n),
          put_byte(bytes_out, x), get(o), get(in, o), get0(o), get0(in, o), get_char(o),
          get_char(in, o), get_code(o), get_code(in, o), set_input(bytes_in) >> get_byte(o),
          get_byte(bytes_in, o), peek_char(o), peek_char(in, o), peek_code(o), peek_code(in, o),
          set_input(bytes_in) >> peek_byte(o), peek_byte(bytes_in, o), peek_string(in, n, o),
          skip(n), skip(in, n), read_string(in, x, o), read_string(in, w, w, o, o),
          copy_stream_data(in, out), copy_stream_data(in, out, n), read_pending_codes(in, o, o),
          read_pending_chars(in, o, o), read_line_to_codes(in, o), read_line_to_codes(in, o, o),
          read_line_to_string(in, o), read_stream_to_codes(in, o), read_stream_to_codes(in, o, o),
          open(text, read, o), open(text, read, o, []), open_null_stream(o), open_string(w, o),
          close(in), close(in, []), set_input(in),
          set_output(out), flush_output, flush_output(out), ttyflush, fill_buffer(in),
          skip(0) >> at_end_of_stream, (current_input(I), skip(0)) >> at_end_of_stream(I),
          set_stream(in, eof_action(eof_code)), (open(new, write, S)) >> set_end_of_stream(S),
          stream_pair(o, in, out), stream_pair(in, o, o), stream_property(in, o),
          stream_property(in, position(P)) >> stream_position_data(o, P, o),
          (current_input(I), stream_property(I, position(P))) >> set_stream_position(I, P),
          seek(in, 0, bof, o), byte_count(in, o), character_count(in, o), line_count(in, o),
          line_position(in, o), wait_for_input([in], o, 0), prompt(V, V), prompt1(''), is_stream(in)
        ]).
samples([ absolute_file_name(w, o), absolute_file_name(w, o, []), absolute_file_name(w, [], o),
          access_file(text, read), exists_file(text), exists_directory('.'),
          exists_source(library(lists)), exists_source(library(lists), o), is_absolute_file_name(/),
          file_name_extension(o, o, w), expand_file_name(*, o), directory_files('.', o),
          same_file(text, text), size_file(text, o), time_file(text, o), make_directory(new),
          read_file_to_string(text, o, []), working_directory(o, '.'), tmp_file(a, o),
          tmp_file_stream(text, o, o), (F = new, open(F, write, _)) >> delete_file(F),
          (F = new, open(F, write, _)) >> rename_file(F, new),
          (F = new, make_directory(F)) >> delete_directory(F)
        ]).
samples([ create_prolog_flag(new, x, []), create_prolog_flag(new, t, [type(term)]),
          (F = new, create_prolog_flag(F, f(a), [])) >> set_prolog_flag(F, t),
          op(200, xfx, new), current_op(o, o, o), char_conversion(a, a), style_check(?(singleton)),
          prolog_stack_property(global, min_free(V)) >> set_prolog_stack(global, min_free(V)),
          dynamic(new/n), dynamic([new/n], []), discontiguous(new/n), multifile(new/n),
          thread_local(new/n), volatile(new/n), public(new/n), module_transparent(new/n),
          meta_predicate(meta(0)), export(kept/2), import(lists:last/2), compile_predicates([]),
          set_module(new:base(user)), add_import_module(new, lists, end),
          (M = new, add_import_module(M, lists, end)) >> delete_import_module(M, lists),
          module(user), import_module(user, o), default_module(user, o), source_file(o),
          source_file(lists:append(o, o, o), o), '$set_source_module'(user),
          '$set_source_module'(o, user), '$set_typein_module'(user), '$style_check'(V, V),
          prolog_load_context(o, o), statistics(runtime, o), sleep(0), stamp_date_time(0, o, 0),
          stamp_date_time(0, o, local), date_time_stamp(date(2000, 1, 1, 0, 0, 0, 0, -, -), o),
          date_time_stamp(date(2000, 1, n, o, o, o, o, o, o), o),
          setenv('STO_ROW_TEST', a) >> getenv('STO_ROW_TEST', o), setenv('STO_ROW_TEST', w),
          unsetenv('STO_ROW_TEST'), garbage_collect, garbage_collect_atoms,
          garbage_collect_clauses, trim_stacks, notrace, random_between(0, n, o)
        ]).
samples([ distinct(g), distinct(t, g), reduced(g), open_string("", S) >> phrase_from_stream([], S),
          (F = new, open(F, write, _)) >> phrase_from_file([], F),
          (F = new, open(F, write, _)) >> phrase_from_file([], F, [encoding(utf8)]),
          xml_write(Dom, []), xml_write(out, Dom, [nsmap(p)]), xml_write(out, Dom, []),
          html_write(Dom, []), html_write(out, Dom, []), sgml_write(Dom, [header(false)]),
          sgml_write(out, Dom, [header(false)]),
          uri_components(x, x), uri_components('a://b/c', uri_components(o, o, o, o, o)),
          uri_components(o, uri_components(a, v, w, v, o)), uri_authority_components(x, x),
          uri_authority_components('u@h', uri_authority(o, o, o, o)),
          uri_authority_components(o, uri_authority(v, v, w, o)), uri_query_components('a=b', o),
          uri_query_components(o, [a=x]), uri_query_components(x, x), uri_is_global('ab://c'),
          uri_is_global(x), uri_iri(x, x), uri_normalized(x, x), uri_normalized(x, 'a:b', o),
          uri_normalized_iri(x, x), uri_normalized_iri(x, 'a:b', o), iri_normalized(x, x),
          iri_normalized(x, 'a:b', o), uri_resolve(x, 'a:b', o), xml_quote_attribute(x, o, utf8),
          xml_quote_cdata(x, o, utf8), xml_name(x, utf8), xsd_number_string(x, x),
          xsd_number_string(n, o), iri_xml_namespace('a:b#c', o), iri_xml_namespace('a:b#c', o, o),
          new_memory_file(v), atom_to_memory_file(ab, v)
        ]) :-
    Dom = [element(a, [b=x], [x])].
% library(memfile) frees a handle twice if it does not unify, so those go to variables.
samples([(new_memory_file(M), insert_memory_file(M, 0, ab)) >> Goal]) :-
    member(Goal,
           [ free_memory_file(M), open_memory_file(M, read, v), size_memory_file(M, o),
             open_memory_file(M, read, v, [encoding(octet)]), size_memory_file(M, o, utf8),
             memory_file_to_atom(M, o), memory_file_to_atom(M, o, utf8), memory_file_to_codes(M, o),
             memory_file_to_codes(M, o, utf8), memory_file_to_string(M, o),
             memory_file_to_string(M, o, utf8), insert_memory_file(M, n, w),
             delete_memory_file(M, 0, n)
           ]).
samples([ xsd_time_string(date(2000, 1, 1), o, o), xsd_time_string(o, o, "2000-01-01"),
          new_dtd(a, v), new_sgml_parser(v, [dtd(v)]), crypto_n_random_bytes(n, o),
          redis_write_msg(bytes_out, get(w)), cgi_statistics_(o, o),
          redis_write_msg_no_flush(bytes_out, get(w)), int64_zigzag(n, o), int64_zigzag(o, n),
          uint32_int32(n, o), uint32_int32(o, n), uint64_int64(n, o), uint64_int64(o, n),
          snowball(english, w, o), double_metaphone(w, o), '$isub'(w, w, o, 1, 2),
          unicode_map(w, o, [casefold]), user_info(0, o), group_info(0, o),
          yaml_emitter_create(v, out, []),
          (yaml:yaml_emitter_create(E, out, [])) >> yaml_emit_event(E, stream_start)
        ]).
samples([ (http_dispatch:http_handler(root(a/Segment), user:b(Segment), [])) >> Goal ]) :-
    member(Goal, [http_location_by_id(b, o), http_location_by_id(b(x), o)]).
samples([new_dtd(a, Dtd) >> Goal]) :-
    member(Goal, [free_dtd(Dtd), open_dtd(Dtd, [], v), '$dtd_property'(Dtd, elements(o))]).
samples([new_sgml_parser(Parser, []) >> Goal]) :-
    member(Goal, [ free_sgml_parser(Parser), set_sgml_parser(Parser, dialect(xml)),
                   get_sgml_parser(Parser, dialect(o)), get_sgml_parser(Parser, dtd(o))
                 ]).
samples([ (rdf_db:( rdf_assert(a, b, literal(lang(en, c)), user), rdf_assert(a, b, c, user:1),
                    rdf_set_graph_source(user, a, 1.0)
                  )) >> Goal
        ]) :-
    member(Goal,
           [ rdf(o, o, o), rdf(o, b, literal(o)), rdf(v, v, literal(prefix(c), lang(o, o))),
             rdf(o, o, o, o), rdf(v, b, v, o:o), rdf_has(o, b, o), rdf_has(v, b, literal(o), o),
             rdf_reachable(a, b, o), rdf_reachable(o, b, c), rdf_reachable(a, b, o, 2, o),
             rdf_assert(a, b, literal(x)), rdf_assert(a, b, literal(x), user),
             rdf_retractall(v, v, literal(v)), rdf_retractall(v, v, v, v),
             rdf_update(a, b, c, object(a)), rdf_update(a, b, c, user, object(a)),
             rdf_estimate_complexity(v, b, v, o), rdf_is_bnode('_:a'), rdf_resource(o),
             rdf_current_predicate(o), rdf_current_literal(o), lang_matches(en, en),
             rdf_predicate_property_(b, triples(o)), rdf_match_label(prefix, a, ab),
             rdf_compare(o, a, literal(c)), rdf_atom_md5(w, 1, o), rdf_create_graph(user),
             rdf_graph_(o, o), rdf_set_graph_source(user, a, 1.0), rdf_graph_source_(user, o, o),
             rdf_graph_source_(o, a, o), rdf_graph_modified_(user, o, o), rdf_md5(user, o),
             rdf_graph_clear_modified_(user), rdf_generation(o), rdf_statistics_(triples(o)),
             rdf_gc_info_(o)
           ]).
samples([(rdf_db:( rdf_new_literal_map(Map), rdf_insert_literal_map(Map, a, b) )) >> Goal]) :-
    member(Goal,
           [ rdf_new_literal_map(v), rdf_reset_literal_map(Map), rdf_insert_literal_map(Map, c, b),
             rdf_insert_literal_map(Map, c, b, o), rdf_delete_literal_map(Map, a),
             rdf_find_literal_map(Map, [a], o), rdf_keys_in_literal_map(Map, prefix(a), o)
           ]).
samples([ turtle_pn_local(a), turtle_write_pn_local(out, a), turtle_write_uri(out, w),
          turtle_write_quoted_string(out, w, o)
        ]).
samples([must_be(Type, x), is_of_type(Type, x)]) :-
    member(Type, [ atom, atomic, between(0, 2), boolean, char, code, integer, nonneg, number,
                   string,
                   chars, codes, ground, oneof([t, a]), text, callable, compound, dict, list,
                   nonvar,
                   pair, var, any, acyclic, list_or_partial_list, list(atomic), list(var)
                 ]).
samples([ expand_term(t, o), expand_term(t, _, o, _), expand_goal(t, o), expand_goal(t, _, o, _),
          dcg_translate_rule((f(t) --> [t], {t}, f(t)), o), det(new/n), non_terminal(new/2),
          noprofile(new/n), '$defined_predicate'(atom(t)), locale_create(v, "C", []),
          locale_create(L, "C", []) >> locale_destroy(L), locale_property(o, decimal_point(o)),
          autoload_call(g),
          '$term_size'(t, _, o), translate_message(t, o, o), '$put_token'(out, a),
          '$raw_read'(in, o),
          write_size(t, o, o, []), '$get_dict_kv'(1, d, o, o), '$get_dict_kv'(1, d, d, o, o, o),
          '$get_dict_kv'(1, d, d, d, o, _, _, o), dict_same_keys(d, o), format("~W", [t, []]),
          tmp_file_stream(o, o, [encoding(utf8)]), current_prolog_flag(user:double_quotes, o),
          stream_position_data(o, '$stream_position'(t, t, 1, 1), o), file_mode_(text, o),
          term_string(o, "@(A, [A = f(A)])", [cycles(true)]),
          read_term_from_atom('@(A, [A = f(A)])', o, [cycles(true)]),
          open_string("@(A, [A = f(A)]). ", S) >> read_term(S, o, [cycles(true)]),
          call_with_time_limit(9, g, t), md5_hash(w, o, []), sha_new_ctx(o, []),
          sha_new_ctx(H, []) >> sha_hash_ctx(H, w, o, o)
        ]).
samples([ alarm(999, true, v), alarm(999, true, v, [install(false)]), alarm_at(9.9e9, true, v),
          alarm_at(9.9e9, true, v, [install(false)])
        ]).
samples([ (F = new, create_prolog_flag(F, f(a), []), set_prolog_flag(F, t))
              >> current_prolog_flag(F, o),
          current_prolog_flag(bounded, o), current_prolog_flag(argv, o),
          format_predicate(y, kept(_, _)) >> current_format_predicate(o, o), set_locale(default),
          '$pi_head'(o, t), '$pi_head'(v:f/n, o), '$pi_head'(o, v:f(t)),
          '$member'(o, l), dcg_translate_rule((f(t) --> [t], f(t)), _, o, _), foreach(g, g),
          print_term(t, []),
          '$ext_library_directory'(o), hmac_sha(sha1, w, w, o),
          uuid(o), porter_stem(w, o), unaccent_atom(w, o), tokenize_atom(w, o),
          atom_to_stem_list(w, o), re_compile(w, v, []), re_match(a, w), re_match(a, w, []),
          set_time_file(text, [modified(o)], []), xml_basechar(a), xml_digit('1'),
          xml_combining_char(0x300), xml_extender(0xb7), xml_ideographic(0x4e00),
          open_prolog_stream(note, read, v, [])
        ]).
samples([alarm(999, true, Id, [install(false)]) >> Goal]) :-
    member(Goal, [remove_alarm(Id), install_alarm(Id), install_alarm(Id, 999)]).
samples([alarm(999, true, Id) >> uninstall_alarm(Id), empty_nb_set(o)]).
samples([(empty_nb_set(Set), add_nb_set(f(t), Set)) >> Goal]) :-
    member(Goal, [ add_nb_set(t, Set), add_nb_set(t, Set, o), nb_set_to_list(Set, o),
                   gen_nb_set(Set, o), size_nb_set(Set, o)
                 ]).
samples([ json_read(json_in, o), json_read(json_in, o, [null(t)]), json_read_dict(json_in, o),
          json_read_dict(json_in, o, [null(t)]), json_write(out, json([a = w, c = [x]])),
          json_write(out, json([a = x]), [null(t)]), json_write_dict(out, [n, x]),
          json_write_dict(out, d, [null(t)]), json_write_dict(out, [n], [width(n)]),
          atom_json_term('{"a":[null, null]}', o, [null(t)]), atom_json_term(o, [n, x], []),
          atom_json_dict('[{}, {}, null]', o, [default_tag(t)]), atom_json_dict(o, d, [null(t)]),
          atom_json_dict(o, [n, x], [as(codes)]),
          json_write_string(out, x), json_write_indent(out, n, 8), json_skip_ws(in, 32, o),
          open_string("2 ", S) >> json_read_number(S, 0'1, o)
        ]).
samples([ #=(expr, expr), #\=(expr, expr), #<(expr, expr), #>(expr, expr), #=<(expr, expr),
          #>=(expr, expr), #\(#=(expr, expr)), #\(int, int), #/\(int, #=(expr, expr)),
          #\/(int, int),
          #==>(int, int), #<==(int, int), #<==>(int, #<(expr, expr)), in(int, '..'(0, 2)),
          ins([int, int], '..'(0, n)), in_set(int, from_to(n(0), sup)), all_different([int, int]),
          all_distinct([int, int]), sum([int, int], #=, expr),
          scalar_product([1, n], [int, int], #=<, expr), tuples_in([[int, int]], [[0, 0], [n, n]]),
          lex_chain([[int, int], [int, int]]), serialized([int, int], [1, n]),
          global_cardinality([int, int], [0-int, 1-int]),
          global_cardinality([int], [0-int], [cost(int, [[1]])]), circuit([int, int]),
          cumulative([task(n, 1, int, 1, t)]), disjoint2([f(int, 1, int, 1), f(int, 1, 0, 1)]),
          cumulative([task(n, 1, int, 1, t)], [limit(2)]), element(int, [int, int], int),
          chain([int, int], #<),
          automaton([int, int], [source(a), sink(a)], [arc(a, 0, a), arc(a, 1, a)]),
          zcompare(o, int, int),
          automaton(_, _, [int], [source(a), sink(a)], [arc(a, 0, a, [C+1])], [C], [0], [int]),
          clpfd_equal(expr, expr), clpfd_geq(expr, expr), clpfd_in(int, '..'(0, 2)), sat(bool),
          taut(bool, o), weighted_maximum([1, 2], [int, int], o), labeling([int, int]),
          random_labeling(1, [int, int]), sat_count(bool, o), {expr = expr},
          {expr =< expr, expr >= expr}, entailed(expr =< expr), fd_inf(int, o), fd_sup(int, o),
          fd_size(int, o), fd_degree(int, o), fd_dom(int, o), fd_set(int, o)
        ]).
samples([(clpfd:in(V, '..'(0, 2))) >> Goal]) :-
    member(Goal, [ label([V, n]), indomain(V), labeling([ff], [V]), labeling([min(V)], [V]),
                   fd_var(V)
                 ]).
samples([(Solver:{V >= 0, V =< 2}) >> Goal]) :-
    member(Solver, [nf_q, nf_r]),
    member(Goal, [ maximize(V), minimize(V), inf(V, o), sup(V, o), inf(V, o, [V], o),
                   sup(V, o, [V], o), bb_inf([V], V, o), bb_inf([V], V, o, o),
                   bb_inf([V], V, o, o, 0.001), ordering([V]), dump([V], [o], o), clp_type(V, o)
                 ]).
