:- module(sto_builtins_streams, []).

/** <module> Built-ins for streams and files
*/

:- include(topic).

% Characters. A stream is a constant, so format/3 cannot take it for codes(Codes, Tail) afterwards.

signature(nl).
exact(nl(+atomic)).
exact(tab(+any)).
exact(tab(+atomic, +any)).
exact(put(+ground)).
exact(put(+atomic, +ground)).
exact(put_char(+ground)).
exact(put_char(+atomic, +ground)).
exact(put_code(+ground)).
exact(put_code(+atomic, +ground)).
exact(put_byte(+atomic)).
exact(put_byte(+atomic, +atomic)).
exact(get(-atomic)).
exact(get(+atomic, -atomic)).
exact(get0(-atomic)).
exact(get0(+atomic, -atomic)).
exact(get_char(-atomic)).
exact(get_char(+atomic, -atomic)).
exact(get_code(-atomic)).
exact(get_code(+atomic, -atomic)).
exact(get_byte(-atomic)).
exact(get_byte(+atomic, -atomic)).
signature(get_single_char(-atomic)).
exact(peek_char(-atomic)).
exact(peek_char(+atomic, -atomic)).
exact(peek_code(-atomic)).
exact(peek_code(+atomic, -atomic)).
exact(peek_byte(-atomic)).
exact(peek_byte(+atomic, -atomic)).
exact(peek_string(+atomic, +integer, -atomic)).
signature(skip(read)).
signature(skip(read, read)).
exact(read_string(+atomic, fresh, -atomic)).
exact(read_string(+atomic, +ground, +ground, -atomic, -atomic)).
signature(copy_stream_data(read, read)).
signature(copy_stream_data(read, read, +integer)).

row(read_pending_codes(_, List, Tail), (whole(Tail, New), List = New, (true ; atomic(Tail)))).
row(read_pending_chars(_, List, Tail), (whole(Tail, New), List = New, (true ; atomic(Tail)))).

% Streams

exact(open(read, +atom, -atomic)).
exact(open(read, +atom, -atomic, read)).
exact(open_null_stream(-atomic)).
exact(open_string(+ground, -atomic)).
signature(close(read)).
signature(close(read, read)).
signature(see(read)).
signature(seen).
exact(seeing(-atomic)).
signature(tell(read)).
signature(append(read)).
signature(told).
exact(telling(-atomic)).
exact(current_input(-atomic)).
exact(current_output(-atomic)).
exact(set_input(+atomic)).
exact(set_output(+atomic)).
signature(flush_output).
exact(flush_output(+atomic)).
signature(ttyflush).
signature(fill_buffer(read)).
signature(at_end_of_stream).
exact(at_end_of_stream(+atomic)).
exact(is_stream(+atomic)).
property(is_stream(_), only_tests).
exact(set_stream(+atomic, read)).
signature(set_end_of_stream(read)).
signature(set_prolog_IO(read, read, read)).
signature(stream_pair(fresh, fresh, fresh)).
exact(stream_property(-atomic, -ground)).
signature(set_stream_position(read, read)).
exact(seek(+atomic, +integer, +atom, -integer)).
exact(byte_count(+atomic, -integer)).
exact(character_count(+atomic, -integer)).
exact(line_count(+atomic, -integer)).
exact(line_position(+atomic, -integer)).
signature(wait_for_input(+list, -list, read)).
signature(prompt(-atomic, +atomic)).
signature(prompt1(+ground)).
signature(tty_size(-integer, -integer)).
signature(tty_get_capability(+atom, +atom, -atomic)).
signature(tty_goto(+integer, +integer)).
signature(tty_put(+atom, +integer)).

row(stream_position_data(Field, Position, Value),
    (linear(Fields), bind(Position, Fields), part(Position, New), Value = New, atomic(Field))).

modes(stream_position_data(-atom, +any, -any)).
modes(stream_position_data(-atom, +ground, -ground)).

% Files

signature(absolute_file_name(+ground, -atomic)).
signature(access_file(+ground, +atom)).
signature(exists_file(+ground)).
signature(exists_directory(+ground)).
signature(exists_source(read)).
signature(exists_source(read, -atomic)).
signature(is_absolute_file_name(read)).
exact(file_base_name(+ground, -atomic)).
exact(file_directory_name(+ground, -atomic)).
exact(file_name_extension(?ground, ?ground, ?ground)).
exact(expand_file_name(+ground, -list)).
exact(directory_files(+ground, -list)).
signature(same_file(+ground, +ground)).
exact(size_file(+ground, -integer)).
exact(time_file(+ground, -number)).
signature(read_link(+ground, -atomic, -atomic)).
signature(delete_file(+ground)).
signature(rename_file(+ground, +ground)).
signature(make_directory(+ground)).
signature(delete_directory(+ground)).
exact(working_directory(-atomic, +ground)).
exact(tmp_file(+ground, -atomic)).
signature(tmp_file_stream(?ground, -atomic, ?ground)).     % The options come first or last.

row(prolog_to_os_filename(Name, Native), (ground(Name-Native) ; Name = Native)).

%   The options of absolute_file_name/3 come second or, in an older order, last.

row(absolute_file_name(_, A, B), (atomic(A) ; atomic(B))).

modes(absolute_file_name(+any, -atom, +any)).

case(absolute_file_name(_, _, Options), absolute_file_name(_, Path, _), atomic(Path)) :-
    is_list(Options).

hook(absolute_file_name(_, _), file_search).
hook(absolute_file_name(_, _, _), file_search).
hook(exists_source(_), file_search).
hook(exists_source(_, _), file_search).

% The system's own rules of file_search_path/2 call these.

signature('$xdg_prolog_directory'(-atom, -atom)).
signature('$ext_library_directory'(-atom)).
signature(pack_dir(-atom, -atom, -atom)).
