:- module(sto_chr_generated,
          [ chr_role/2,                 % +Head, -Role
            chr_source/2,               % +Module, -Source
            chr_module/1,               % -Module
            rule_heads/2,               % +Module, -Heads
            rule_constraint/2           % +PredicateIndicator, -Constraint
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../../base/compat', [predicate_attribute/3]).

/** <module> Which predicates the CHR compiler generated

A plain file may have been loaded before this library, so nothing marks its generated code. But the
compiler adds all of that code at the end of the file, and without information for the debugger.
*/

%!  chr_role(+Head:pair, -Role:atom) is semidet.
%
%   Head is Module:Goal, and the CHR compiler generated that predicate in Module. Role is one of:
%
%     | entry | Other code calls it: a constraint, attr_unify_hook/2, or the listing of the store. |
%     | rule  | It may hold guards and bodies, or lead to them. Only generated code calls it. |
%     | store | It only keeps the store. |

chr_role(Module:Goal, Role) :-
    last_place(Module, Source, Line),
    forall(member(Attribute, [(dynamic), (multifile), transparent, foreign]),
           predicate_attribute(Module:Goal, Attribute, 0)),
    \+ predicate_attribute(Module:Goal, imported, _),
    first_place(Module:Goal, Source, Own),
    functor(Goal, Name, Arity),
    atom(Name),
    (   occurrence_name(Name, _)
    ->  Role = rule
    ;   format(atom(First), "~w___~d__0", [Name, Arity]),
        current_predicate(Module:First/_)
    ->  Role = entry
    ;   Own == Line,
        predicate_attribute(Module:Goal, hide_childs, 1),
        named_role(Name, Role)
    ).

last_place(Module, Source, Line) :-
    '$c_current_predicate'(_, Module:'$chr_initialization'),
    \+ current_prolog_flag(protect_static_code, true),
    \+ module_property(Module, class(temporary)),
    first_place(Module:'$chr_initialization', Source, Line).

first_place(Head, Source, Line) :-
    predicate_attribute(Head, defined, 1),
    nth_clause(Head, 1, Ref),
    clause_property(Ref, source(Source)),
    clause_property(Ref, line_count(Line)).

% A name that is not known here is copied with checks, which is never wrong.
named_role(Name, Role) :-
    (   keeps_store(Name)
    ->  Role = store
    ;   sub_atom(Name, 0, _, _, $),
        Name \== '$enumerate_constraints'
    ->  Role = rule
    ;   Role = entry
    ).

keeps_store(attach_increment).
keeps_store(attribute_goals).
keeps_store(Name) :-
    member(Prefix, [attach_, detach_]),
    sub_atom(Name, 0, _, _, Prefix),
    sub_atom(Name, _, _, _, '___').
keeps_store(Name) :-
    member(Prefix, [ '$chr_', '$counter', '$delete_', '$dynamic_type_check', '$extend_history',
                     '$indexed_variables', '$insert_counter', '$insert_in_store_',
                     '$novel_production', '$via'
                   ]),
    sub_atom(Name, 0, _, _, Prefix).

% The code for each occurrence of leq/2 in the head of a rule is named leq___2__0, leq___2__1, ...
occurrence_name(Name, Constraint/Arity) :-
    sub_atom(Name, Before, _, After, '___'),
    sub_atom(Name, _, After, 0, Suffix),
    atomic_list_concat([First, Second|_], '__', Suffix),
    atom_number(First, Arity),
    atom_number(Second, _),
    !,
    sub_atom(Name, 0, Before, _, Constraint).

%!  rule_constraint(+PredicateIndicator, -Constraint) is det.
%
%   The generated predicate tries the rules for Constraint. Both are Module:Name/Arity.

rule_constraint(Module:Name/Arity, Module:Constraint) :-
    (   occurrence_name(Name, Found)
    ->  Constraint = Found
    ;   Constraint = Name/Arity
    ).

%!  chr_source(+Module:atom, -Source:atom) is semidet.
%!  chr_module(-Module:atom) is nondet.
%
%   Module has CHR rules, from Source. chr_module/1 leaves out the library, and so CHR's compiler.

chr_source(Module, Source) :-
    last_place(Module, Source, _).

chr_module(Module) :-
    current_module(chr),
    current_predicate('$chr_module', chr:Listed),
    call(chr:Listed),
    arg(1, Listed, Module),
    \+ module_property(Module, class(library)).

%!  rule_heads(+Module:atom, -Heads:list(pair)) is det.
%
%   Role-Goal for each generated predicate of Module that does more than keep the store.

rule_heads(Module, Heads) :-
    findall(Role-Goal,
            ( '$c_current_predicate'(_, Module:Goal),
              chr_role(Module:Goal, Role),
              Role \== store
            ),
            Heads).
