:- module(sto_compat,
          [ defining_module/2,          % +Goal, -Module
            predicate_attribute/3,      % +Head, +Name, ?Value
            predicate_wrappers/2,       % +Head, -Names
            table_kind/2,               % +Head, -Kind
            flag_type/2,                % +Flag, -Type
            clause_with_slots/4,        % :Head, -Body, ?Ref, -Slots
            drops_moved_unifications/0,
            has_matching_rules/1,       % +Head
            has_guard/1,                % +Ref
            loading_source/1,           % -Source
            initialization_head/3,      % -Head, -Goal, -When
            file_permissions/2,         % +File, -Permissions
            add_source_clause/3,        % +Clause, +Source, +Place
            test_comparison/2,          % +Test, -Goal
            put_in_trie/3,              % +Trie, +Key, +Value
            factorise_term/3            % +Term, -Skeleton, -Factors
          ]).

/** <module> Differences between versions of SWI-Prolog, and its private predicates
*/

%!  factorise_term(+Term, -Skeleton, -Factors:list) is det.
%
%   Skeleton is Term with a variable for each compound that it reaches twice, and Factors holds
%   Variable = Compound for each. Takes time linear in the cells of Term, and changes Term until
%   backtracking.

factorise_term(Term, Skeleton, Factors) :-
    '$factorize_term'(Term, Skeleton, Factors).

%!  loading_source(-Source:atom) is semidet.
%
%   The source file that is being loaded, even if it is from a `.qlf` file, which 10.x names
%   instead.

loading_source(Source) :-
    prolog_load_context(source, File),
    (   file_name_extension(_, Extension, File),
        user:prolog_file_type(Extension, qlf)
    ->  source_location(Source, _)
    ;   Source = File
    ).

%!  initialization_head(-Head:pair, -Goal, -When) is det.
%
%   initialization/1,2 call Head. A wrapper of those two themselves would get Goal without its
%   module.

initialization_head(system:'$initialization'(When, Goal, _, _), Goal, When).

%!  file_permissions(+File:atom, -Permissions:nonneg) is det.
%
%   library(filesex) reads a file's mode for chmod/2, but does not export that.

file_permissions(File, Permissions) :-
    absolute_file_name(library(filesex), Library, [file_type(prolog), access(read)]),
    use_module(Library, []),
    source_file_property(Library, module(Module)),
    Module:file_mode_(File, Mode),
    Permissions is Mode /\ 0o7777.

%!  add_source_clause(+Clause:pair, +Source:atom, +Place) is det.
%
%   Compiles Module:Clause, unexpanded, as a static clause that goes when Source is reloaded. Place
%   is File:Line.

add_source_clause(Module:Clause, Source, Place) :-
    (   Clause = (Head, Guard => Body)
    ->  '$record_clause'(Module:'?=>'(Head, (Guard, !, Body)), Source, Place)
    ;   '$record_clause'(Module:Clause, Source, Place)
    ).

%!  defining_module(+Goal:pair, -Module:atom) is semidet.
%
%   A call of Goal, which is Caller:Head, runs the definition in Module. Loads a library if a call
%   would, but does not import from it into a module that may yet define the predicate itself.

defining_module(Caller:Head, Module) :-
    (   visible_definition(Caller:Head, Found)
    ->  Module = Found
    ;   (   '$get_predicate_attribute'(Caller:'$autoload'(_, _, _), defined, 1)
        ->  Importer = Caller
        ;   Importer = sto_autoloaded,
            set_module(Importer:base(system))
        ),
        '$define_predicate'(Importer:Head),
        visible_definition(Importer:Head, Module)
    ).

visible_definition(Caller:Head, Module) :-
    default_module(Caller, Visible),
    '$c_current_predicate'(_, Visible:Head),
    '$get_predicate_attribute'(Visible:Head, defined, 1),
    !,
    (   '$get_predicate_attribute'(Visible:Head, imported, Exporter)
    ->  Module = Exporter
    ;   Module = Visible
    ).

%!  predicate_attribute(+Head:pair, +Name:atom, ?Value) is semidet.
%
%   What predicate_property/2 is built on: it never autoloads, and a flag is 0 or 1.

predicate_attribute(Head, Name, Value) :-
    '$get_predicate_attribute'(Head, Name, Value).

%!  has_matching_rules(+Head:pair) is semidet.
%
%   The clauses of Head are `=>` rules. The attribute `ssu` does not tell that of this thread's
%   clauses of a thread_local predicate.

has_matching_rules(Module:Goal) :-
    (   '$get_predicate_attribute'(Module:Goal, (thread_local), 1)
    ->  functor(Goal, Name, Arity, _),
        functor(Head, Name, Arity),
        once('$rule'(Module:Head, Rule)),
        ( Rule = (_ => _) -> true ; Rule = ?=>(_, _) )
    ;   '$get_predicate_attribute'(Module:Goal, ssu, 1)
    ).

%!  predicate_wrappers(+Head:pair, -Names:list(atom)) is det.

predicate_wrappers(Head, Names) :-
    (   '$wrapped_predicate'(Head, Pairs)
    ->  findall(Name, '$member'(Name-_, Pairs), Names)
    ;   Names = []
    ).

%!  table_kind(+Head:pair, -Kind:atom) is semidet.
%
%   Head is tabled. Kind is `variant`, `subsumptive`, `moded`, `calls_user_code` if its answers
%   are combined by a predicate of the user's, or `restrained` if a limit such as max_answers(N) may
%   make its calls or answers more general.

table_kind(Module:Head, Kind) :-
    '$get_predicate_attribute'(Module:Head, tabled, 1),
    predicate_wrappers(Module:Head, Wrappers),      % A reload on 9.0.4 leaves just the attribute.
    memberchk(table, Wrappers),
    copy_term(Head, General),
    (   '$get_predicate_attribute'(Module:'$table_update'(_, _, _, _), defined, 1),
        clause(Module:'$table_update'(General, _, _, _), Update)
    ->  (   only_built_in_updates(Update)
        ->  Found = moded
        ;   Found = calls_user_code
        )
    ;   predicate_property(Module:Head, tabled(subsumptive))
    ->  Found = subsumptive
    ;   has_restraint(Module:Head)
    ->  Found = restrained
    ;   Found = variant
    ),
    Kind = Found.

has_restraint(Head) :-
    '$member'(Attribute-Flag,
              [ max_answers-max_answers_for_subgoal, subgoal_abstract-max_table_subgoal_size,
                answer_abstract-max_table_answer_size
              ]),
    (   '$get_predicate_attribute'(Head, Attribute, _)
    ;   current_prolog_flag(Flag, Limit),
        integer(Limit)
    ).

only_built_in_updates('$tabling':_).
only_built_in_updates((First, Rest)) :-
    only_built_in_updates(First),
    only_built_in_updates(Rest).

%!  flag_type(+Flag:atom, -Type:atom) is semidet.
%
%   The Prolog flag exists, and has a Type such as `boolean`, `integer` or `term`.

flag_type(Flag, Type) :-
    '$current_prolog_flag'(Name, _, _, _, Found),   % Given the name, 9.0.4 may not tell the type.
    Name == Flag,
    !,
    Type = Found.

%!  clause_with_slots(+Head:pair, -Body, ?Ref, -Slots:list) is nondet.
%
%   As clause/3. Slots has Offset = Variable for each slot of the clause's frame, in order. The
%   first slots hold the arguments.

clause_with_slots(Head, Body, Ref, Slots) :-
    '$clause'(Head, Body, Ref, Slots).

%!  has_guard(+Ref) is semidet.
%
%   Ref is a => rule that does not commit straight after its head. clause/3 gives it the body
%   `Guard, !, Body`.

has_guard(Ref) :-
    '$rule'(_, Rule, Ref),
    functor(Rule, ?=>, 2).

%!  drops_moved_unifications is semidet.
%
%   This version compiles `p(X, Y) :- X = f(Y), Y = a` without its second goal.

drops_moved_unifications :-
    current_prolog_flag(version, Version),
    Version < 90326.

%!  test_comparison(+Test, -Goal) is det.
%
%   plunit runs Goal for Test, which it keeps in the option true/1. Newer versions add the name of
%   the variable that is compared.

test_comparison(Test, Goal) :-
    (   subsumes_term(cmp(_, _), Test),
        current_predicate(plunit:cmp_goal/2)
    ->  Test = cmp(_, Goal)
    ;   Goal = Test
    ).

%!  put_in_trie(+Trie:blob, +Key, +Value) is det.
%
%   As trie_update/3. If that replaces a compound term by one of the same size, it releases the atoms
%   of the new term and not those of the old, which corrupts the atom table.

put_in_trie(Trie, Key, Value) :-
    (   compound(Value)
    ->  trie_update(Trie, Key, 0)
    ;   true
    ),
    trie_update(Trie, Key, Value).
