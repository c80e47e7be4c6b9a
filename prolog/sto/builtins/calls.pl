:- module(sto_builtins_calls,
          [ lacks_options/2,            % @Options, +Names
            hook_model/2,               % ?Term, -Model
            format_model/3,             % @Format, ?Arguments, -Model
            sink_model/2,               % ?Sink, -Model
            written_sink_model/3        % @Written, ?Sink, -Model
          ]).

/** <module> What the written arguments of a call tell: option lists, format texts and sinks
*/

%!  lacks_options(@Options, +Names:list(atom)) is semidet.
%
%   No instance of Options has an option with one of Names.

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

%!  format_model(@Format, ?Arguments, -Model:callable) is semidet.
%
%   Model is what format/2 does to Arguments. Fails unless Format is text that runs no goal.

format_model(Format, Arguments, Model) :-
    ground(Format),
    catch(text_to_string(Format, String), error(_, _), fail),
    string_chars(String, Chars),
    directives(Chars, true, Arguments, Model).

directives([], Model, _, Model).
directives([Char|Chars], Model0, Arguments, Model) :-
    (   Char == (~)
    ->  directive(Chars, Directive, Rest),
        (   sub_atom('acdDeEfFgGhHiIknNqrRstw|+~', _, _, _, Directive)
        ->  Model1 = Model0
        ;   sub_atom(pW, _, _, _, Directive)
        ->  hook_model(Arguments, Model1)
        ),
        directives(Rest, Model1, Arguments, Model)
    ;   directives(Chars, Model0, Arguments, Model)
    ).

directive(['`', _|Chars], Directive, Rest) :-
    !,
    directive(Chars, Directive, Rest).
directive([Char|Chars], Directive, Rest) :-
    (   sub_atom('0123456789*:', _, _, _, Char)
    ->  directive(Chars, Directive, Rest)
    ;   Directive = Char,
        Rest = Chars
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
%   As sink_model/2, for a Sink that is an instance of Written.

written_sink_model(Written, Sink, Model) :-
    (   nonvar(Written),
        \+ functor(Written, _, 2, _)
    ->  Model = ground(Sink)
    ;   sink_model(Sink, Model)
    ).
