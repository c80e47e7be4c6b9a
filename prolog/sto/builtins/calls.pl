:- module(sto_builtins_calls,
          [ lacks_options/2,            % @Options, +Names
            hook_model/2,               % ?Term, -Model
            format_model/4,             % @Format, @Written, ?Arguments, -Model
            sink_model/2,               % ?Sink, -Model
            written_sink_model/3        % @Written, ?Sink, -Model
          ]).

/** <module> What the written arguments of a call tell: option lists, format texts and sinks
*/

%!  lacks_options(@Options, +Names:list(atom)) is semidet.
%
%   However its variables are bound, Options has no option with one of Names.

lacks_options(Options, Names) :-
    is_list(Options),
    \+ may_have_option(Options, Names).

may_have_option([Option|Options], Names) :-
    (   option_name(Option, Name),
        \+ memberchk(Name, Names)
    ->  may_have_option(Options, Names)
    ;   true
    ).

option_name(Option, Name) :-
    nonvar(Option),
    (   Option = (Name = _)
    ->  atom(Name)
    ;   functor(Option, Name, _, _)
    ).

%!  hook_model(?Term, -Model:callable) is det.
%
%   Model passes Term to a hook whose clauses are unknown, and undoes the bindings.

hook_model(Term, \+ (any(Head), Term = Head)).

%!  format_model(@Format, @Written, ?Arguments, -Model:callable) is semidet.
%
%   Model is what format/2 does to Arguments, which the call writes as Written. Fails unless Format
%   is text that runs no goal. `~@` runs a goal, and so does `~W` with the option `portray_goal`.

format_model(Format, Written, Arguments, Model) :-
    ground(Format),
    catch(text_to_string(Format, String), error(_, _), fail),
    string_chars(String, Chars),
    consumers(Chars, Consumers),
    runs_no_portray_goal(Consumers, Written),
    (   ( memberchk(p, Consumers) ; memberchk(options, Consumers) )
    ->  hook_model(Arguments, Model)
    ;   Model = true
    ).

% Consumers has an element for each argument that the text takes: its directive, or `options`.
consumers([], []).
consumers([Char|Chars], Consumers) :-
    (   Char == (~)
    ->  directive(Chars, Consumers)
    ;   consumers(Chars, Consumers)
    ).

directive([Char|Chars], Consumers) :-
    (   Char == '`'
    ->  Chars = [_|Rest],
        directive(Rest, Consumers)
    ;   sub_atom('0123456789:', _, _, _, Char)
    ->  directive(Chars, Consumers)
    ;   Char == (*)
    ->  Consumers = [*|More],
        directive(Chars, More)
    ;   Char == 'W'
    ->  Consumers = [w, options|More],
        consumers(Chars, More)
    ;   sub_atom(acdDeEfFgGhHiIkpqrRsw, _, _, _, Char)
    ->  Consumers = [Char|More],
        consumers(Chars, More)
    ;   sub_atom('nNt|+~', _, _, _, Char),
        consumers(Chars, Consumers)
    ).

runs_no_portray_goal(Consumers, Written) :-
    (   memberchk(options, Consumers)
    ->  nonvar(Written),
        Written = [Argument|Arguments],
        Consumers = [Consumer|More],
        (   Consumer == options
        ->  lacks_options(Argument, [portray_goal])
        ;   true
        ),
        runs_no_portray_goal(More, Arguments)
    ;   true
    ).

%!  sink_model(?Sink, -Model:callable) is det.
%
%   Model writes to Sink: a stream, or a term such as atom(A) or codes(Codes, Tail).

sink_model(Sink,
           ( nonvar(Sink),
             ( ground(Sink)
             ; (bind(Sink, codes(List, Tail)) ; bind(Sink, chars(List, Tail))),
               whole(Tail, New),
               List = New
             )
           )).

%!  written_sink_model(@Written, ?Sink, -Model:callable) is det.
%
%   As sink_model/2, for a Sink that the call writes as Written.

written_sink_model(Written, Sink, Model) :-
    (   nonvar(Written),
        \+ functor(Written, _, 2, _)
    ->  Model = ground(Sink)
    ;   sink_model(Sink, Model)
    ).
