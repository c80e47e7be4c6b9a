:- module(sto_sound_files,
          [ sound_file/1,               % ?Source
            sound_predicate/1           % +PredicateIndicator
          ]).

/** <module> Which of the loaded code is sound already

The checks report nothing inside such code. sound/ supplies the clauses, once it is loaded.
*/

%!  sound_file(?Source:atom) is nondet.
%!  sound_predicate(+PredicateIndicator) is semidet.
%
%   Every call of the static predicate Module:Name/Arity runs on finite terms.

:- multifile sound_file/1, sound_predicate/1.
