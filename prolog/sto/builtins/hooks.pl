:- module(sto_builtins_hooks,
          [ user_hook_model/2           % +Hook, -Model
          ]).

/** <module> The hooks of the user's that built-ins call

A built-in such as nb_getval/2 may call a hook, but few programs define one. So the call is part of
the model only while some module of the user's has code for the hook.
*/

%!  user_hook_model(+Hook, -Model:callable) is semidet.
%
%   Model runs the user's code for Hook. Fails if there is none. Hook is Module:Goal, whose variables
%   stand for any linear terms, or `quasi_quotations` for the parsers that reading a term may call.

user_hook_model(quasi_quotations, \+ unknown([])) :-
    module_property(quasi_quotations, file(_)),
    module_property(Module, class(user)),
    current_predicate(Module:Name/4),
    functor(Parser, Name, 4),
    \+ predicate_property(Module:Parser, imported_from(_)),
    predicate_property(Module:Parser, quasi_quotation_syntax),
    !.
user_hook_model(Module:Goal, \+ (linear(New), bind(Arguments, New), call(Module:Goal))) :-
    functor(Goal, Name, Arity),
    current_predicate(Module:Name/Arity),
    \+ \+ catch(has_user_rule(Module:Goal), error(permission_error(_, _, _), _), true),
    term_variables(Goal, Arguments).

has_user_rule(Hook) :-
    clause(Hook, Body, Ref),
    Body \== true,
    clause_property(Ref, module(Module)),
    module_property(Module, class(user)),
    \+ is_boot_clause(Ref),
    \+ creates_constraint_store(Body).

% The engine's boot files compile a rule of file_search_path/2 in the module `user`.
is_boot_clause(Ref) :-
    clause_property(Ref, file(File)),
    current_prolog_flag(home, Home),
    atom_concat(Home, '/boot/init.pl', File).

% The CHR compiler adds this rule to the user's file. It only gives global variables empty values.
creates_constraint_store(Body) :-
    strip_module(Body, _, Plain),
    subsumes_term(('$chr_prolog_global_variable'(_), '$chr_initialization'), Plain).
