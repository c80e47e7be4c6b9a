:- module(sto_builtins_hooks,
          [ user_hook_model/2           % +Hook, -Model
          ]).
:- use_module('../base/compat', [predicate_attribute/3]).
:- use_module('../base/own_syntax', [is_pack_file/1]).

/** <module> The hooks of the user's that built-ins call

A built-in such as nb_getval/2 may call a hook, but few programs define one. So the call is part of
the model only while the user's code has a clause for the hook.
*/

%!  user_hook_model(+Hook, -Model:callable) is semidet.
%
%   Model runs the user's code for Hook. Fails if there is none. Hook is one of:
%
%     - Module:Goal
%       The variables of Goal stand for linear terms, so only a rule can close a cycle.
%     - file_search
%       The hooks that resolve a file specification such as library(lists).
%     - attribute_goals, exceptions, quasi_quotations
%       The hooks that describe an attribute, rewrite an exception or parse a quotation. These get
%       arbitrary terms, and count as unknown goals.

user_hook_model(Module:Goal, Model) =>
    has_user_rule(Module:Goal),
    hook_call(Module:Goal, Model).
user_hook_model(file_search, Model) =>
    once(( has_user_rule(user:file_search_path(_, _)) ; has_user_rule(user:library_directory(_)) )),
    hook_call(user:file_search_path(_, _), Model).
user_hook_model(Name, Model) =>
    once(( hook_predicate(Name, Hook), user_clause(Hook, _) )),
    Model = (\+ unknown([])).

hook_call(Hook, \+ (linear(New), bind(Arguments, New), call(Hook))) :-
    term_variables(Hook, Arguments).

hook_predicate(attribute_goals, Module:attribute_goals(_, _, _)) :-
    current_predicate(Module:attribute_goals/3).
hook_predicate(exceptions, user:prolog_exception_hook(_, _, _, _)).
hook_predicate(exceptions, prolog:prolog_exception_hook(_, _, _, _, _)).
hook_predicate(quasi_quotations, Module:Parser) :-
    module_property(quasi_quotations, file(_)),
    module_property(Module, class(Class)),
    \+ memberchk(Class, [system, library]),
    \+ ( module_property(Module, file(File)), is_pack_file(File) ),
    current_predicate(Module:Name/4),
    functor(Parser, Name, 4),
    predicate_attribute(Module:Parser, quasi_quotation_syntax, 1).

has_user_rule(Hook) :-
    \+ \+ ( user_clause(Hook, Body),
            Body \== true,
            \+ creates_constraint_store(Body)
          ).

% Body stays unbound if the flag protect_static_code hides the clauses.
user_clause(Module:Head, Body) :-
    functor(Head, Name, Arity),
    current_predicate(Module:Name/Arity),
    catch(( clause(Module:Head, Body, Ref),
            \+ ( clause_property(Ref, file(File)), is_shipped_file(File) )
          ),
          error(permission_error(_, _, _), _),
          \+ ( predicate_property(Module:Head, file(File)), is_shipped_file(File) )).

% source_file/1 leaves out the files that SWI-Prolog was booted from.
is_shipped_file(File) :-
    current_prolog_flag(home, Home),
    (   sub_atom(File, 0, _, _, Home)
    ;   is_pack_file(File)
    ;   \+ source_file(File),
        sub_atom(File, _, _, _, '/boot/')
    ),
    !.

% The CHR compiler adds this rule to the user's file. The rule only gives global variables empty
% values.
creates_constraint_store(Body) :-
    strip_module(Body, _, Plain),
    subsumes_term(('$chr_prolog_global_variable'(_), '$chr_initialization'), Plain).
