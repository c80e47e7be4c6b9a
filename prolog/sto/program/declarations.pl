:- module(sto_declaring,
          [ moding/1,                   % :Modes
            term_type/2,                % :Name, +Alternatives
            accept_cycles/1,            % :Predicates
            mode_entry/2,               % +Mode, -Entry
            mode_list/2,                % +Modes, -List
            argument_mode/3             % +Argument, -Direction, -Type
          ]).
:- reexport(declared, [declared_moding/2, declared_type/3, accepts_cycles/1]).
:- use_module(declared, [store_facts/1]).
:- autoload(library(apply), [maplist/3]).
:- autoload(library(error), [domain_error/2, instantiation_error/1, must_be/2, type_error/2]).
:- autoload(types, [ground_type/1]).
:- autoload(type_declaration, [check_type_declaration/2, check_type_size/1]).

/** <module> Declarations of modes, types and accepted cycles

This module checks the form of a declaration, and turns it into the facts that declared.pl keeps.
*/

:- meta_predicate
    moding(:),
    term_type(:, +),
    accept_cycles(:).

%!  moding(:Modes) is det.
%
%   Declares a mode, such as `app(+,+,-)` or `app(+list, +list, -list)`, or each mode of a list. A
%   predicate may have several. The predicate and the types may be defined later.
%
%   @error domain_error(argument_mode, Argument) unless each argument is `+`, `-`, `?`, `+Type`
%          or `-Type`.

moding(Modes) :- declare(moding(Modes)).

%!  term_type(:Name, +Alternatives:list) is det.
%
%   Declares a regular type: `term_type(tree(T), [void, tree(T, tree(T), tree(T))])`. The outer
%   symbol of an alternative is a constructor, and its arguments are types. The latest declaration
%   of a name in a module is the one that counts.

term_type(Name, Alternatives) :- declare(term_type(Name, Alternatives)).

%!  accept_cycles(:Predicates) is det.
%
%   The reports leave out the sites of Predicates, which make cyclic terms on purpose. Predicates
%   is Name/Arity or Name//Arity, or a list or conjunction of them.

accept_cycles(Predicates) :- declare(accept_cycles(Predicates)).

declare(Declaration) :-
    phrase(facts(Declaration), Facts),
    store_facts(Facts).

facts(moding(Modes)) -->
    { mode_list(Modes, List) },
    moding_facts(List).
facts(term_type(Qualified, Alternatives0)) -->
    { must_be(acyclic, Qualified-Alternatives0),
      copy_term_nat(Qualified-Alternatives0, Copy-Alternatives),
      unqualified(Copy, Module, Name),
      check_type_declaration(Name, Alternatives)
    },
    [sto_declarations:stored_type(Module, Name, Alternatives)].
facts(accept_cycles(Predicates)) -->
    { must_be(acyclic, Predicates) },
    acceptance_facts(Predicates).

moding_facts([]) --> [].
moding_facts([Module:Mode|Modes]) -->
    [sto_declarations:stored_moding(Module, Mode)],
    moding_facts(Modes).

acceptance_facts(Qualified) -->
    { unqualified(Qualified, Module, Predicates) },
    (   { Predicates == [] }
    ->  []
    ;   { Predicates = [First|Rest] ; Predicates = (First, Rest) }
    ->  acceptance_facts(Module:First),
        acceptance_facts(Module:Rest)
    ;   { indicator(Module:Predicates, Owner, Name, Arity) },
        [sto_declarations:stored_acceptance(Name, Arity, Owner)]
    ).

indicator(Module:Indicator, Owner, Name, Arity) :-
    (   Indicator = Qualified/Written
    ->  Hidden = 0
    ;   Indicator = Qualified//Written
    ->  Hidden = 2
    ;   type_error(predicate_indicator, Indicator)
    ),
    unqualified(Module:Qualified, Owner, Name),
    must_be(atom, Name),
    must_be(nonneg, Written),
    Arity is Written + Hidden.

unqualified(Qualified, Module, Plain) :-
    strip_module(Qualified, Module, Plain),
    (   var(Plain)
    ->  instantiation_error(Plain)
    ;   Plain = NoModule:_
    ->  must_be(atom, NoModule)
    ;   true
    ).

%!  mode_list(+Modes:pair, -List:list) is det.
%
%   Modes is Module:Mode or Module:ListOfModes. List has Module:Mode for each mode.
%   Raises the errors of moding/1.

mode_list(Qualified, List) :-
    must_be(acyclic, Qualified),
    unqualified(Qualified, Module, Modes),
    (   ( Modes == [] ; Modes = [_|_] )
    ->  must_be(list, Modes),
        maplist(checked_mode(Module), Modes, List)
    ;   checked_mode(Module, Modes, Mode),
        List = [Mode]
    ).

checked_mode(Context, Qualified, Module:Mode) :-
    unqualified(Context:Qualified, Module, Mode),
    must_be(callable, Mode),
    forall(( compound(Mode), arg(_, Mode, Argument) ), argument_mode(Argument, _, _)).

%!  argument_mode(+Argument, -Direction:atom, -Type) is det.
%
%   Argument is an argument of a mode, such as `+` or `-list`. Direction is `+`, `-` or `?`. Where
%   Argument names no type, Type is `ground`, or `any` for `?`.

argument_mode(Argument, Direction, Type) :-
    (   \+ ground(Argument)
    ->  instantiation_error(Argument)
    ;   argument_parts(Argument, Direction0, Type0)
    ->  must_be_type(Type0),
        Direction = Direction0,
        Type = Type0
    ;   domain_error(argument_mode, Argument)
    ).

argument_parts(+, +, ground).
argument_parts(-, -, ground).
argument_parts(?, ?, any).
argument_parts(+Type, +, Type).
argument_parts(-Type, -, Type).

must_be_type(Type) :-
    (   callable(Type)
    ->  check_type_size(Type)
    ;   type_error(term_type, Type)
    ).

%!  mode_entry(+Mode:pair, -Entry:callable) is det.
%
%   Entry, which has no module, stands for the calls that keep to Module:Mode. An input of a type
%   that is not ground becomes `?`.

mode_entry(Module:Mode, Entry) :-
    (   compound(Mode)
    ->  compound_name_arguments(Mode, Name, Arguments),
        maplist(entry_argument(Module), Arguments, Symbols),
        compound_name_arguments(Entry, Name, Symbols)
    ;   Entry = Mode
    ).

entry_argument(Module, Argument, Symbol) :-
    argument_mode(Argument, Direction, Type),
    (   Direction == (+),
        \+ is_ground(Type, Module)
    ->  Symbol = (?)
    ;   Symbol = Direction
    ).

is_ground(ground, _) :- !.
is_ground(Left/\Right, Module) :- !, once(( is_ground(Left, Module) ; is_ground(Right, Module) )).
is_ground(Type, Module) :- ground_type(Module:Type).

% The directives are expanded into their facts, and never run. qcompile/1 would save both a
% directive that ran and the facts that it made, and loading the .qlf file would then add those
% facts twice.

directive(moding(Modes), Module, moding(Module:Modes)).
directive(term_type(Name, Alternatives), Module, term_type(Module:Name, Alternatives)).
directive(accept_cycles(Predicates), Module, accept_cycles(Module:Predicates)).

:- multifile system:term_expansion/2.

system:term_expansion((:- Directive), Facts) :-
    nonvar(Directive),
    directive(Directive, Module, Declaration),
    \+ current_prolog_flag(xref, true),
    prolog_load_context(module, Module),
    predicate_property(Module:Directive, implementation_module(sto_declaring)),
    phrase(facts(Declaration), Facts).
