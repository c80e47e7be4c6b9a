:- module(sto_sound_slots,
          [ copy_name/3,                % +Own, +Arity, -Name
            claim_name/3,               % +NameAndArity, +Preferred, -Layer
            new_layer/1,                % -Layer
            layer_module/1,             % -Module
            is_layer/1,                 % +Module
            is_generated_source/1,      % +Source
            add_stub/3,                 % +Layer, +Head, +Body
            bind_slot/2,                % +Slot, +Layer
            unbind_slot/1,              % +Slot
            current_epoch/1,            % -Epoch
            add_home/3,                 % +Epoch, +Home, +Clauses
            add_lasting_clause/2,       % +Layer, +Clause
            has_compiled_arithmetic/1,  % +Ref
            home_predicate/2,           % +Copy, -PredicateIndicator
            end_epoch/0,
            add_generated_clause/1      % +Clause
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/compat', [add_source_clause/3, predicate_attribute/3]).
:- use_module('../base/default_flags', [with_default_flags/1]).
:- use_module('../base/goals', [indicator_head/2]).
:- use_module('../base/record').
:- use_module('../base/wrapping', [set_attribute/3]).
:- use_module(store,
              [count_in_store/2, store/2, stored/2, stored_count/2, take_entries/2, with_store/1]).

/** <module> Where generated code lives, and how it is swapped while it runs

A copy of app/3 is called app/3 too, so that profiles and backtraces show a name that the user
knows. Copies of one predicate stand in different _layers_, which are the modules 'sound#1',
'sound#2' and so on. In a layer, each name is used once, in one of two ways.

A _home_ is a static predicate with the generated clauses. It belongs to an _epoch_. When the epoch
ends, all its homes are reloaded at once, each with a single clause that forwards the call.

A _slot_ is a name that can be bound to a home, by importing it, and unbound again. Both steps are
atomic, no transaction affects them, and a call through a bound slot costs nothing. An unbound slot
inherits its _stub_ from the layer's base module.
*/

%   `copy` is Layer:Name/Arity, and `original` the predicate that it stands for. `forward` is the
%   clause for after the epoch. `is_det` tells whether the original is declared det/1.

:- record(home(copy:compound, original:compound, forward:callable, is_det:boolean)).

%!  copy_name(+Own:atom, +Arity:nonneg, -Name:atom) is det.
%
%   Name is Own, unless that would hide a built-in or a control construct from the layer.

copy_name(Own, Arity, Name) :-
    (   (   \+ atom(Own)
        ;   current_predicate(system:Own/Arity)
        ;   memberchk(Own, [:, :-, ?-, =>, ?=>, -->, '|', call, $, '[|]', '.'])
        )
    ->  format(atom(Name), "~w ", [Own])
    ;   Name = Own
    ).

%!  claim_name(+NameAndArity, +Preferred:atom, -Layer:atom) is det.
%
%   Name/Arity was free in Layer, and is now taken. Layer is Preferred if possible, since a last
%   call is quicker within one module.

claim_name(Name, Preferred, Layer) :-
    with_store(( (   Preferred \== none,
                     \+ stored(taken(Name, Preferred), _)
                 ->  Layer = Preferred
                 ;   next_free_layer(Name, Layer)
                 ),
                 store(taken(Name, Layer), true)
               )).

next_free_layer(Name, Layer) :-
    count_in_store(last_layer(Name), Number),
    layer(Number, Candidate),
    (   stored(taken(Name, Candidate), _)
    ->  next_free_layer(Name, Layer)
    ;   Layer = Candidate
    ).

layer(Number, Layer) :-
    (   stored(layer(Number), Known)
    ->  Layer = Known
    ;   new_layer(Layer),
        store(layer(Number), Layer)
    ).

%!  new_layer(-Layer:atom) is det.
%
%   Layer is empty. A saved state may hold layers of the process that made it.

new_layer(Layer) :-
    count_in_store(layers, Number),
    atom_concat('sound#', Number, Candidate),
    (   current_module(Candidate)
    ->  new_layer(Layer)
    ;   Layer = Candidate,
        stub_module(Layer, Stubs),
        set_module(Stubs:base(system)),
        set_module(Layer:base(Stubs)),
        set_module(Stubs:class(system)),
        set_module(Layer:class(system))
    ).

stub_module(Layer, Stubs) :-
    atom_concat(Layer, ' stubs', Stubs).

%!  layer_module(-Module:atom) is nondet.
%
%   Module is a layer or holds the stubs of one. current_module/1 does not list these.

layer_module(Module) :-
    stored_count(layers, Count),
    between(1, Count, Number),
    atom_concat('sound#', Number, Layer),
    ( Module = Layer ; stub_module(Layer, Module) ).

%!  is_layer(+Module:atom) is semidet.
%!  is_generated_source(+Source:atom) is semidet.
%
%   Module or Source holds only generated code. Source is the name of no file.

is_layer(Module) :-
    sub_atom(Module, 0, _, _, 'sound#').

is_generated_source(Source) :-
    atom(Source),
    sub_atom(Source, 0, _, _, '<sound code').

%!  add_stub(+Layer:atom, +Head:callable, +Body:callable) is det.
%!  add_generated_clause(+Clause:pair) is det.
%
%   These clauses are static, and last as long as the process.

add_stub(Layer, Head, Body) :-
    stub_module(Layer, Stubs),
    add_generated_clause(Stubs:(Head :- Body)).

add_generated_clause(Clause) :-
    Source = '<sound code>',
    untraced(add_source_clause(Clause, Source, Source:1)).

% The tracer shows neither such a predicate nor the built-ins that it calls, unless the user calls
% it.
:- meta_predicate untraced(0).

untraced(Goal) :-
    current_prolog_flag(generate_debug_info, Before),
    setup_call_cleanup(set_prolog_flag(generate_debug_info, false), once(Goal),
                       set_prolog_flag(generate_debug_info, Before)).

%!  bind_slot(+Slot, +Layer:atom) is det.
%!  unbind_slot(+Slot) is det.
%
%   Slot is Module:Name/Arity. It now runs the home of that name in Layer, or its stub again. The
%   caller holds the store.

% Each unbinding leaves a definition behind in the engine, so a slot that is bound already stays so.
bind_slot(Module:Name/Arity, Layer) :-
    functor(Head, Name, Arity),
    predicate_attribute(Module:Head, imported, Layer),
    !.
bind_slot(Slot, Layer) :-
    Slot = Module:Indicator,
    Layer:export(Indicator),
    unbind_slot(Slot),
    (   catch(Module:import(Layer:Indicator), error(permission_error(_, _, _), _), fail)
    ->  true
    ;   bind_slot(Slot, Layer)          % A call in another thread inherited the stub in between.
    ).

% A listener calls this with the user's flags, and `iso` forbids abolishing static code.
unbind_slot(Module:Name/Arity) :-
    with_default_flags(abolish(Module:Name, Arity)).

%!  current_epoch(-Epoch:nonneg) is det.
%
%   Versions ask for it as they run, so it is kept where reading is cheaper than in the store.

current_epoch(Epoch) :-
    get_flag('$sto_epoch', Epoch).

epoch_source(Epoch, Source) :-
    atomic_list_concat(['<sound code ', Epoch, >], Source).

%!  add_home(+Epoch:nonneg, +Home:home, +Clauses:list) is semidet.
%
%   Defines Home. Each of Clauses is clause(Clause, Place, Optimise), where Place is the File:Line
%   that a backtrace shows, or `none`, and Optimise is the value for that flag. Fails if Epoch has
%   ended.

add_home(Epoch, Home, Clauses) :-
    Home = #home{copy:Layer:Name/Arity},
    epoch_source(Epoch, Source),
    with_store(( current_epoch(Epoch),
                 store(home(Name, Arity, Layer), Home),
                 untraced(forall(member(Clause, Clauses), add_clause(Clause, Layer, Source))),
                 functor(Head, Name, Arity),
                 forall(home_attribute(Home, Clauses, Attribute, Value),
                        set_attribute(Layer:Head, Attribute, Value))
               )).

% A tracer that is started by an interrupt shows the versions that are running.
home_attribute(#home{is_det:true}, _, det, true).
home_attribute(#home{original:PI}, [clause(_, _:_, _)|_], hide_childs, false) :-
    indicator_head(PI, Original),
    predicate_attribute(Original, hide_childs, 0).

add_clause(clause(Clause, Place, Optimise), Layer, Source) :-
    (   Place == none
    ->  Shown = Source:1
    ;   Shown = Place
    ),
    (   Optimise == true,
        catch(setup_call_cleanup(set_prolog_flag(optimise, true),
                                 add_source_clause(Layer:Clause, Source, Shown),
                                 set_prolog_flag(optimise, false)),
              error(_, _), fail)        % An inlined goal may hold arithmetic that is an error.
    ->  true
    ;   add_source_clause(Layer:Clause, Source, Shown)
    ).

%!  add_lasting_clause(+Layer:atom, +Clause) is det.
%
%   Clause is as for add_home/3, but belongs to no epoch.

add_lasting_clause(Layer, Clause) :-
    untraced(add_clause(Clause, Layer, '<sound code>')).

%!  has_compiled_arithmetic(+Ref) is semidet.
%
%   The clause has arithmetic, and was compiled with the flag `optimise`.

has_compiled_arithmetic(Ref) :-
    has_compiled_arithmetic(Ref, 0).

has_compiled_arithmetic(Ref, Position) :-
    '$fetch_vm'(Ref, Position, Next, Instruction),
    (   Instruction == a_enter
    ->  true
    ;   has_compiled_arithmetic(Ref, Next)
    ).

%!  home_predicate(+Copy, -PredicateIndicator) is semidet.
%
%   Copy, which is Layer:Name/Arity, is a home of this epoch for that predicate.

home_predicate(Layer:Name/Arity, PI) :-
    stored(home(Name, Arity, Layer), #home{original:PI}).

%!  end_epoch is det.
%
%   Every home now forwards its calls. Frames that are running keep their clauses.

end_epoch :-
    with_store(( current_epoch(Epoch),
                 Next is Epoch + 1,
                 set_flag('$sto_epoch', Next),
                 take_entries(home(_, _, _), Homes),
                 epoch_source(Epoch, Source),
                 release_indexes,
                 note_indexes(Homes, Source),
                 reload(Homes, Source)
               )).

% The index of a reloaded predicate keeps the old clauses in memory until the engine collects
% clauses of that predicate once more. So the forwarding clauses are replaced an epoch later.
note_indexes(Homes, Source) :-
    (   member(_- #home{copy:Layer:_, forward:(Head :- _)}, Homes),
        predicate_attribute(Layer:Head, indexed, _)
    ->  store(indexed_homes, Source-Homes)
    ;   true
    ).

release_indexes :-
    (   take_entries(indexed_homes, [_-(Source-Homes)])
    ->  garbage_collect_clauses,
        findall(Key- #home{copy:Copy, forward:(Head :- true, Body)},
                member(Key- #home{copy:Copy, forward:(Head :- Body)}, Homes),
                Renewed),
        reload(Renewed, Source)
    ;   true
    ).

% The engine takes only the second load of a source for a reload, which is what replaces clauses
% safely while other threads run them.
reload([], _) :-
    !.
reload(Homes, Source) :-
    '$start_consult'(Source, 0),
    '$end_consult'(Source),
    findall(Layer:Clause,
            ( member(_- #home{copy:Layer:_, forward:Forward}, Homes),
              same_kind_of_rule(Layer, Forward, Clause)
            ),
            Clauses),
    setup_call_cleanup('$start_consult'(Source, 0),
                       forall(member(Each, Clauses), add_source_clause(Each, Source, Source:1)),
                       '$end_consult'(Source)).

same_kind_of_rule(Layer, (Head :- Body), Clause) :-
    (   predicate_attribute(Layer:Head, ssu, 1)
    ->  Clause = (Head => Body)
    ;   Clause = (Head :- Body)
    ).
