:- module(sto_program,
          [ read_program/3,             % +Roots, +Options, -Program
            read_instance/3,            % +Instance, +Reader, -Predicate
            program_predicate/3,        % +Program, ?Index, -Predicate
            body_goal/3,                % +Body, ?Id, -Goal
            inner_goal/2                % +Goal, -Inner
          ]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(body, [body_goal/3, inner_goal/2]).
:- use_module(closures, [new_closure_positions/3, pass_closures/4]).
:- use_module(definition, [definition_clauses/4]).
:- use_module('../base/goals', [goal_arguments/2, goal_key/3, indicator_head/2]).
:- use_module(instances,
              [ add_closure_position/3, called_heads/2, new_reader/4, numbered_instance/3,
                reader_clauses/3, take_variable_goals/1
              ]).
:- use_module(lower, [lower_body/4]).
:- use_module(records).
:- autoload(model, [model_body/3]).

/** <module> The clause reader

Reads the loaded clauses that some goals reach, and lowers them to the normal form that modes,
types, sharing and the rewrite all work on. records.pl has its predicates and clauses.

A body is one of these, where At is the record `at`:

  - and(Goals), or(Goals), not(Goal), cut
  - cases([If, Then, ..., Else]), and soft([If, Then, Else]) for *->
  - unify(At, A, B)
  - call(At, PredicateIndex, Arguments)
  - unknown(At, Reason, Arguments)
  - meta(At, Rebuilt-Holes, Model), for a built-in that takes goals. Rebuilt does what the goal does
    once each hole(Variable, Role, Body) of Holes is filled. Holes is `fixed` if there is no way to
    rebuild it.
  - collect(Goal, [Template, New]), later(Goal, Variables) and effect(Name, Arguments), in models.
*/

%!  read_program(+Roots:list, +Options:list, -Program) is det.
%
%   Each query(Module, Variables, Goal) of Roots becomes one of the first predicates of Program,
%   with Variables for a head. Options:
%
%     - own(+Modules)
%       Library modules that count as `own`.
%     - called(-Heads)
%       Module:Head for each predicate that was looked up, with the module that calls it.

read_program(Roots, Options, Program) :-
    read_until_closed(Roots, Options, [], 4, Program).

% A predicate may call an argument without declaring so. Reading shows which do, and then the
% closures passed to them can be followed by reading again.
read_until_closed(Roots, Options, Positions, Rounds, Program) :-
    length(Roots, Count),
    setup_call_cleanup(
        trie_new(Trie),
        once(( new_reader(Trie, Count, Options, Reader),
               forall(member(PI-Position, Positions), add_closure_position(Reader, PI, Position)),
               read_predicates(Roots, 1, Reader, Predicates),
               (   memberchk(called(_), Options)
               ->  called_heads(Reader, Heads)
               ;   true
               )
             )),
        trie_destroy(Trie)),
    compound_name_arguments(Read, predicates, Predicates),
    (   Rounds > 1,
        take_variable_goals(Reader),
        new_closure_positions(Read, Positions, New)
    ->  append(New, Positions, More),
        Fewer is Rounds - 1,
        read_until_closed(Roots, Options, More, Fewer, Program)
    ;   Program = program(Read),
        ignore(memberchk(called(Heads), Options))
    ).

read_predicates(Roots, Index, Reader, Predicates) :-
    (   (   Roots = [Instance|Others]
        ->  true
        ;   Others = [],
            numbered_instance(Reader, Index, Instance)
        )
    ->  Predicates = [Predicate|Rest],
        read_instance(Instance, Reader, Predicate),
        Next is Index + 1,
        read_predicates(Others, Next, Reader, Rest)
    ;   Predicates = []
    ).

%!  read_instance(+Instance, +Reader, -Predicate:predicate) is det.
%
%   Instance is any of the forms that instances.pl numbers, or unreadable(Instance) for a stand-in
%   that may do anything.

read_instance(query(Module, Variables, Goal), Reader, Predicate) :-
    length(Variables, Arity),
    term_variables(Variables-Goal, All),
    Instance = #instance{definition:query, closures:[], depth:0},
    lower_body([Goal-[]], Module-Module, Reader-Instance, Body),
    Clause = #clause{source:none, variables:All, neck:unify, arguments:Variables, body:Body},
    Predicate = #predicate{indicator:Module:'<entry>'/Arity, kind:query, origin:own, qualified:[],
                           closures:[], clauses:[Clause]}.
read_instance(builtin(Module:Head, Model), _, Predicate) :-
    goal_key(Head, Name, Arity),
    goal_arguments(Head, Arguments),
    model_body(Model, Head, model(Body, _, [])),
    Clause = #clause{source:none, variables:Arguments, neck:unify, arguments:Arguments, body:Body},
    Predicate = #predicate{indicator:Module:Name/Arity, kind:builtin, origin:library, qualified:[],
                           closures:[], clauses:[Clause]}.
read_instance(snapshot(_, Definition), Reader, Predicate) :-
    Definition = #definition{indicator:PI, origin:Origin, meta:Meta},
    indicator_head(PI, Head),
    reader_clauses(Reader, Head, Written),
    Static = #definition{indicator:PI, kind:static, origin:Origin, meta:Meta},
    read_clauses(Written, Reader, #instance{definition:Static, closures:[], depth:0}, Predicate).
read_instance(unreadable(Instance), Reader, Predicate) :-
    read_clauses([hidden(none, unreadable)], Reader, Instance, Predicate).
read_instance(#instance{definition:Definition, closures:Closures, depth:Depth}, Reader,
              Predicate) :-
    Definition = #definition{indicator:PI, kind:Kind, origin:Origin},
    indicator_head(PI, Head),
    definition_clauses(Kind-Origin, Head, reader_clauses(Reader), Written),
    Instance = #instance{definition:Definition, closures:Closures, depth:Depth},
    read_clauses(Written, Reader, Instance, Predicate).

read_clauses(Written, Reader, Instance, Predicate) :-
    Instance = #instance{definition:Definition, closures:Closures},
    Definition = #definition{indicator:PI, kind:Kind, origin:Origin, meta:Meta},
    findall(Position, qualified_position(Meta, Closures, Position), Qualified),
    lower_clauses(Written, Reader-Instance, Clauses),
    Predicate = #predicate{indicator:PI, kind:Kind, origin:Origin, qualified:Qualified,
                           closures:Closures, clauses:Clauses}.

qualified_position(meta(Positions), Closures, Position) :-
    member(Position-_, Positions),
    \+ memberchk(Position-_, Closures).

lower_clauses([], _, []).
lower_clauses([Written|More], Reading, [Clause|Clauses]) :-
    lower_clause(Written, Reading, Clause),
    lower_clauses(More, Reading, Clauses).

lower_clause(hidden(Ref, Reason), _-Instance, Clause) :-
    Instance = #instance{definition: #definition{indicator:Module:Name/Arity}},
    functor(Head, Name, Arity),
    Head =.. [_|Arguments],
    Body = unknown(#at{id:1, path:[], goal:Module:Head}, hidden(Reason), Arguments),
    Clause = #clause{source:hidden(Ref, Reason), variables:Arguments, neck:hidden,
                     arguments:Arguments, body:Body}.
lower_clause(written(Ref, Module, Written), Reading, Clause) :-
    Reading = _ - #instance{definition: #definition{meta:Meta}, closures:Closures},
    Clause = #clause{source:written(Ref, Module, Written), variables:Variables, neck:Neck,
                     arguments:Arguments, body:Body},
    clause_parts(Written, Head, Neck, Parts),
    goal_arguments(Head, WrittenArguments),
    pass_closures(Closures, 1, WrittenArguments, Arguments),
    term_variables(Written, Variables),
    (   Meta == transparent
    ->  true                            % The caller decides the context.
    ;   Context = Module
    ),
    lower_body(Parts, Module-Context, Reading, Body).

clause_parts((Head :- Body), Head, unify, [Body-[2]]).
clause_parts((Left => Body), Head, match, [Guard-[2,1], !-[], Body-[2]]) :-
    (   Left = (Head, Guard)
    ->  true
    ;   Head = Left,
        Guard = true
    ).

%!  program_predicate(+Program, ?Index:positive_integer, -Predicate) is nondet.

program_predicate(program(Predicates), Index, Predicate) :-
    arg(Index, Predicates, Predicate).
