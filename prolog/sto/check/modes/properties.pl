:- module(sto_mode_properties,
          [ property_test/3,            % ?Property, -Reading, -Rules
            corollary_rules/2,          % ?Corollary, -Rules
            must_be_property/1          % @Property
          ]).
:- use_module(library(error), [domain_error/2, must_be/2]).

/** <module> The papers' properties, as rules for the checker

Each rule is a field of `Rules` in c_src/modes/mode.hpp, which says what it asks for.
*/

%!  property_test(?Property:atom, -Reading:atom, -Rules:list(atom)) is nondet.
%
%   Property holds if the program keeps to Rules, for one of the solutions. Reading says what
%   becomes of the types in a mode: they count (`typed`), they are dropped (`untyped`), or an input
%   of a type that is not ground is `?` (`entry`).
%
%   A condition on heads infers modes as the property does that it is used with.

property_test(well_moded, untyped, [ground_inputs, library_by_behaviour]).
property_test(heads_output_linear, untyped,
              [ground_inputs, heads_only, output_linear_heads, builtins_nsto]).
property_test(nicely_moded, untyped, [fresh_outputs]).
property_test(heads_input_linear, untyped,
              [fresh_outputs, heads_only, input_linear_heads, builtins_nsto]).
property_test(strictly_moded, untyped, [ground_inputs, linear_outputs, builtins_nsto]).
property_test(simply_moded, untyped, [fresh_outputs, variable_outputs]).
property_test(well_typed, typed, [typed_inputs]).
property_test(heads_input_safe, typed,
              [ typed_inputs, fresh_outputs, variable_outputs, heads_only, input_safe_heads,
                builtins_match
              ]).
property_test(unification_free, typed,          % Apt and Etalle, theorem 30
              [typed_inputs, fresh_outputs, variable_outputs, input_safe_heads, builtins_match]).
property_test(unification_free, entry,          % Corollary 32
              [ground_inputs, fresh_outputs, variable_outputs, input_safe_heads, builtins_match]).

%!  corollary_rules(?Corollary:atom, -Rules:list(atom)) is nondet.
%
%   The premises of corollaries 4.3, 5.10 and 6.3 of Apt and Pellegrini, in that order.

corollary_rules(well_moded, [ground_inputs, output_linear_heads, builtins_nsto]).
corollary_rules(nicely_moded, [fresh_outputs, input_linear_heads, builtins_nsto]).
corollary_rules(strictly_moded, [ground_inputs, linear_outputs, builtins_nsto]).

%!  must_be_property(@Property) is det.

must_be_property(Property) :-
    must_be(atom, Property),
    (   property_test(Property, _, _)
    ->  true
    ;   domain_error(mode_property, Property)
    ).
