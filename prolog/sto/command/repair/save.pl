:- module(sto_fix_save,
          [ encoded_text/4,             % +Text, +Encoding, +HasBom, -Bytes
            save_bytes/2                % +File, +Bytes
          ]).
:- use_module(library(filesex), [chmod/2]).
:- use_module(library(memfile),
              [free_memory_file/1, memory_file_to_string/3, new_memory_file/1, open_memory_file/4]).
:- use_module('../../base/compat', [file_permissions/2]).

/** <module> Writing a source file back
*/

%!  encoded_text(+Text:string, +Encoding:atom, +HasBom:boolean, -Bytes:string) is det.
%
%   The inverse of file_text/4.

encoded_text(Text, Encoding, HasBom, Bytes) :-
    setup_call_cleanup(new_memory_file(Memory),
                       ( setup_call_cleanup(open_memory_file(Memory, write, Out, [encoding(octet)]),
                                            write_encoded(Out, Text, Encoding, HasBom),
                                            close(Out)),
                         memory_file_to_string(Memory, Bytes, octet)
                       ),
                       free_memory_file(Memory)).

write_encoded(Out, Text, Encoding, HasBom) :-
    set_stream(Out, encoding(Encoding)),
    set_stream(Out, newline(posix)),
    (   HasBom == true
    ->  put_code(Out, 0xFEFF)
    ;   true
    ),
    write(Out, Text).

%!  save_bytes(+File:atom, +Bytes:string) is det.
%
%   File holds either its old content or Bytes, whatever happens. It keeps its permissions, and a
%   symbolic link stays one. A device or a pipe is simply written to.

save_bytes(File, Bytes) :-
    (   \+ access_file(File, write)
    ->  throw(sto_command(not_writable(File)))
    ;   access_file(File, exist),
        \+ exists_file(File)
    ->  write_bytes(File, Bytes)
    ;   read_link(File, _, Target)
    ->  replace(Target, Bytes)
    ;   replace(File, Bytes)
    ).

replace(File, Bytes) :-
    file_directory_name(File, Folder),
    current_prolog_flag(pid, Process),
    format(atom(Temporary), "~w/.sto-~d.tmp", [Folder, Process]),
    (   access_file(Temporary, write)
    ->  true
    ;   throw(sto_command(not_writable(Folder)))
    ),
    call_cleanup(( write_bytes(Temporary, ""),
                   copy_permissions(File, Temporary),
                   write_bytes(Temporary, Bytes),
                   rename_file(Temporary, File)
                 ),
                 catch(delete_file(Temporary), error(existence_error(_, _), _), true)).

copy_permissions(From, To) :-
    (   exists_file(From)
    ->  file_permissions(From, Permissions),
        chmod(To, Permissions)
    ;   true
    ).

write_bytes(File, Bytes) :-
    setup_call_cleanup(open(File, write, Out, [type(binary)]),
                       ( format(Out, "~s", [Bytes]), flush_output(Out) ),
                       close(Out, [force(true)])).
