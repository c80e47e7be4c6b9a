:- module(sto_test_server,
          [ start_server/1,             % -Server
            serve/4,                    % +Server, +First, +Last, +ReloadEvery
            serve_in_threads/4,         % +Server, +Threads, +Rounds, +ReloadEvery
            footprint/1,                % -Counts
            long_clause/3               % ?Shape, +Sites, -Text
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(gensym), [gensym/2]).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module(library(sto), []).

/** <module> Programs for long runs

The server is a sound module that asserts, calls and retracts in each round, and whose two other
files are reloaded. Each round tries to close cycles, which all variants of these files refuse.
*/

main_text(":- sound_unification.
           :- dynamic session/2, rule/3.
           request(Id) :-
               assertz(session(Id, X-X)),
               assertz((rule(Id, A, B) :- link(A, C), C = f(B))),
               session(Id, Y-Z), Y == Z,
               \\+ session(Id, V-f(V)),
               \\+ rule(Id, W, W),
               once(link(_, _)),
               findall(P-Q, link(P, Q), Pairs),
               \\+ ( member(R-S, Pairs), R = f(S) ),
               Goal =.. [same, T, f(T)],
               \\+ Goal,
               retract(session(Id, _)),
               retract((rule(Id, _, _) :- _)).").

variants(plain, ["link(a, b).", "link(X, X).", "link(X, Y) :- Y = g(X)."]).
variants(sound, [ ":- sound_unification. same(a, a).",
                  ":- sound_unification. same(X, X).",
                  ":- sound_unification. same(X, Y) :- link(X, Y)."
                ]).

%!  start_server(-Server:atom) is det.

start_server(Server) :-
    gensym(server_, Server),
    Server:use_module(library(sto)),
    reload(Server, 0),
    main_text(Text),
    load_text(Server, main, Text).

reload(Server, Number) :-
    Index is Number mod 3,
    forall(( variants(Name, Texts), nth0(Index, Texts, Text) ), load_text(Server, Name, Text)).

load_text(Server, Name, Text) :-
    atomic_list_concat([Server, Name], '_', Source),
    setup_call_cleanup(open_string(Text, In), load_files(Server:Source, [stream(In)]), close(In)).

%!  serve(+Server:atom, +First:integer, +Last:integer, +ReloadEvery:positive_integer) is det.
%
%   @error wrong_answer(Round) if a round closes a cycle, or loses an answer.

serve(Server, First, Last, ReloadEvery) :-
    forall(between(First, Last, Round), round(Server, Round, ReloadEvery)).

round(Server, Round, ReloadEvery) :-
    (   Round mod ReloadEvery =:= 0
    ->  with_mutex(Server, reload(Server, Round // ReloadEvery))
    ;   true
    ),
    (   Server:request(Round),
        \+ Server:same(X, f(X))
    ->  true
    ;   throw(error(wrong_answer(Round), _))
    ).

%!  serve_in_threads(+Server:atom, +Threads:nonneg, +Rounds:nonneg, +ReloadEvery:nonneg) is det.
%
%   Each thread serves that many Rounds, and reloads too.

serve_in_threads(Server, Threads, Rounds, ReloadEvery) :-
    findall(Thread,
            ( between(1, Threads, Number),
              Last is Number * Rounds,
              First is Last - Rounds + 1,
              thread_create(serve(Server, First, Last, ReloadEvery), Thread)
            ),
            Started),
    maplist(thread_join, Started).

%!  footprint(-Counts:list(pair)) is det.
%
%   Kind-Count for what the process holds, once its garbage is collected.

footprint(Counts) :-
    garbage_collect,
    set_prolog_gc_thread(stop),
    garbage_collect_clauses,
    garbage_collect_atoms,
    garbage_collect_clauses,
    findall(Kind-Count,
            ( member(Kind, [modules, predicates, clauses, atoms, codes]), statistics(Kind, Count) ),
            Counts).

%!  long_clause(?Shape:atom, +Sites:positive_integer, -Text:string) is nondet.
%
%   Text is a sound file with one clause for long(?A, ?B), which has that many Sites. long(_, _)
%   succeeds, and long(X, X) fails only by the occurs check.

long_clause(Shape, Sites, Text) :-
    shape(Shape, Format, Joint),
    findall(Goal,
            ( between(1, Sites, N), Before is N - 1, format(string(Goal), Format, [N, Before]) ),
            Goals),
    atomic_list_concat(Goals, Joint, Body),
    format(string(Text),
           ":- sound_unification. :- style_check(-singleton).
            same(X, X). any(_). :- dynamic kept/2. kept(X, X).
            long(A, B) :- any(X0), ( ~w ), A = f(B).", [Body]).

shape(equations, "A = f(B)~i~i", ', ').
shape(calls, "same(A, f(B))~i~i", ', ').
shape(stored, "kept(A, f(B))~i~i", ', ').
shape(branches, "A = f(B), X0 = ~d~i", ' ; ').
shape(variables, "A = f(X~d), B = X~d", ', ').
