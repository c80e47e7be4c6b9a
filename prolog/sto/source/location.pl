:- module(sto_location,
          [ source_location/4,          % +Ref, +Clause, +Path, -Location
            source_locations/4,         % +Ref, +Clause, +Paths, -Locations
            source_names/3,             % +Names, +VariableLists, -NameLists
            source_span/3,              % +Ref, +Path, -Span
            goal_spans/3,               % +Span, -Goals, ?Tail
            source_line/3,              % +Ref, +Line, -Text
            source_text/2               % +Ref, -Text
          ]).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(error), [must_be/2, type_error/2]).
:- use_module(library(lists), [member/2, nth0/3, nth1/3, reverse/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3, pairs_values/2]).
:- use_module('../base/default_flags', [with_default_flags/1]).
:- use_module('../base/record').
:- use_module('../base/thread_cache', [cache/2, cached/2]).
:- use_module(file_index,
              [ clause_index/2, indexed_line/3, indexed_place/4, indexed_term/3,
                source_is_as_loaded/1
              ]).
:- use_module(location/align, [align_clause/4]).
:- use_module(location/spans, [goal_spans/3, term_span/4]).
:- use_module(written, [written_clause/2]).

/** <module> Where a part of a clause stands in its source

The engine knows only a clause's file and first line. file_index.pl reads the terms on that line
again, location/spans.pl gives each subterm its extent, and location/align.pl finds the text that
each part of the loaded clause came from.
*/

%   A clause with the text that it was read from. `names` has Name = Variable for the variables of
%   `clause`, and `tree` is as location/align.pl describes.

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
%   A part that expansion made is placed at the text that was expanded. If Path leads deeper than
%   the source goes, Location is that of the last part on Path that the source has.
%
%   Each call takes time linear in the clause. For many parts, use source_locations/4.

source_location(Ref, Clause, Path, Location) :-
    source_locations(Ref, Clause, [Path], [Location]).

%!  source_locations(+Ref, +Clause, +Paths:list, -Locations:list(dict)) is det.
%
%   As source_location/4 for each of Paths, in time linear in the clause and the cells of Paths.
%
%   The paths to all the goals of a long body have a quadratic number of cells, unless they share
%   their common parts. So a path may also be given as reversed(Positions), with the innermost
%   position first. A tail that such lists share in memory is followed only once.

source_locations(Ref, Clause, Paths, Locations) :-
    must_be(list, Paths),
    with_default_flags(locations(Ref, Clause, Paths, Locations)).

locations(Ref, Clause, Paths, Locations) :-
    (   clause_layout(Ref, Index, Layout)
    ->  Layout = #layout{tree:Tree},
        clause_property(Ref, file(File)),
        names_in(Clause, Layout, Names),
        findall(Found, maplist(extent(Tree), Paths, Found), [Extents]),
        maplist(extent_location(Index, File, Names), Extents, Locations)
    ;   \+ \+ maplist(path_step(tree(group, [])), Paths, _),    % Raises the error for a bad path.
        clause_location(Ref, Location),
        length(Paths, Count),
        length(Locations, Count),
        maplist(=(Location), Locations)
    ).

extent_location(Index, File, Names, From-To, Location) :-
    indexed_place(Index, From, Line, Column),
    indexed_place(Index, To, EndLine, EndColumn),
    Location = location{file:File, line:Line, column:Column, end_line:EndLine,
                        end_column:EndColumn, names:Names}.

clause_location(Ref, Location) :-
    (   is_loaded(Ref),
        clause_property(Ref, file(File)),
        clause_property(Ref, line_count(Line))
    ->  Location = location{file:File, line:Line, names:[]}
    ;   Location = location{names:[]}
    ).

%!  source_names(+Names:list, +VariableLists:list(list), -NameLists:list(list(atom))) is det.
%
%   Names is from a location. NameLists has the names of each list of variables, in the order of the
%   source.

source_names(Names, VariableLists, NameLists) :-
    findall(Found, names_of_each(Names, VariableLists, Found), [NameLists]).

% Binds each named variable to its names, with their ranks, so the caller must backtrack.
names_of_each(Names, VariableLists, NameLists) :-
    foldl(ranked_name, Names, Pairs, 1, _),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_keys_values(Groups, Variables, Variables),
    maplist(names_of, VariableLists, NameLists).

ranked_name(Name = Variable, Variable-(Rank-Name), Rank, Next) :-
    Next is Rank + 1.

names_of(Values, Names) :-
    findall(Ranked, ( member(Value, Values), nonvar(Value), member(Ranked, Value) ), Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Names).

%!  source_span(+Ref, +Path:list(integer), -Span) is semidet.
%
%   The part at Path of the clause Ref was read from Span, a record of location/spans.pl. Fails if
%   an expansion made that part. Span is shared with later calls, so its variables must stay
%   unbound.

source_span(Ref, Path, Span) :-
    with_default_flags(clause_layout(Ref, _, #layout{tree:Tree})),
    subtree(Path, Tree, tree(Span, _)),
    Span = #span{}.

subtree([], Tree, Tree).
subtree([Position|Path], tree(_, Subtrees), Tree) :-
    nth1(Position, Subtrees, Subtree),
    subtree(Path, Subtree, Tree).

%!  source_text(+Ref, -Text:string) is semidet.
%!  source_line(+Ref, +Line:positive_integer, -Text:string) is semidet.
%
%   Text is the present content of the file of the clause Ref, or one line of that. The offsets of a
%   span refer to this text, in which each line ends in one line feed.

source_text(Ref, Text) :-
    with_default_flags(clause_index(Ref, #file_index{text:Text})).

source_line(Ref, Line, Text) :-
    with_default_flags(clause_index(Ref, Index)),
    indexed_line(Index, Line, Text).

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

% The position in each list cell is overwritten with the step that it leads to, so that a tail which
% several paths share is followed once. The caller's backtracking restores the positions.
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
edge(_, tree(#span{from:From, to:To}, _), From-To).
edge(_, tree(near(From, To), _), From-To).
edge(End, tree(group, Subtrees), Extent) :-
    (   End == first
    ->  Ordered = Subtrees
    ;   reverse(Subtrees, Ordered)
    ),
    member(Subtree, Ordered),
    edge(End, Subtree, Extent).

% The parts of one clause are mostly asked for together, so each thread keeps its last layout.
clause_layout(Ref, Index, Layout) :-
    is_loaded(Ref),
    clause_index(Ref, Index),
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)),
    time_file(File, Time),
    size_file(File, Size),
    Key = key(Ref, Line, Time, Size),
    (   cached(latest_layout, Key-Kept)
    ->  Layout = Kept
    ;   find_layout(Ref, Index, Line, Layout),
        cache(latest_layout, Key-Layout)
    ).

find_layout(Ref, Index, Line, Layout) :-
    catch(written_clause(Ref, written(_, _, Clause)), error(permission_error(_, _, _), _), fail),
    findall(Fit-Found, candidate(Index, Line, Clause, Fit, Found), Candidates),
    keysort(Candidates, [Best-First|Others]),
    (   Best = #fit{head:HeadFit},
        HeadFit < 2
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

candidate(Index, Line, Clause, Fit, Layout) :-
    indexed_term(Index, Line, Read),
    Read = #term_read{term:Term, offset:Offset, positions:Positions, names:SourceNames},
    term_span(Term, Positions, Offset, Span),
    align_clause(Clause, Span, Tree, Fit),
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
