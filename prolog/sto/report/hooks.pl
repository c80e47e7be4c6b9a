:- module(sto_report_hooks,
          [ hook_start/3,               % +Subject, +Internal, -Start
            internal_hooks/2,           % +Subjects, -Predicates
            test_start/2,               % +Subject, -Start
            test_helper/2,              % +Subject, -Predicate
            has_hooks_or_tests/1,       % +Subject
            is_hook/1                   % +Predicate
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../base/compat', [predicate_attribute/3, test_comparison/2]).
:- use_module('../base/goals', [goals_body/2]).
:- use_module('../base/own_syntax', [is_pack_file/1]).
:- use_module('../program/sound_files', [sound_predicate/1]).
:- use_module(records).
:- use_module(stand_ins, [stand_in/4]).
:- use_module(written_calls, [body_call/3, predicate_goal/2]).

/** <module> The entries that nobody exports: hooks, multifile clauses and tests
*/

%!  is_hook(+Predicate) is semidet.
%
%   Module:Name/Arity is multifile, or SWI-Prolog calls it by its name.

is_hook(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    (   predicate_attribute(Module:Head, (multifile), 1)
    ->  true
    ;   module_hook(Head)
    ).

%!  has_hooks_or_tests(+Subject) is semidet.
%
%   Subject has a test, or a clause for a multifile predicate that is not safe at first sight.

has_hooks_or_tests(Subject) :-
    Subject = #subject{files:Files},
    (   hook_clauses(Files, _, _)
    ;   test_module(Subject, _)
    ),
    !.

%!  internal_hooks(+Subjects:list, -Predicates:list) is det.
%
%   Predicates are multifile, and the subject that holds their module calls them from another
%   predicate.

internal_hooks(Subjects, Internal) :-
    findall(Module:Name/Arity,
            ( member(Subject, Subjects),
              Subject = #subject{unit: #unit{module:Module}},
              once(( current_predicate(_, Module:Any), is_open_hook(Module:Any) )),
              subject_call(Subject, Caller, Module:Goal),
              functor(Goal, Name, Arity, _),
              Caller \== Module:Name/Arity,
              is_open_hook(Module:Goal)
            ),
            Repeated),
    sort(Repeated, Internal).

subject_call(#subject{unit: #unit{predicates:Predicates}}, Caller, Goal) :-
    member(Caller, Predicates),
    predicate_goal(Caller, Goal).
subject_call(#subject{files:Files}, Owner:Name/Arity, Goal) :-
    hook_clauses(Files, Owner:Head, Refs),
    functor(Head, Name, Arity),
    member(Ref, Refs),
    clause(Owner:Head, Body, Ref),
    body_call(Body, Owner, Goal).

is_open_hook(Module:Head) :-
    predicate_attribute(Module:Head, (multifile), 1),
    functor(Head, Name, _, _),
    \+ sub_atom(Name, 0, _, _, $).

%!  hook_start(+Subject, +Internal:list, -Start) is nondet.
%
%   Start is an entry for the clauses that Subject gives to a hook. Whoever calls a hook passes
%   terms from anywhere, so each argument is `?` unless the hook is documented to get less. The
%   hooks in Internal have their callers in the analysis, and get `-` as an export does.

hook_start(#subject{unit: #unit{predicates:Predicates}}, _, Start) :-
    member(Module:Name/Arity, Predicates),
    functor(Entry, Name, Arity),
    \+ predicate_attribute(Module:Entry, (multifile), 1),
    module_hook(Entry),
    Start = #start{entry:Module:Entry, shown:Module:Entry, role:call, place:_{}}.
hook_start(#subject{files:Files}, Internal, Start) :-
    hook_clauses(Files, Module:Head, Refs),
    Refs = [First|_],
    functor(Head, Name, Arity),
    ( memberchk(Module:Name/Arity, Internal) -> Mark = (-) ; Mark = (?) ),
    hook_entry(Module:Head, Mark, Entry),
    (   stand_in(Module:Name/Arity, Refs, none, StandIn)
    ->  true
    ;   StandIn = Module
    ),
    clause_place(First, Place),
    Start = #start{entry:StandIn:Entry, shown:Module:Entry, role:call, place:Place}.

hook_clauses(Files, Module:Head, Refs) :-
    member(File, Files),
    findall(Owner:Defined, source_file(Owner:Defined, File), Heads),
    member(Module:Head, Heads),
    is_open_hook(Module:Head),
    \+ ( module_property(Module, file(Home)), is_pack_file(Home) ),
    findall(Ref, risky_clause(Module:Head, File, Ref), Refs),
    Refs \== [].

% A fact that repeats no variable is safe for every caller.
risky_clause(Head, File, Ref) :-
    nth_clause(Head, _, Ref),
    clause_property(Ref, source(File)),
    \+ ( clause_property(Ref, fact),
         clause(Fact, true, Ref),
         term_variables(Fact, Variables),
         term_singletons(Fact, Singletons),
         Variables == Singletons
       ).

clause_place(Ref, _{file:File, line:Line}) :-
    clause_property(Ref, file(File)),
    clause_property(Ref, line_count(Line)).

hook_entry(Module:Head, Mark, Entry) :-
    functor(Head, Name, Arity),
    functor(Entry, Name, Arity),
    (   ( module_hook(Entry) ; system_hook(Module, Entry) )
    ->  true
    ;   Entry =.. [_|Arguments],
        (   predicate_property(Module:Head, non_terminal),
            append(Any, [-, -], Arguments)
        ->  true
        ;   Any = Arguments
        ),
        maplist(=(Mark), Any)
    ).

% The hooks that count in every module.
module_hook(term_expansion(?, -)).
module_hook(term_expansion(?, -, -, -)).
module_hook(goal_expansion(?, -)).
module_hook(goal_expansion(?, -, -, -)).
module_hook(attr_unify_hook(?, ?)).
module_hook(attr_portray_hook(?, ?)).
module_hook(attribute_goals(?, -, -)).
module_hook(project_attributes(?, ?)).

% The multifile hooks of SWI-Prolog that have an output, or an input that is always ground.
system_hook(user, file_search_path(+, -)).
system_hook(user, prolog_file_type(-, -)).
system_hook(user, library_directory(-)).
system_hook(user, exception(+, +, -)).
system_hook(user, message_hook(?, +, ?)).
system_hook(user, message_property(+, -)).
system_hook(user, expand_query(?, -, ?, -)).
system_hook(user, expand_answer(?, -)).
system_hook(user, prolog_trace_interception(+, +, +, -)).
system_hook(user, prolog_exception_hook(?, -, +, +)).
system_hook(prolog, message(?, -, -)).
system_hook(prolog, error_message(?, -, -)).
system_hook(prolog, message_context(?, -, -)).
system_hook(prolog, message_location(?, -, -)).
system_hook(prolog, called_by(?, -)).
system_hook(prolog, called_by(?, +, +, -)).
system_hook(prolog, meta_goal(?, -)).
system_hook(prolog, rename_predicate(?, -)).
system_hook(prolog_colour, goal_colours(?, -)).
system_hook(prolog_colour, goal_colours(?, +, -)).
system_hook(prolog_colour, term_colours(?, -)).
system_hook(prolog_clause, unify_goal(?, ?, +, -, -)).
system_hook(record, current_record(-, -, -, -, -)).
system_hook(error, has_type(+, ?)).
system_hook(sandbox, safe_meta(?, -)).
system_hook(sandbox, safe_meta(?, +, -)).

%!  test_start(+Subject, -Start) is nondet.
%
%   Start runs a plunit test of Subject, between the goals of its options. A test that asks for
%   rational trees is left out.

test_start(Subject, #start{entry:Module:call((Goal, true)), shown:Title, role:test, place:Place}) :-
    test_module(Subject, Module),
    \+ sound_predicate(Module:'unit body'/2),
    clause(Module:'unit test'(Name, _, Options, _:Body), true),
    \+ wants_cycles(Options),
    findall(Ref, clause(Module:Body, _, Ref), Refs),
    Refs = [First|_],
    (   atom_concat(plunit_, Unit, Module)
    ->  true
    ;   Unit = Module
    ),
    Title = test(Unit:Name),
    (   stand_in(Module:'unit body'/2, Refs, Title, StandIn)
    ->  true
    ;   StandIn = Module
    ),
    around_test([forall, condition, setup], Options, Goal, After),
    After = (StandIn:Body, Cleanup),
    around_test([true, cleanup], Options, Cleanup, true),
    clause_place(First, Place).

wants_cycles(Options) :-
    member(Option, Options),
    memberchk(Option, [sto(rational_trees), occurs_check(false)]),
    !.

around_test([], _, Goal, Goal).
around_test([Name|Names], Options, Goal, Last) :-
    Option =.. [Name, Given],
    (   memberchk(Option, Options)
    ->  option_goal(Name, Given, First),
        Goal = (First, Rest)
    ;   Goal = Rest
    ),
    around_test(Names, Options, Rest, Last).

% Newer versions of plunit keep a list of comparisons.
option_goal(true, Tests, Goal), is_list(Tests) =>
    maplist(test_comparison, Tests, Goals),
    goals_body(Goals, Goal).
option_goal(_, Given, Goal) =>
    Goal = Given.

test_module(#subject{files:Files}, Module) :-
    member(File, Files),
    source_file(Module:Head, File),
    Head = 'unit test'(_, _, _, _).

%!  test_helper(+Subject, -Predicate) is nondet.
%
%   Predicate, as Module:Name/Arity, is defined inside a plunit unit of Subject and is no test.

test_helper(Subject, Module:Name/Arity) :-
    test_module(Subject, Module),
    current_predicate(Name, Module:Head),
    \+ predicate_attribute(Module:Head, imported, _),
    \+ memberchk(Name, ['unit test', 'unit body']),
    functor(Head, Name, Arity).
