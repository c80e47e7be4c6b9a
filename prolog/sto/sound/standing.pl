:- module(sto_sound_standing,
          [ standing/2,                 % +Head, -Standing
            other_wrappers/2,           % +Head, -Names
            defining_file/2,            % +Head, -File
            change_unit/2,              % +Head, -Unit
            qualified_positions/2,      % +Head, -Positions
            is_own_module/1,            % +Module
            is_temporary/1,             % +Module
            is_loading/0
          ]).
:- use_module(library(lists), [delete/3, member/2]).
:- use_module('../base/compat', [predicate_attribute/3, predicate_wrappers/2]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module('../base/own_syntax', [is_pack_file/1]).
:- use_module('../builtins/table', [builtin_property/2]).
:- use_module('../program/definition', [meta_arguments/2]).
:- use_module(chr/generated, [chr_role/2]).
:- use_module(store, [stored/2, stored_count/2]).

/** <module> How far sound code can rely on a predicate
*/

%!  standing(+Head:pair, -Standing) is det.
%
%   Head is Module:Goal, where Module defines Goal. Standing is one of these:
%
%     | fixed           | Callers rely on its clauses. If they change, all versions are dropped. |
%     | builtin         | The table of built-ins has all that is known of it. |
%     | (dynamic)       | Its clauses may change with any goal. |
%     | changing(Why)   | Callers do not rely on its clauses, since it is `wrapped`, as a table is, or `unsettled`: it has changed too often. |
%     | chr(Role)       | The CHR compiler generated it. chr/copies.pl says how it runs. |
%     | large           | It is a static table of facts that is too large to copy for each pattern. |
%     | reloading       | Its file is being reloaded, so threads disagree on its clauses. |
%     | as_written(Why) | It cannot be copied, since it is `transparent`, `protected` or `looked_up`. |

standing(Module:Head, Standing) :-
    (   (   predicate_attribute(Module:Head, foreign, 1)
        ;   module_property(Module, class(system))
        ;   is_own_module(Module)
        )
    ->  Standing = builtin
    ;   cannot_be_copied(Module:Head, Why)
    ->  Standing = as_written(Why)
    ;   predicate_attribute(Module:Head, (dynamic), 1)
    ->  Standing = (dynamic)
    ;   chr_role(Module:Head, Role)
    ->  Standing = chr(Role)
    ;   defining_file(Module:Head, File),
        stored(reloading(File), _)
    ->  Standing = reloading
    ;   other_wrappers(Module:Head, [_|_])
    ->  Standing = changing(wrapped)
    ;   predicate_attribute(Module:Head, number_of_clauses, Count),
        Count > 1000,
        predicate_attribute(Module:Head, number_of_rules, 0)
    ->  Standing = large
    ;   change_unit(Module:Head, Unit),
        stored_count(changes(Unit), Changes),
        Changes >= 64
    ->  Standing = changing(unsettled)
    ;   Standing = fixed
    ).

cannot_be_copied(Head, transparent) :-
    meta_arguments(Head, transparent).
cannot_be_copied(Head, protected) :-
    current_prolog_flag(protect_static_code, true),
    predicate_attribute(Head, (dynamic), 0).
cannot_be_copied(Head, looked_up) :-
    indicator_head(_:Indicator, Head),
    (   stored(looked_up(Indicator), _)
    ->  true
    ;   Head = Module:_,
        module_property(Module, class(library)),
        builtin_property(Head, is_looked_up)
    ).

%!  other_wrappers(+Head:pair, -Names:list(atom)) is det.
%
%   The wrappers of the predicate, other than the one that makes it sound.

other_wrappers(Head, Names) :-
    predicate_wrappers(Head, All),
    delete(All, sto, Names).

%!  defining_file(+Head:pair, -Source:atom) is semidet.
%
%   The source that the predicate's first clause was loaded from.

defining_file(Head, Source) :-
    nth_clause(Head, 1, Ref),
    clause_property(Ref, source(Source)).

%!  change_unit(+Head:pair, -Unit) is det.
%
%   Changes are counted for Unit: the file of the predicate, if it has just one, or else itself.

change_unit(Head, Unit) :-
    (   predicate_attribute(Head, (multifile), 0),
        defining_file(Head, File)
    ->  Unit = File
    ;   indicator_head(Unit, Head)
    ).

%!  qualified_positions(+Head:pair, -Positions:list(positive_integer)) is det.
%
%   The arguments that the engine qualifies with the caller's module.

qualified_positions(Head, Positions) :-
    (   meta_arguments(Head, meta(Declared))
    ->  findall(Position, member(Position-_, Declared), Positions)
    ;   Positions = []
    ).

%!  is_own_module(+Module:atom) is semidet.
%!  is_temporary(+Module:atom) is semidet.
%
%   Module is a part of this library, or may be destroyed, so that no lasting code may name it.

is_own_module(Module) :-
    (   Module == sto
    ->  true
    ;   sub_atom(Module, 0, _, _, sto_),
        module_property(Module, file(File)),
        is_pack_file(File)
    ).

is_temporary(Module) :-
    module_property(Module, class(temporary)).

%!  is_loading is semidet.
%
%   This thread is reading a source file.

is_loading :-
    \+ \+ system:'$load_input'(_, _).
