:- module(sto_report_graph,
          [ shown_calls/3               % +Graph, +OwnModules, -Calls
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/own_syntax', [is_pack_file/1]).
:- use_module(chr, [is_chr_record/1]).
:- use_module(stand_ins, [without_stand_ins/2]).
:- use_module(units, [is_shipped_file/1]).
:- use_module(words, [qualified_text/2]).

/** <module> The part of the call graph that is worth drawing
*/

%!  shown_calls(+Graph:list, +OwnModules:list(atom), -Calls:list) is det.
%
%   Graph is the `calls` of entry_analysis/3, and Calls is as report/dot.pl takes it. A library
%   predicate is shown only if the user's code calls it, and leads straight to the user's code that
%   it calls back. The versions that sound_unification/0 adds count as library predicates.

shown_calls(Graph, Own, Calls) :-
    maplist(vertex(Own), Graph, Pairs),
    list_to_assoc(Pairs, Vertices),
    findall(Call,
            ( member(_-Vertex, Pairs),
              Vertex = vertex(own, _, _, Callees),
              (   vertex_call(Vertex, Callees, Vertices, Call)
              ;   member(Id, Callees),
                  get_assoc(Id, Vertices, Callee),
                  Callee = vertex(library, _, _, Inner),
                  empty_assoc(Seen),
                  called_back(Inner, Vertices, Seen, Back),
                  vertex_call(Callee, Back, Vertices, Call)
              )
            ),
            Repeated),
    sort(Repeated, Calls).

vertex(Own, call(Id, Called, Callees), Id-vertex(Origin, Predicate-File, Text, Callees)) :-
    without_stand_ins(Called, Module:Pattern),
    functor(Pattern, Name, Arity),
    functor(Head, Name, Arity),
    qualified_text(Module:Name/Arity, Predicate),
    qualified_text(Module:Pattern, Text),
    (   Called = Holder:_,
        predicate_property(Holder:Head, file(File))
    ->  true
    ;   File = ''
    ),
    (   (   \+ memberchk(Module, Own),
            ( is_shipped_file(File) ; is_pack_file(File) )
        ;   sub_atom(Name, _, _, _, ' (sound ')
        ;   is_chr_record(Module:Name/Arity)
        )
    ->  Origin = library
    ;   Origin = own
    ).

vertex_call(vertex(_, Box, Text, _), Ids, Vertices, call(Box, Text, Boxes)) :-
    findall(Callee, (member(Id, Ids), get_assoc(Id, Vertices, vertex(_, Callee, _, _))), Boxes).

called_back([], _, _, []).
called_back([Id|Agenda], Vertices, Seen0, Back) :-
    (   \+ get_assoc(Id, Seen0, _),
        get_assoc(Id, Vertices, vertex(Origin, _, _, Callees))
    ->  put_assoc(Id, Seen0, true, Seen),
        (   Origin == own
        ->  Back = [Id|Rest],
            called_back(Agenda, Vertices, Seen, Rest)
        ;   append(Callees, Agenda, Longer),
            called_back(Longer, Vertices, Seen, Back)
        )
    ;   called_back(Agenda, Vertices, Seen0, Back)
    ).
