:- module(sto_command_argument,
          [ argument_term/4             % +Text, +Module, -Term, -VariableNames
          ]).

/** <module> A term on the command line
*/

%!  argument_term(+Text, +Module:atom, -Term, -VariableNames:list) is det.
%
%   Text is one term in the syntax of Module, with or without a full stop.
%
%   @error syntax_error(What) if it is less or more, which term_string/3 lets pass.

argument_term(Text, Module, Term, Names) :-
    catch(term_string(Term, Text,
                      [module(Module), variable_names(Names), subterm_positions(Place)]),
          error(syntax_error(What), _),
          throw(error(syntax_error(What), _))),
    (   Term == end_of_file
    ->  throw(error(syntax_error(end_of_file), _))
    ;   arg(2, Place, End),
        sub_string(Text, End, _, 0, Rest),
        split_string(Rest, "", ". \t\r\n", [After]),
        After \== ""
    ->  throw(error(syntax_error(end_of_clause_expected), _))
    ;   true
    ).
