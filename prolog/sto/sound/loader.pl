:- module(sto_sound_loader,
          [ sound_file/1,               % ?File
            sound_predicate/1           % ?PredicateIndicator
          ]).

/** <module> Loading a sound file
*/

%!  sound_file(?File:atom) is nondet.
%!  sound_predicate(?PredicateIndicator) is nondet.
%
%   Every call of the predicate, which is Module:Name/Arity, runs on finite terms.

:- dynamic sound_file/1, sound_predicate/1.
