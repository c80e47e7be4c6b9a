:- module(sto_report_starts,
          [ subject_starts/4,           % +Subject, +Internal, -Basis, -Starts
            uncalled_starts/2,          % +Subject, -Starts
            for_any_caller/2            % +Start0, -Start
          ]).
:- use_module(library(apply), [exclude/3, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/control', [control_construct/4]).
:- use_module('../program/declarations', [mode_entry/2]).
:- use_module(hooks, [hook_start/3, is_hook/1, test_start/2]).
:- use_module(records).
:- use_module(units, [directive_calls/2, directive_entry/2, unit_modings/2, unit_roots/3,
                      unit_uncalled/2]).

/** <module> The entries that a report starts from
*/

%!  subject_starts(+Subject, +Internal:list, -Basis:atom, -Starts:list(start)) is det.
%
%   Basis is `given` if the user chose the entries, and then Starts are just those. Otherwise the
%   hooks and the tests of Subject are among Starts, and the others depend on Basis:
%
%     - `modings`: the declared modings;
%     - `exports` or `uncalled`: the predicates of unit_roots/3, with `-` for each argument, and the
%       initialization goals. A module also has its public predicates, and the directives that call
%       its predicates.
%
%   Internal is as internal_hooks/2 gives it.

subject_starts(#subject{unit:Unit, given:given(Entries)}, _, Basis, Starts) =>
    Basis = given,
    maplist(given_start(Unit), Entries, Starts).
subject_starts(Subject, Internal, Basis, Starts) =>
    Subject = #subject{unit:Unit},
    unit_modings(Unit, Modes),
    (   Modes \== []
    ->  Basis = modings,
        maplist(moding_start(Unit), Modes, Own)
    ;   unit_roots(Unit, Basis, Roots),
        findall(Start, default_start(Basis, Roots, Subject, Start), Own)
    ),
    findall(Start, hook_start(Subject, Internal, Start), AllHooks),
    exclude(has_moding(Modes), AllHooks, Hooks),
    findall(Start, test_start(Subject, Start), Tests),
    append([Own, Hooks, Tests], Starts).

%!  uncalled_starts(+Subject, -Starts:list(start)) is det.
%
%   Starts call the predicates that nothing else in Subject calls, even if Subject is a module.

uncalled_starts(#subject{unit:Unit}, Starts) :-
    unit_uncalled(Unit, Roots),
    maplist(fresh_start(Unit), Roots, Starts).

fresh_start(Unit, Module:Name/Arity, Start) :-
    length(Arguments, Arity),
    maplist(=(-), Arguments),
    Entry =.. [Name|Arguments],
    given_start(Unit, Module:Entry, Start).

given_start(Unit, Written, #start{entry:Entry, shown:Written, role:call, place:Place}) :-
    Unit = #unit{module:Own},
    strip_module(Own:Written, Module, Plain),
    Entry = Module:Plain,
    predicate_place(Unit, Entry, Place).

moding_start(Unit, Module:Mode, Start) :-
    mode_entry(Module:Mode, Entry),
    given_start(Unit, Module:Entry, Start).

has_moding(Modes, #start{shown:Module:Entry}) :-
    functor(Entry, Name, Arity),
    functor(Mode, Name, Arity),
    memberchk(Module:Mode, Modes).

default_start(Basis, Roots, #subject{unit:Unit}, Start) :-
    (   Basis == uncalled
    ->  exclude(is_hook, Roots, Called)
    ;   Unit = #unit{predicates:Predicates},
        include(is_public, Predicates, Public),
        append([Roots, Public], All),
        sort(All, Called)
    ),
    member(Predicate, Called),
    fresh_start(Unit, Predicate, Start).
default_start(_, _, #subject{unit: #unit{goals:Goals}}, Start) :-
    member(Directive, Goals),
    directive_start(initialization, Directive, Start).
default_start(exports, _, #subject{unit:Unit, directives:Directives}, Start) :-
    Unit = #unit{predicates:Predicates},
    member(Directive, Directives),
    once(( directive_calls(Directive, Callee), memberchk(Callee, Predicates) )),
    directive_start(directive, Directive, Start).

is_public(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    predicate_attribute(Module:Head, (public), 1),
    \+ is_hook(Module:Name/Arity).

directive_start(Role, Directive, #start{entry:Entry, shown:Entry, role:Role, place:Place}) :-
    Place = _{file:File, line:Line},
    Directive = #directive{file:File, line:Line},
    directive_entry(Directive, Entry).

% A dynamic predicate without clauses has no line.
predicate_place(#unit{predicates:Predicates}, Module:Goal, Place) :-
    (   callable(Goal),
        functor(Goal, Name, Arity, _),
        functor(Head, Name, Arity),
        memberchk(Module:Name/Arity, Predicates),
        predicate_property(Module:Head, file(File)),
        predicate_property(Module:Head, line_count(Line))
    ->  Place = _{file:File, line:Line}
    ;   module_property(Module, file(File))
    ->  Place = _{file:File}
    ;   Place = _{}
    ).

%!  for_any_caller(+Start0:start, -Start:start) is det.
%
%   Start has `?` for each argument, unless it is a goal of the program itself.

for_any_caller(#start{entry:Entry0, shown:Shown0, role:call, place:Place}, Start) =>
    with_any(Entry0, Entry),
    with_any(Shown0, Shown),
    Start = #start{entry:Entry, shown:Shown, role:call, place:Place}.
for_any_caller(Start0, Start) =>
    Start = Start0.

with_any(Module:Goal0, Entry) =>
    Entry = Module:Goal,
    with_any(Goal0, Goal).
with_any(Goal, Entry), control_construct(Goal, Parts0, Rebuilt, Parts) =>
    maplist(with_any, Parts0, Parts),
    Entry = Rebuilt.
with_any(Goal, Entry) =>
    functor(Goal, Name, Arity, _),
    length(Arguments, Arity),
    maplist(=(?), Arguments),
    Entry =.. [Name|Arguments].
