:- module(sto_location,
          [ source_location/4,          % +Ref, +Clause, +Path, -Location
            source_locations/4,         % +Ref, +Clause, +Paths, -Locations
            source_node/3               % +Ref, +Path, -Node
          ]).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(error), [must_be/2, type_error/2]).
:- use_module(library(lists), [member/2, nth0/3, nth1/3, reverse/2]).
:- use_module('../base/default_flags', [with_default_flags/1]).
:- use_module('../base/record').
:- use_module(align, [align_clause/4]).
:- use_module(nodes, [term_node/4]).
:- use_module(terms,
              [clause_source/2, source_is_as_loaded/1, source_place/4, source_term/3]).
:- use_module(written, [written_clause/2]).

/** <module> Where a part of a clause stands in its source
*/

%   A clause with the text that it was read from. `names` has Name = Variable for the variables of
%   `clause`, and `tree` is as align.pl describes.

:- record(layout(clause:callable, names:list, tree:compound)).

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
    source_locations(Ref, Clause, [Path], [Location]).

%!  source_locations(+Ref, +Clause, +Paths:list, -Locations:list(dict)) is det.
%
%   As source_location/4 for each of Paths, in time linear in the clause and the cells of Paths.
%
%   The paths to all the goals of a long body have a quadratic number of cells, unless they share their
%   common parts. So a path may also be given as reversed(Positions), with the innermost position
%   first. A tail that such lists share in memory is followed only once.

source_locations(Ref, Clause, Paths, Locations) :-
    must_be(list, Paths),
    with_default_flags(locations(Ref, Clause, Paths, Locations)).

locations(Ref, Clause, Paths, Locations) :-
    (   clause_layout(Ref, Source, Layout)
    ->  Layout = #layout{tree:Tree},
        clause_property(Ref, file(File)),
        names_in(Clause, Layout, Names),
        findall(Found, maplist(extent(Tree), Paths, Found), [Extents]),
        maplist(extent_location(Source, File, Names), Extents, Locations)
    ;   \+ \+ maplist(path_step(tree(group, [])), Paths, _),    % Raises the error for a bad path.
        clause_location(Ref, Location),
        length(Paths, Count),
        length(Locations, Count),
        maplist(=(Location), Locations)
    ).

extent_location(Source, File, Names, From-To, Location) :-
    source_place(Source, From, Line, Column),
    source_place(Source, To, EndLine, EndColumn),
    Location = location{file:File, line:Line, column:Column, end_line:EndLine, end_column:EndColumn,
                        names:Names}.

clause_location(Ref, Location) :-
    (   is_loaded(Ref),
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
    with_default_flags(clause_layout(Ref, _, #layout{tree:Tree})),
    subtree(Path, Tree, tree(Node, _)),
    Node = node(_, _, _).

subtree([], Tree, Tree).
subtree([Index|Path], tree(_, Subtrees), Tree) :-
    nth1(Index, Subtrees, Subtree),
    subtree(Path, Subtree, Tree).

is_loaded(Ref) :-
    blob(Ref, clause),
    \+ clause_property(Ref, erased).

names_in(Clause, #layout{clause:Template, names:TemplateNames}, Names) :-
    copy_term(Template-TemplateNames, Written-All),
    (   subsumes_term(Written, Clause)
    ->  Written = Clause,
        convlist(still_variable, All, Names)
    ;   Names = []
    ).

still_variable(Name = Variable, Name = Variable) :-
    var(Variable).

extent(Root, Path, From-To) :-
    path_step(Root, Path, step(Tree, _)),
    once(edge(first, Tree, From-_)),
    once(edge(last, Tree, _-Last)),
    To is max(From, Last).

% step(Tree, How) is where a path leads. How is `stopped` once the path has left the text.
path_step(Root, Path, Step) :-
    (   nonvar(Path),
        Path = reversed(Positions)
    ->  reversed_step(Positions, Root, Step)
    ;   must_be(list(integer), Path),
        foldl(descend, Path, step(Root, going), Step)
    ).

% Each cell of the list keeps its step in place of its position, until the caller backtracks.
reversed_step([], Root, Step) =>
    Step = step(Root, going).
reversed_step([step(Tree, How)|_], _, Step) =>
    Step = step(Tree, How).
reversed_step(Cell, Root, Step), Cell = [Position|Outer], integer(Position) =>
    reversed_step(Outer, Root, Above),
    descend(Position, Above, Step),
    setarg(1, Cell, Step).
reversed_step(Positions, _, _) =>
    type_error(list(integer), Positions).

descend(Position, step(Tree, How), Step) :-
    (   How == going,
        Position > 0,
        subtree([Position], Tree, Subtree),
        Subtree \= tree(group, [])
    ->  Step = step(Subtree, going)
    ;   Step = step(Tree, stopped)
    ).

% From-To is the extent of the first or the last text that Tree covers.
edge(_, tree(node(From, To, _), _), From-To).
edge(_, tree(near(From, To), _), From-To).
edge(End, tree(group, Subtrees), Extent) :-
    (   End == first
    ->  Ordered = Subtrees
    ;   reverse(Subtrees, Ordered)
    ),
    member(Subtree, Ordered),
    edge(End, Subtree, Extent).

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
    copy_term_nat(#layout{clause:Clause, names:Names, tree:Tree}, Layout).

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
