% Takes the place of library(sto) while stored terms are compiled, so that they go into the .qlf file
% exactly as they are. Each directive is stored whether or not it does anything here.

:- module(sto, [sound_unification/1]).

sound_unification(_) :- style_check(-singleton).    % Stored terms name variables that were anonymous.

sto_sound_loader:run_directive(_, _).
sto_sound_guard:sound_call(_, _, _).
sto_sound_expansion:unindexed(_) :- set_prolog_flag(optimise_unify, false).
