:- module(sto_entries,
          [ read_entries/2              % :Entries, -List
          ]).
:- use_module(library(apply), [maplist/3]).
:- autoload(library(error),
            [existence_error/2, instantiation_error/1, must_be/2, resource_error/1]).
:- use_module('../base/compat', [defining_module/2]).
:- use_module('../base/control', [control_construct/4]).
:- use_module('../base/goals', [goal_arguments/2, goal_key/3]).
:- use_module('../base/record').
:- use_module(declarations, [mode_entry/2]).

/** <module> Entries: the calls that a question is about
*/

:- meta_predicate read_entries(:, -).

%   `goal` is a copy of the entry without attributes, with a new variable for each `+`, `-` and `?`.
%   `ground`, `linear` and `any` list those variables.

:- record(entry(module:atom, goal:callable, ground:list(var), linear:list(var), any:list(var))).

%   How many more subterms an entry may have; updated in place. The size is bounded because a term
%   with much sharing is huge as a tree.

:- record(room(cells:nonneg)).

%!  read_entries(:Entries, -List:list(entry)) is det.
%
%   Entries is one entry or a list of them. `+Type` and `-Type` count as they do in a moding. An
%   argument too large to walk as a tree counts as `+` if it is ground. Otherwise the argument and
%   each of its variables count as `?`.
%
%   @error existence_error(procedure, PI) if an entry's predicate is not defined.

read_entries(Qualified, List) :-
    must_be(acyclic, Qualified),
    strip_module(Qualified, Module, Entries),
    (   nonvar(Entries),
        ( Entries == [] ; Entries = [_|_] )
    ->  must_be(list, Entries),
        maplist(read_entry(Module), Entries, List)
    ;   read_entry(Module, Entries, Entry),
        List = [Entry]
    ).

read_entry(Context, Written, Entry) :-
    Entry = #entry{module:Module, goal:Goal, ground:Ground, linear:Linear, any:Any},
    copy_term_nat(Written, Copy),
    strip_module(Context:Copy, Module, Plain),
    phrase(goal(Plain, Module, #room{cells:2_000_000}, Goal), Marks),
    marked(Marks, +, Ground),
    marked(Marks, -, Linear),
    marked(Marks, ?, Repeated),
    term_variables(Repeated, Any).

marked([], _, []).
marked([Mark-Variable|Marks], Wanted, Variables) :-
    (   Mark == Wanted
    ->  Variables = [Variable|Rest]
    ;   Variables = Rest
    ),
    marked(Marks, Wanted, Rest).

% The grammar lists Mark-Variable for each marked argument.
goal(Goal, _, _, _) -->
    { var(Goal), instantiation_error(Goal) }.
goal(Module:Written, _, Room, Module:Goal) -->
    !,
    { must_be(atom, Module) },
    goal(Written, Module, Room, Goal).
goal(Written, Module, Room, Goal) -->
    { must_be(callable, Written),
      (   take_cell(Room)
      ->  true
      ;   resource_error(entry_size)
      )
    },
    (   { control_construct(Written, Parts0, Goal, Parts) }
    ->  goals(Parts0, Module, Room, Parts)
    ;   { goal_key(Written, Name, Arity),
          must_exist(Module:Name/Arity),
          goal_arguments(Written, Arguments0)
        },
        arguments(Arguments0, Module, Room, Arguments),
        { Goal =.. [Name|Arguments] }
    ).

goals([], _, _, []) --> [].
goals([Written|More], Module, Room, [Goal|Goals]) -->
    goal(Written, Module, Room, Goal),
    goals(More, Module, Room, Goals).

must_exist(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    (   (   Name == call
        ;   defining_module(Module:Head, _)
        )
    ->  true
    ;   existence_error(procedure, Module:Name/Arity)
    ).

arguments([], _, _, []) --> [].
arguments([Written|More], Module, Room, [Argument|Arguments]) -->
    argument(Written, Module, Room, Argument),
    arguments(More, Module, Room, Arguments).

argument(Written, Module, Room, Argument) -->
    (   { nonvar(Written), marker(Written, Module, Mark) }
    ->  [Mark-Argument]
    ;   { fits(Written, Room) }
    ->  { Argument = Written }
    ;   { ground(Written) }
    ->  [(+)-Argument]
    ;   [(?)-Argument, (?)-Written]
    ).

% `+list` could also be meant as the plain term +(list). Reading it as a marker is sound even then,
% since `+` and `?` stand for any ground term, that one included.
marker(Mark, _, Mark) :-
    atom(Mark),
    memberchk(Mark, [+, -, ?]).
marker(Typed, Module, Mark) :-
    compound(Typed),
    compound_name_arguments(Typed, Direction, [Type]),
    memberchk(Direction, [+, -]),
    callable(Type),
    ground(Type),
    catch(mode_entry(Module:typed(+Type), typed(Input)), error(_, _), fail),
    (   Direction == (+)
    ->  Mark = Input
    ;   Mark = (-)
    ).

% A term may take half of the room, so that room is left for the later arguments. A term that does
% not fit uses up that half, which bounds the total work.
fits(Term, Room) :-
    Room = #room{cells:Cells},
    Half is Cells // 2,
    nb_setarg(#room/cells, Room, Half),
    cells_left([Term], Half, Left),
    Rest is Cells - Half + Left,
    nb_setarg(#room/cells, Room, Rest).

cells_left([], Left, Left).
cells_left([Term|Terms], Cells, Left) :-
    Cells > 0,
    Fewer is Cells - 1,
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        cells_left(Arguments, Fewer, Rest)
    ;   Rest = Fewer
    ),
    cells_left(Terms, Rest, Left).

take_cell(Room) :-
    Room = #room{cells:Cells},
    Cells > 0,
    Fewer is Cells - 1,
    nb_setarg(#room/cells, Room, Fewer).
