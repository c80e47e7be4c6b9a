:- module(sto_sound_guard,
          [ sound_call/3,               % +Policy, +Closure, +Extra
            sound_phrase/4              % +Policy, +Body, ?List, ?Rest
          ]).
:- use_module(entry, [enter/2]).
:- use_module(runtime, [without_flag/1]).
:- set_prolog_flag(generate_debug_info, false).

/** <module> What stored goals call

A directive, a clause of a hook, a delayed goal and the closure of a library predicate are made
sound by a call of one of these predicates. Such goals end up in `.qlf` files, so the names here
must stay.
*/

%!  sound_call(+Policy, +Closure:pair, +Extra:list) is nondet.
%!  sound_phrase(+Policy, +Body:pair, ?List, ?Rest) is nondet.
%
%   call/N of Module:Closure, or phrase/3 of Module:Body, on finite terms.

sound_call(Policy, Module:Closure, Extra) :-
    (   Extra == []
    ->  Goal = Closure
    ;   Goal =.. [call, Closure|Extra]
    ),
    enter(Policy, Module:Goal).

sound_phrase(Policy, Module:Body, List, Rest) :-
    enter(Policy, Module:phrase(Body, List, Rest)).

% What with_own_closures/4 puts in the place of a closure.
:- public back/2, back/3, back/4, back/5, back/6, back_to_grammar/4.

back(Policy, Goal) :- without_flag(enter(Policy, Goal)).
back(Policy, Closure, A) :- without_flag(sound_call(Policy, Closure, [A])).
back(Policy, Closure, A, B) :- without_flag(sound_call(Policy, Closure, [A, B])).
back(Policy, Closure, A, B, C) :- without_flag(sound_call(Policy, Closure, [A, B, C])).
back(Policy, Closure, A, B, C, D) :- without_flag(sound_call(Policy, Closure, [A, B, C, D])).

back_to_grammar(Policy, Body, List, Rest) :-
    without_flag(sound_phrase(Policy, Body, List, Rest)).
