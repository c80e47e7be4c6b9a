:- module(sto_sound_scope,
          [ source_heads/2,             % +Source, -Heads
            sound_heads/3,              % +Source, -Static, -Dynamic
            is_rewritten_as_read/2,     % +Head, +Home
            library_allowance/2,        % +Source, -Allowance
            distrusts/4,                % +Source, +Allowance, +Definition, -Reason
            note_reliance/2,            % +Source, +Heads
            may_outdate/1,              % +File
            outdated_by/2               % +File, -Sources
          ]).
:- use_module(library(apply), [exclude/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module(registry, [add_record/2, drop_records/2, file_record/2, version_of/2]).
:- use_module('../program/records').

/** <module> Which predicates a sound file makes sound, and whose clauses it trusts
*/

%!  source_heads(+Source:atom, -Heads:list(pair)) is det.
%
%   Module:Head for each predicate that Source defines, less those that tables, PlDoc and the rewrite
%   have added.

source_heads(Source, Heads) :-
    findall(Module:Head,
            ( source_file(Module:Head, Source),
              functor(Head, Name, _),
              \+ is_generated(Name),
              is_defined(Module:Head)
            ),
            Heads).

is_generated(Name) :-
    sub_atom(Name, 0, _, _, $),
    (   version_of(Name, _)
    ;   member(Prefix, ['$table', '$wrap$', '$autoload', '$pldoc', '$mode', '$pred_option', '$load_',
                        '$exported_op', '$included', '$init_goal']),
        sub_atom(Name, 0, _, _, Prefix)
    ),
    !.

% One that has lost its clauses in a reload may get others from another file.
is_defined(Head) :-
    (   predicate_attribute(Head, (dynamic), 1)
    ->  true
    ;   predicate_attribute(Head, number_of_clauses, Count),
        Count > 0
    ).

%!  sound_heads(+Source:atom, -Static:list(pair), -Dynamic:list(pair)) is det.
%
%   The predicates that have a clause or a declaration below the directive, and get wrappers.

sound_heads(Source, Static, Dynamic) :-
    file_record(Source, settings(Home, _, Above)),
    !,
    source_heads(Source, Heads),
    exclude(is_left_out(Home, Above), Heads, Sound),
    partition(is_dynamic, Sound, Dynamic, Static).

is_left_out(Home, Above, Head) :-
    (   is_rewritten_as_read(Head, Home)
    ->  true
    ;   \+ is_dynamic(Head),
        indicator_head(PI, Head),
        get_assoc(PI, Above, Count),
        predicate_attribute(Head, number_of_clauses, Count)
    ).

is_dynamic(Head) :-
    predicate_attribute(Head, (dynamic), 1).

%!  is_rewritten_as_read(+Head:pair, +Home:atom) is semidet.
%
%   A wrapper would change the clauses of other files too, or come too late, so each clause of this
%   predicate gets its checks as it is read.

is_rewritten_as_read(Module:Head, Home) :-
    (   predicate_attribute(Module:Head, (multifile), 1),
        \+ predicate_attribute(Module:Head, imported, _)
    ->  \+ ( Module == Home, is_dynamic(Module:Head), \+ is_expansion(Head) )
    ;   is_expansion(Head)
    ).

is_expansion(term_expansion(_, _)).
is_expansion(term_expansion(_, _, _, _)).
is_expansion(goal_expansion(_, _)).
is_expansion(goal_expansion(_, _, _, _)).

%!  library_allowance(+Source:atom, -Allowance) is det.
%
%   Allowance bounds the library code that one reading takes in, so that the time to load a file
%   stays in proportion to the file.

library_allowance(Source, allowance(Clauses, [])) :-
    (   source_file_property(Source, number_of_clauses(Own))
    ->  Clauses is 500 + Own
    ;   Clauses = 500
    ).

%!  distrusts(+Source:atom, +Allowance, +Definition, -Reason) is semidet.
%
%   The clauses of Definition may change without Source being reloaded, or are not worth reading.

distrusts(Source, Allowance, #definition{indicator:PI, kind:Kind, origin:Origin}, Reason) :-
    indicator_head(PI, Head),
    (   Kind = opaque(_)
    ->  fail
    ;   is_dynamic(Head)
    ->  Reason = dynamic(PI)
    ;   predicate_attribute(Head, (multifile), 1)
    ->  Reason = multifile(PI)
    ;   Origin == library
    ->  \+ is_allowed(Allowance, PI, Head),
        Reason = large_library(PI)
    ;   \+ ( source_file(Head, Source), is_defined(Head) ),
        Reason = other_file(PI)
    ).

% A constraint solver would be read whole, and to no gain: all its terms are shared.
is_allowed(Allowance, PI, Head) :-
    Allowance = allowance(Left, Allowed),
    (   memberchk(PI, Allowed)
    ->  true
    ;   Head = Module:_,
        \+ predicate_attribute(Module:attr_unify_hook(_, _), number_of_clauses, _),
        predicate_attribute(Head, number_of_clauses, Count),
        Count =< Left,
        Fewer is Left - Count,
        nb_setarg(1, Allowance, Fewer),
        nb_setarg(2, Allowance, [PI|Allowed])
    ).

%!  note_reliance(+Source:atom, +Heads:list(pair)) is det.
%!  may_outdate(+File:atom) is semidet.
%!  outdated_by(+File:atom, -Sources:list(atom)) is det.
%
%   Source was compiled with each Module:Head meaning what it does now. It is outdated once File has
%   redefined one, or has defined or exported what the autoloader would have supplied.

note_reliance(Source, Heads) :-
    drop_records(Source, relies(_, _)),
    forall(( member(Head, Heads), meaning(Head, Meaning), Meaning \= _-none, indicator_head(PI, Head) ),
           add_record(Source, relies(PI, Meaning))).

may_outdate(File) :-
    relied_name(File, _, _, _),
    !.

outdated_by(File, Sources) :-
    findall(Source,
            ( relied_name(File, Source, Module:Head, Meaning),
              current_module(Module),
              \+ meaning(Module:Head, Meaning)
            ),
            Found),
    sort(Found, Sources).

% A module's own predicate gives way only to another definition in that module.
relied_name(File, Source, Module:Head, Definer-Owner) :-
    source_file(Defining:Head, File),
    functor(Head, Name, Arity),
    file_record(Source, relies(Module:Name/Arity, Definer-Owner)),
    (   Definer == Module
    ->  Defining == Module
    ;   true
    ).

meaning(Module:Head, Definer-Owner) :-
    (   defining_module(Module:Head, Found)
    ->  Definer = Found,
        (   \+ predicate_attribute(Definer:Head, (multifile), 1),
            source_file(Definer:Head, File)
        ->  Owner = File
        ;   Owner = unowned
        )
    ;   Definer-Owner = none-none
    ).
