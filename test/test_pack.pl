:- module(test_pack, []).
:- use_module(library(plunit)).
:- use_module(library(filesex),
              [copy_directory/2, copy_file/2, delete_directory_and_contents/1,
               directory_file_path/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(process), [process_create/3, process_kill/1, process_wait/2]).
:- use_module(library(readutil), [read_file_to_terms/3]).
:- use_module(library(socket), [tcp_bind/2, tcp_close_socket/1, tcp_connect/3, tcp_socket/1]).
:- use_module(support/programs, [project_file/2]).

% Installs a copy of the project outside the checkout, as a user would. No route asks the pack
% server: each source is a URL or an archive, and inquiry, registration and the server are off.

:- meta_predicate with_copy(2).

% Calls Goal with a scratch directory, and a copy of the sources inside it.
with_copy(Goal) :-
    tmp_file(pack, Scratch),
    directory_file_path(Scratch, sto, Copy),
    setup_call_cleanup(make_directory(Scratch),
                       ( copy_sources(Copy), call(Goal, Scratch, Copy) ),
                       delete_directory_and_contents(Scratch)).

copy_sources(Copy) :-
    make_directory(Copy),
    forall(source(Name, From),
           ( directory_file_path(Copy, Name, To),
             (exists_directory(From) -> copy_directory(From, To) ; copy_file(From, To))
           )).

source(Name, Path) :-
    project_file('.', Root),
    directory_files(Root, Names),
    member(Name, Names),
    \+ wildcard_match("{.*,build*,lib}", Name),
    directory_file_path(Root, Name, Path).

% The child must find its library by itself. Where ccache is in use, the routes share their objects.
run(Directory, Command, Status, Output) :-
    Script = 'unset STO_LIBRARY LD_PRELOAD; export CCACHE_BASEDIR="$PWD"; exec "$@" 2>&1',
    process_create(path(sh), ['-c', Script, sh|Command],
                   [cwd(Directory), stdin(null), stdout(pipe(Out)), process(Process)]),
    call_cleanup(read_string(Out, _, Output), close(Out)),
    process_wait(Process, Status).

succeeds(Directory, Command) :-
    run(Directory, Command, Status, Output),
    (   Status == exit(0)
    ->  true
    ;   format(user_error, "~w~n", [Output]),
        throw(error(process_error(Command, Status), _))
    ).

prolog_command(Goal, [Prolog, '-f', none, '--no-packs', '--on-error=status', '-g', Text|Halt]) :-
    Halt = ['-t', halt],
    current_prolog_flag(executable, Prolog),
    format(atom(Text), "~k", [Goal]).

install_and_use(Scratch, Source) :-
    directory_file_path(Scratch, packs, Packs),
    make_directory(Packs),
    (   current_prolog_flag(version, Version), Version < 90122
    ->  Local = [inquiry(false), package_directory(Packs)]
    ;   Local = [register(false), pack_directory(Packs)]
    ),
    prolog_command(( use_module(library(prolog_pack)),
                     set_setting(prolog_pack:server, ''),
                     pack_install(Source, [interactive(false)|Local])
                   ),
                   Install),
    succeeds(Scratch, Install),
    % What is installed must not lean on the build tree.
    directory_file_path(Packs, 'sto/build', Build),
    (exists_directory(Build) -> delete_directory_and_contents(Build) ; true),
    directory_file_path(Packs, 'sto/test/data/installed.pl', Check),
    prolog_command((attach_packs(Packs), consult(Check), works), Use),
    succeeds(Scratch, Use),
    directory_file_path(Packs, 'sto/app/sto.pl', Command),
    succeeds(Scratch, [Command, '--version']).

from_directory(Scratch, Copy) :-
    atom_concat('file://', Copy, URL),
    install_and_use(Scratch, URL).

from_archive(Scratch, Copy) :-
    directory_file_path(Copy, 'pack.pl', Info),
    read_file_to_terms(Info, Terms, []),
    memberchk(version(Version), Terms),
    format(atom(Archive), "sto-~w.tgz", [Version]),
    succeeds(Scratch, [tar, czf, Archive, sto]),
    install_and_use(Scratch, Archive).

from_git(Scratch, Copy) :-
    succeeds(Copy, [git, init, '-q']),
    succeeds(Copy, [git, add, '.']),
    succeeds(Copy, [git, '-c', 'user.name=test', '-c', 'user.email=test@example.invalid',
                    '-c', 'commit.gpgsign=false', commit, '-qm', 'All']),
    succeeds(Scratch, [git, clone, '-q', '--bare', sto, 'sto.git']),
    free_port(Port),
    format(atom(URL), "git://127.0.0.1:~d/sto.git", [Port]),
    setup_call_cleanup(start_git_server(Scratch, Port, Server),
                       ( await_server(Port), install_and_use(Scratch, URL) ),
                       ( process_kill(Server), process_wait(Server, _) )).

free_port(Port) :-
    tcp_socket(Socket),
    call_cleanup(tcp_bind(Socket, '127.0.0.1':Port), tcp_close_socket(Socket)).

start_git_server(Directory, Port, Server) :-
    atom_concat('--port=', Port, AtPort),
    atom_concat('--base-path=', Directory, Base),
    process_create(path(git), [daemon, '--listen=127.0.0.1', AtPort, Base, '--export-all'],
                   [stdout(null), stderr(null), process(Server)]).

await_server(Port) :-
    between(1, 300, _),
    (   catch(tcp_connect('127.0.0.1':Port, Stream, [bypass_proxy(true)]), error(_, _), fail)
    ->  !,
        close(Stream)
    ;   sleep(0.1),
        fail
    ).

load_unbuilt(Output, Scratch, Copy) :-
    directory_file_path(Copy, 'prolog/sto', Library),
    prolog_command(use_module(Library), Command),
    run(Scratch, Command, Status, Output),
    Status \== exit(0).

:- begin_tests(pack).

test(installs_from_a_directory) :- with_copy(from_directory).
test(installs_from_an_archive, condition(exists_source(library(archive)))) :-
    with_copy(from_archive).
test(installs_from_a_git_url) :- with_copy(from_git).
test(says_how_to_build_a_missing_library) :-
    with_copy(load_unbuilt(Output)),
    once(sub_string(Output, _, _, _, "cmake --build build")).

:- end_tests(pack).
