:- module(sto_builtins_streams, []).
:- use_module(signature, [op(_, _, ?)]).

/** <module> Built-ins for streams and files
*/

:- public signature/1, row/2, modes/1, case/3, property/2.
:- multifile signature/1, row/2, modes/1, case/3, property/2.

% Characters

signature(nl).
signature(nl(read)).
signature(tab(+any)).
signature(tab(read, +any)).
signature(put(+ground)).
signature(put(read, +ground)).
signature(put_char(+ground)).
signature(put_char(read, +ground)).
signature(put_code(+ground)).
signature(put_code(read, +ground)).
signature(put_byte(+atomic)).
signature(put_byte(read, +atomic)).
signature(get(-atomic)).
signature(get(read, -atomic)).
signature(get0(-atomic)).
signature(get0(read, -atomic)).
signature(get_char(-atomic)).
signature(get_char(read, -atomic)).
signature(get_code(-atomic)).
signature(get_code(read, -atomic)).
signature(get_byte(-atomic)).
signature(get_byte(read, -atomic)).
signature(get_single_char(-atomic)).
signature(peek_char(-atomic)).
signature(peek_char(read, -atomic)).
signature(peek_code(-atomic)).
signature(peek_code(read, -atomic)).
signature(peek_byte(-atomic)).
signature(peek_byte(read, -atomic)).
signature(peek_string(read, +integer, -atomic)).
signature(skip(read)).
signature(skip(read, read)).
signature(read_string(read, fresh, -atomic)).
signature(read_string(read, +ground, +ground, -atomic, -atomic)).
signature(copy_stream_data(read, read)).
signature(copy_stream_data(read, read, +integer)).

row(read_pending_codes(_, List, Tail), (whole(Tail, New), List = New, (true ; atomic(Tail)))).
row(read_pending_chars(_, List, Tail), (whole(Tail, New), List = New, (true ; atomic(Tail)))).

% Streams

signature(open(read, +atom, -atomic)).
signature(open(read, +atom, -atomic, read)).
signature(open_null_stream(-atomic)).
signature(open_string(+ground, -atomic)).
signature(close(read)).
signature(close(read, read)).
signature(see(read)).
signature(seen).
signature(seeing(-atomic)).
signature(tell(read)).
signature(append(read)).
signature(told).
signature(telling(-atomic)).
signature(current_input(-atomic)).
signature(current_output(-atomic)).
signature(set_input(read)).
signature(set_output(read)).
signature(flush_output).
signature(flush_output(read)).
signature(ttyflush).
signature(fill_buffer(read)).
signature(at_end_of_stream).
signature(at_end_of_stream(read)).
signature(is_stream(+atomic)).
signature(set_stream(read, read)).
signature(set_end_of_stream(read)).
signature(set_prolog_IO(read, read, read)).
signature(stream_pair(fresh, fresh, fresh)).
signature(stream_property(-atomic, -ground)).
signature(stream_position_data(-atom, +ground, -ground)).
signature(set_stream_position(read, read)).
signature(seek(read, +integer, +atom, -integer)).
signature(byte_count(read, -integer)).
signature(character_count(read, -integer)).
signature(line_count(read, -integer)).
signature(line_position(read, -integer)).
signature(wait_for_input(+list, -list, read)).
signature(prompt(-atomic, +atomic)).
signature(prompt1(+ground)).
signature(tty_size(-integer, -integer)).

% Files

signature(absolute_file_name(+ground, -atomic)).
signature(access_file(+ground, +atom)).
signature(exists_file(+ground)).
signature(exists_directory(+ground)).
signature(exists_source(read)).
signature(exists_source(read, -atomic)).
signature(is_absolute_file_name(read)).
signature(file_base_name(+ground, -atomic)).
signature(file_directory_name(+ground, -atomic)).
signature(file_name_extension(?ground, ?ground, ?ground)).
signature(expand_file_name(+ground, -list)).
signature(directory_files(+ground, -list)).
signature(same_file(+ground, +ground)).
signature(size_file(+ground, -integer)).
signature(time_file(+ground, -number)).
signature(read_link(+ground, -atomic, -atomic)).
signature(delete_file(+ground)).
signature(rename_file(+ground, +ground)).
signature(make_directory(+ground)).
signature(delete_directory(+ground)).
signature(working_directory(-atomic, +ground)).
signature(tmp_file(+ground, -atomic)).
signature(tmp_file_stream(read, -atomic, -atomic)).

row(prolog_to_os_filename(Name, Native), (ground(Name-Native) ; Name = Native)).

%   The options of absolute_file_name/3 come second or, in an older order, last.

row(absolute_file_name(_, A, B), (atomic(A) ; atomic(B))).

modes(absolute_file_name(+any, -atom, +any)).

case(absolute_file_name(_, _, Options), absolute_file_name(_, Path, _), atomic(Path)) :-
    is_list(Options).
