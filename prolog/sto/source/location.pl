:- module(sto_location,
          [ source_location/4,          % +Ref, +Clause, +Path, -Location
            source_node/3               % +Ref, +Path, -Node
          ]).
:- use_module(library(apply), [convlist/3]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [last/2, member/2, nth0/3, nth1/3]).
:- use_module(align, [align_clause/4]).
:- use_module(nodes, [term_node/4]).
:- use_module(terms,
              [clause_source/2, source_is_as_loaded/1, source_place/4, source_term/3]).
:- use_module(written, [written_clause/2]).

/** <module> Where a part of a clause stands in its source
*/

%!  source_location(+Ref, +Clause, +Path:list(integer), -Location:dict) is det.
%
%   Clause is the clause Ref as written_clauses/2 gave it, or an instance of that, and Path is
%   argument positions within it. Location has these keys, as far as they are known:
%
%     - `file`, `line` and `column`, which count from 1 and in characters;
%     - `end_line` and `end_column`, just past the last character;
%     - `names`, which is always there: Name = Variable for the named variables of Clause.
%
%   A part that expansion made is placed at the text it was made of. Where Path leads further than
%   the source does, its deepest part counts.

source_location(Ref, Clause, Path, Location) :-
    must_be(list(integer), Path),
    (   clause_layout(Ref, Source, layout(Written, Names0, Tree))
    ->  clause_property(Ref, file(File)),
        extent(Path, Tree, From, To),
        source_place(Source, From, Line, Column),
        source_place(Source, To, EndLine, EndColumn),
        names_in(Clause, Written-Names0, Names),
        Location = location{file:File, line:Line, column:Column, end_line:EndLine,
                            end_column:EndColumn, names:Names}
    ;   is_loaded(Ref),
        clause_property(Ref, file(File)),
        clause_property(Ref, line_count(Line))
    ->  Location = location{file:File, line:Line, names:[]}
    ;   Location = location{names:[]}
    ).

%!  source_node(+Ref, +Path:list(integer), -Node) is semidet.
%
%   The part at Path of the clause Ref was read from Node, as described in source/nodes.pl, and
%   was not made by an expansion. Node must not be bound any further.

source_node(Ref, Path, Node) :-
    clause_layout(Ref, _, layout(_, _, Tree)),
    subtree(Path, Tree, tree(Node, _)),
    Node = node(_, _, _).

subtree([], Tree, Tree).
subtree([Index|Path], tree(_, Subtrees), Tree) :-
    nth1(Index, Subtrees, Subtree),
    subtree(Path, Subtree, Tree).

is_loaded(Ref) :-
    blob(Ref, clause),
    \+ clause_property(Ref, erased).

names_in(Clause, Template, Names) :-
    copy_term(Template, Written-All),
    (   subsumes_term(Written, Clause)
    ->  Written = Clause,
        convlist(still_variable, All, Names)
    ;   Names = []
    ).

still_variable(Name = Variable, Name = Variable) :-
    var(Variable).

extent(Path, Tree, From, To) :-
    (   Path = [Index|Rest],
        subtree([Index], Tree, Subtree),
        extent(Rest, Subtree, From, To)
    ->  true
    ;   findall(Start-End, covers(Tree, Start, End), Extents),
        Extents = [From-_|_],
        last(Extents, _-Last),
        To is max(From, Last)
    ).

covers(tree(node(From, To, _), _), From, To).
covers(tree(near(From, To), _), From, To).
covers(tree(group, Subtrees), From, To) :-
    member(Subtree, Subtrees),
    covers(Subtree, From, To).

% The parts of one clause are mostly asked for together, so each thread keeps its last layout.
clause_layout(Ref, Source, Layout) :-
    is_loaded(Ref),
    clause_source(Ref, Source),
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)),
    time_file(File, Time),
    size_file(File, Size),
    Key = key(Ref, Line, Time, Size),
    (   nb_current('sto layout', Key-Kept)
    ->  Layout = Kept
    ;   find_layout(Ref, Source, Line, Layout),
        nb_setval('sto layout', Key-Layout)
    ).

find_layout(Ref, Source, Line, Layout) :-
    catch(written_clause(Ref, written(_, _, Clause)), error(permission_error(_, _, _), _), fail),
    findall(Fit-Found, candidate(Source, Line, Clause, Fit, Found), Candidates),
    keysort(Candidates, [Best-First|Others]),
    (   Best @< fit(2, 0)
    ->  true
    ;   source_is_as_loaded(Ref)
    ),
    findall(Tied, member(Best-Tied, Others), Ties),
    (   Ties \== [],
        twins_before(Ref, Line, Clause, Count),
        nth0(Count, [First|Ties], Twin)
    ->  Layout = Twin
    ;   Layout = First
    ).

candidate(Source, Line, Clause, Fit, Layout) :-
    source_term(Source, Line, read(Term, Offset, Positions, SourceNames)),
    term_node(Term, Positions, Offset, Node),
    align_clause(Clause, Node, Tree, Fit),
    convlist(clause_name, SourceNames, Names),
    copy_term_nat(layout(Clause, Names, Tree), Layout).

clause_name(Name = Became, Name = Variable) :-
    nonvar(Became),
    Became = is(Variable).

% Equal clauses on one line are told apart by their order.
twins_before(Ref, Line, Clause, Count) :-
    nth_clause(Head, Number, Ref),
    findall(Other,
            ( nth_clause(Head, Earlier, Other),
              Earlier < Number,
              clause_property(Other, line_count(Line)),
              written_clause(Other, written(_, _, Twin)),
              Twin =@= Clause
            ),
            Twins),
    length(Twins, Count).
