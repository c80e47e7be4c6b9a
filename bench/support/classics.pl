:- module(sto_bench_classics,
          [ classic_times/4,            % ?Name, -Seconds, -Flag, -Sound
            flag_and_sound/6            % +Plain, +Sound, +Goal, -Seconds, -FlagRatio, -SoundRatio
          ]).
:- use_module('../../test/support/classics', [classic/1, load_classic/3]).
:- use_module(copies, [under_plain_flag/1]).
:- use_module(measure, [times_per_call/2]).

/** <module> Timing a plain and a sound copy of one program in this process
*/

%!  classic_times(?Name:atom, -Seconds:float, -Flag:float, -Sound:float) is nondet.
%
%   A classic takes Seconds unchecked, Flag times that under the flag, and Sound times that as a
%   sound file. All are warm.

classic_times(Name, Seconds, Flag, Sound) :-
    classic(Name),
    load_classic(Name, Plain, []),
    load_classic(Name, Checked, [sound(true)]),
    flag_and_sound(Plain, Checked, benchmark(false), Seconds, Flag, Sound).

%!  flag_and_sound(+Plain:atom, +Sound:atom, +Goal, -Seconds:float, -FlagRatio:float,
%!                 -SoundRatio:float) is det.
%
%   Likewise for Goal, which is defined in the modules Plain and Sound.

flag_and_sound(Plain, Sound, Goal, Base, FlagRatio, SoundRatio) :-
    \+ \+ Sound:Goal,                   % The first call makes the versions.
    times_per_call([Plain:Goal, under_plain_flag(Plain:Goal), Sound:Goal], [Base, Flag, Checked]),
    FlagRatio is Flag/Base,
    SoundRatio is Checked/Base.
