:- module(sto_bench_classics,
          [ classic_ratios/3,           % ?Name, -Flag, -Sound
            flag_and_sound/5            % +Plain, +Sound, +Goal, -FlagRatio, -SoundRatio
          ]).
:- use_module('../../test/support/classics', [classic/1, load_classic/3]).
:- use_module(copies, [under_plain_flag/1]).
:- use_module(measure, [times_per_call/2]).

/** <module> Timing a plain and a sound copy of one program in this process
*/

%!  classic_ratios(?Name:atom, -Flag:float, -Sound:float) is nondet.
%
%   The warm times of a classic under the flag and as a sound file, relative to unchecked.

classic_ratios(Name, Flag, Sound) :-
    classic(Name),
    load_classic(Name, Plain, []),
    load_classic(Name, Checked, [sound(true)]),
    flag_and_sound(Plain, Checked, benchmark(false), Flag, Sound).

%!  flag_and_sound(+Plain:atom, +Sound:atom, +Goal, -FlagRatio:float, -SoundRatio:float) is det.
%
%   Likewise for Goal, which is defined in the modules Plain and Sound.

flag_and_sound(Plain, Sound, Goal, FlagRatio, SoundRatio) :-
    \+ \+ Sound:Goal,                   % The first call makes the versions.
    times_per_call([Plain:Goal, under_plain_flag(Plain:Goal), Sound:Goal], [Base, Flag, Checked]),
    FlagRatio is Flag/Base,
    SoundRatio is Checked/Base.
