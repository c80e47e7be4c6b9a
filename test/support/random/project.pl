:- module(random_project,
          [ with_project/4,             % +Role, +Scenario, -Project, :Goal
            is_sound/2,                 % +Project, +Name
            is_edited/2,                % +Project, ?Name
            set_editions/2,             % +Project, +Edited
            allow_events/2,             % +Count, +Effect
            clause_owner/2              % +Clause, -NameAndArity
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(filesex), [delete_directory_and_contents/1]).
:- use_module(library(gensym), [gensym/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(prolog_wrap), []).
:- use_module(library(sto), [load_sound/2]).
:- use_module(outcome, [with_flag/2, with_setting/3]).

/** <module> A scenario as files on disk, which are loaded and edited

The files have the numbers 0 to 3. File 0 is sound, and has the clauses that lead into the others.
These settings count here:

  - layout(Layout): each file is a module that `imports` or `inherits` the others. By default they
    load into one module.
  - order(Files): the order of loading.
  - way(File, Way): the file is `plain`, has the `directive`, or is loaded by the `switch`. With
    `qlf` it has the directive and is loaded compiled, and with `plain_qlf` it is just compiled.
  - file(Name, File): where the predicate stands, if not in file 0.
  - kind(Name, Kind): how the predicate is declared. See declaration/3.
  - unloads: a file is unloaded before it is loaded again.
  - on_cycle(error): the option of all sound files.
  - event(Number, Action): what the goal event(Number) does: `debug`, or edit(Name, By).

An edit swaps the two editions of a predicate: by erasing and asserting clauses if it is dynamic, or
else by writing and loading its file anew.
*/

:- meta_predicate with_project(+, +, -, 0).

:- dynamic project/4, scenario_clause/4, setting/2, edited/2.

%!  with_project(+Role:atom, +Scenario, -Project:atom, :Goal) is semidet.
%
%   Loads Scenario, and runs Goal once. If Role is `plain` and not `sound`, then so are all files.
%   Project is also the module that sees all predicates.

with_project(Role, program(Settings, Clauses, Steps), Project, Goal) :-
    gensym(random_project_, Project),
    tmp_file(project, Folder),
    findall(Clause, entry_clause(Project, Steps, Clause), Entries),
    append(Entries, Clauses, All),
    setup_call_cleanup(( make_directory(Folder), remember(Project, Role, Folder, Settings, All) ),
                       ( load_project(Project), once(Goal) ),
                       forget(Project, Folder)).

remember(Project, Role, Folder, Settings, Clauses) :-
    findall(on_cycle(OnCycle), member(on_cycle(OnCycle), Settings), Options),
    assertz(project(Project, Role, Folder, Options)),
    forall(member(Setting, Settings), assertz(setting(Project, Setting))),
    forall(( member(Marked, Clauses), clause_owner(Marked, Owner) ),
           (   Marked = only(Edition, Clause)
           ->  assertz(scenario_clause(Project, Owner, Edition, Clause))
           ;   assertz(scenario_clause(Project, Owner, both, Marked))
           )).

forget(Project, Folder) :-
    maplist(retractall, [ project(Project, _, _, _), scenario_clause(Project, _, _, _),
                          setting(Project, _), edited(Project, _)
                        ]),
    delete_directory_and_contents(Folder).

entry_clause(Project, _, (event(Number) :- random_project:happen(Project, Number))).
entry_clause(_, _, (through_call(Goal) :- call(Goal))).
entry_clause(_, _, (join(Old, New, Kept) :- \+ Old = f(New) -> Kept = Old ; Kept = New)).
entry_clause(_, Steps, (Head :- Goal)) :-
    setof(Own/Count, Edited^Manners^Query^( member(step(Edited, Manners, Query), Steps),
                                            compound(Query),
                                            functor(Query, Own, Count)
                                          ), Called),
    member(Name/Arity, [w1/4|Called]),
    functor(Goal, Name, Arity),
    Goal =.. [_|Arguments],
    atom_concat(through_, Name, Entry),
    Head =.. [Entry|Arguments].

%!  clause_owner(+Clause, -NameAndArity) is det.
%
%   Clause belongs to this predicate, or declares it.

clause_owner(only(_, Clause), Owner) => clause_owner(Clause, Owner).
clause_owner((:- dynamic(Declared)), Owner) => Owner = Declared.
clause_owner((:- meta_predicate(Head)), Owner) => clause_owner(Head, Owner).
clause_owner((Head :- _), Owner) => clause_owner(Head, Owner).
clause_owner((Left => _), Owner) => clause_owner(Left, Owner).
clause_owner((Head, _), Owner) => clause_owner(Head, Owner).
clause_owner((Left --> _), Owner) =>
    clause_owner(Left, Name/Written),
    Arity is Written + 2,
    Owner = Name/Arity.
clause_owner(Head, Owner) =>
    functor(Head, Name, Arity),
    Owner = Name/Arity.

% Where things are

%!  is_sound(+Project:atom, +Name:atom) is semidet.
%!  is_edited(+Project:atom, ?Name:atom) is nondet.
%
%   The predicate Name is in a file that is meant to be sound, or has its edited clauses just now.

is_sound(Project, Name) :-
    file_of(Project, Name, File),
    \+ ( setting(Project, way(File, Way)), memberchk(Way, [plain, plain_qlf]) ).

is_edited(Project, Name) :-
    edited(Project, Name).

file_of(Project, Name, File) :-
    (   setting(Project, file(Name, Given))
    ->  File = Given
    ;   File = 0
    ).

way(Project, File, Way) :-
    (   setting(Project, way(File, Given))
    ->  true
    ;   Given = directive
    ),
    (   project(Project, sound, _, _)
    ->  Way = Given
    ;   memberchk(Given, [qlf, plain_qlf])
    ->  Way = plain_qlf
    ;   Way = plain
    ).

module_of(Project, File, Module) :-
    (   setting(Project, layout(_))
    ->  atomic_list_concat([Project, File], '_', Module)
    ;   Module = Project
    ).

path_of(Project, File, Extension, Path) :-
    project(Project, _, Folder, _),
    format(atom(Path), "~w/file~d.~w", [Folder, File, Extension]).

owners(Project, File, Owners) :-
    findall(Name/Arity,
            ( scenario_clause(Project, Name/Arity, _, _), file_of(Project, Name, File) ),
            Repeated),
    sort(Repeated, Owners).

is_dynamic(Project, Name) :-
    setting(Project, kind(Name, Kind)),
    memberchk(Kind, [(dynamic), dynamic(_), table(dynamic)]).

edition(Project, Name, Edition) :-
    (   edited(Project, Name)
    ->  Edition = edited
    ;   Edition = original
    ).

% Writing and loading

load_project(Project) :-
    (   setting(Project, order(Files))
    ->  true
    ;   Files = [0, 1, 2, 3]
    ),
    maplist(write_file(Project), Files),
    maplist(load_file(Project), Files).

write_file(Project, File) :-
    path_of(Project, File, pl, Path),
    setup_call_cleanup(open(Path, write, Out),
                       forall(file_term(Project, File, Term), format(Out, "~k .~n", [Term])),
                       close(Out)).

file_term(Project, File, (:- module(Module, Owners))) :-
    setting(Project, layout(_)),
    module_of(Project, File, Module),
    owners(Project, File, Owners).
file_term(_, _, (:- style_check([-singleton, -no_effect, -discontiguous]))).
file_term(Project, File, (:- Directive)) :-
    way(Project, File, Way),
    (   memberchk(Way, [directive, qlf])
    ->  project(Project, _, _, Options),
        member(Directive, [ use_module(library(sto)), set_prolog_flag(optimise_unify, true),
                            sound_unification(Options)
                          ])
    ;   unification_setting(Value),
        Directive = set_prolog_flag(optimise_unify, Value)
    ).
file_term(Project, File, (:- Directive)) :-
    (   setting(Project, layout(imports))
    ->  between(0, 3, Other),
        Other \== File,
        path_of(Project, Other, pl, Path),
        Directive = use_module(Path)
    ;   setting(Project, layout(inherits)),
        Directive = set_module(base(Project))
    ).
file_term(Project, File, Term) :-
    owners(Project, File, Owners),
    member(Name/Arity, Owners),
    (   setting(Project, kind(Name, Kind)),
        declaration(Kind, Name/Arity, Declaration),
        Term = (:- Declaration)
    ;   edition(Project, Name, Current),
        scenario_clause(Project, Name/Arity, Edition, Term),
        ( Edition == both -> true ; Edition == Current, \+ is_dynamic(Project, Name) )
    ;   setting(Project, kind(Name, wrapped)),
        functor(Head, Name, Arity),
        module_of(Project, File, Module),
        Term = (:- initialization(prolog_wrap:wrap_predicate(Module:Head, noisy, Wrapped,
                                                             (write(w), Wrapped))))
    ).

% Older versions miscompile some clauses. In newer ones, the flag decides which argument is indexed.
unification_setting(Value) :-
    current_prolog_flag(version, Version),
    ( Version < 90326 -> Value = false ; Value = true ).

declaration((dynamic), PI, dynamic(PI)).
declaration((multifile), PI, multifile(PI)).
declaration(dynamic(Property), PI, dynamic(PI as Property)).
declaration(table(Property), PI, table(PI as Property)).
declaration(moded(Mode), Name/Arity, table(Head)) :-
    functor(Head, Name, Arity),
    arg(Arity, Head, Mode).

load_file(Project, File) :-
    way(Project, File, Way),
    path_of(Project, File, pl, Path),
    with_setting(optimise_unify, false, load_by(Way, Project, File, Project:Path)),
    owners(Project, File, Owners),
    forall(( member(Name/_, Owners), is_dynamic(Project, Name) ), assert_edition(Project, Name)).

load_by(switch, Project, _, Source) =>
    project(Project, _, _, Options),
    load_sound(Source, Options).
load_by(Way, Project, File, _:Path), memberchk(Way, [qlf, plain_qlf]) =>
    qcompile(Project:Path),
    forall(setting(Project, unloads), unload_file(Path)),
    path_of(Project, File, qlf, Compiled),
    load_files(Project:Compiled, []),
    delete_file(Compiled).
load_by(_, _, _, Source) =>
    load_files(Source, []).

% The clauses that both editions have come from the file.
assert_edition(Project, Name) :-
    once(scenario_clause(Project, Name/Arity, _, _)),
    functor(Head, Name, Arity),
    file_of(Project, Name, File),
    module_of(Project, File, Module),
    findall(Ref, ( nth_clause(Module:Head, _, Ref), \+ clause_property(Ref, file(_)) ), Asserted),
    maplist(erase, Asserted),
    edition(Project, Name, Edition),
    forall(scenario_clause(Project, Name/Arity, Edition, Written),
           (   Written = (_ --> _)
           ->  dcg_translate_rule(Written, Clause),
               assertz(Module:Clause)
           ;   assertz(Module:Written)
           )).

% Edits

%!  set_editions(+Project:atom, +Edited:list(atom)) is det.
%
%   From now on, just these predicates have their edited clauses.

set_editions(Project, Edited) :-
    findall(Name,
            (   edited(Project, Name), \+ memberchk(Name, Edited)
            ;   member(Name, Edited), \+ edited(Project, Name)
            ),
            Names),
    maplist(edit(Project), Names).

edit(Project, Name) :-
    (   retract(edited(Project, Name))
    ->  true
    ;   assertz(edited(Project, Name))
    ),
    (   ( get_flag(random_reality, pretend) ; \+ scenario_clause(Project, Name/_, _, _) )
    ->  true
    ;   is_dynamic(Project, Name)
    ->  assert_edition(Project, Name)
    ;   file_of(Project, Name, File),
        write_file(Project, File),
        path_of(Project, File, pl, Path),
        forall(setting(Project, unloads), unload_file(Path)),
        load_file(Project, File)
    ).

%!  allow_events(+Count:nonneg, +Effect) is det.
%
%   Only the next Count events happen. Effect is real(Scope), or pretend(Scope) if is_edited/2
%   alone is to show them. Scope is `all`, or `database` for what a transaction can undo.

allow_events(Count, Effect) :-
    set_flag(random_events, Count),
    Effect =.. [Reality, Scope],
    set_flag(random_reality, Reality),
    set_flag(random_scope, Scope).

% Sound code does not look into a transparent predicate, so the edits are made by plain code.
:- public happen/2.
:- module_transparent happen/2.

happen(Project, Number) :-
    random_project:plain_event(Project, Number).

plain_event(Project, Number) :-
    (   setting(Project, event(Number, Action)),
        flag(random_events, Left, Left - 1),
        Left > 0
    ->  with_setting(iso, false, with_flag(false, act(Action, Project))),
        garbage_collect_clauses         % Or it would come only now and then, from its own thread.
    ;   true
    ).

act(debug, _) =>
    (   get_flag(random_reality, real)
    ->  set_prolog_flag(debug, true)
    ;   true
    ).
act(edit(Name, _), Project), get_flag(random_scope, database) =>
    forall(is_dynamic(Project, Name), edit(Project, Name)).
act(edit(Name, thread), Project), get_flag(random_reality, real) =>
    thread_create(edit(Project, Name), Thread),
    thread_join(Thread).
% A pretence runs in a snapshot, which on 9.0.4 does not undo all of a transaction inside it.
act(edit(Name, transaction), Project), get_flag(random_reality, real), is_dynamic(Project, Name) =>
    transaction(edit(Project, Name)).
act(edit(Name, _), Project) =>
    edit(Project, Name).
