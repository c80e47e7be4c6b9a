:- module(sto_location_spans,
          [ term_span/4,                % +Term, +Positions, +Offset, -Span
            rule_parts/3,               % +Span, -Head, -Goals
            goal_spans/3                % +Span, -Goals, ?Tail
          ]).
:- use_module(library(apply), [foldl/4, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3]).
:- use_module('../../base/control', [control_construct/2]).
:- use_module('../../base/record').

/** <module> A term as read, with the extent of each part

A _span_ is a subterm of the source with its offsets, which leave out enclosing parentheses. Its
kind is one of these:

  | var(Variable)             | A variable. |
  | atomic(Constant)          | A constant. |
  | compound(Name, Spans)     | A compound, which may be a list, braces or a dict. |
  | dot(Dict, Key, Variable)  | Functional notation, which expansion replaces by a variable. |
  | implied(Name, Spans)      | A goal that expansion makes of the text. |
  | state                     | A list argument that a grammar rule hides. |
*/

:- record(span(from:nonneg, to:nonneg, kind:callable)).

%!  term_span(+Term, +Positions, +Offset:integer, -Span:span) is det.
%
%   Positions are the subterm positions of Term, counted from Offset.

term_span(Term, parentheses_term_position(_, _, Inner), Offset, Span) =>
    term_span(Term, Inner, Offset, Span).
term_span(Term, Positions, Offset, Span) =>
    arg(1, Positions, Start),           % Every form of position starts with the two offsets.
    arg(2, Positions, End),
    From is Offset + Start,
    To is Offset + End,
    Span = #span{from:From, to:To, kind:Kind},
    (   compound(Term),
        compound_kind(Positions, Term, Offset, Found)
    ->  Kind = Found
    ;   uniform_span(From, To, Term, Span)
    ).

compound_kind(term_position(_, _, _, _, Places), Term, Offset, Kind) :-
    compound_name_arguments(Term, Name, Arguments),
    maplist(argument_span(Offset), Arguments, Places, Spans),
    (   Name == '.',
        Spans = [Dict, Key]
    ->  Kind = dot(Dict, Key, _)
    ;   Kind = compound(Name, Spans)
    ).
compound_kind(brace_term_position(_, _, Place), {Inner}, Offset, compound({}, [Span])) :-
    term_span(Inner, Place, Offset, Span).
compound_kind(list_position(_, End, Places, TailPlace), List, Offset, Kind) :-
    To is Offset + End,
    list_span(Places, TailPlace, List, Offset, To, #span{kind:Kind}).
compound_kind(dict_position(_, _, TagFrom, TagTo, Places), Dict, Offset, compound(Name, Spans)) :-
    compound_name_arguments(Dict, Name, [Tag|Entries]),
    term_span(Tag, TagFrom-TagTo, Offset, TagSpan),
    entry_spans(Entries, Places, Offset, EntrySpans),
    Spans = [TagSpan|EntrySpans].

argument_span(Offset, Term, Place, Span) :-
    term_span(Term, Place, Offset, Span).

list_span([], TailPlace, Tail, Offset, To, Span) :-
    (   TailPlace == none
    ->  From is To - 1,
        Span = #span{from:From, to:To, kind:atomic([])}
    ;   term_span(Tail, TailPlace, Offset, Span)
    ).
list_span([Place|Places], TailPlace, [Element|Tail], Offset, To,
          #span{from:From, to:To, kind:compound('[|]', [First, Rest])}) :-
    term_span(Element, Place, Offset, First),
    First = #span{from:From},
    list_span(Places, TailPlace, Tail, Offset, To, Rest).

entry_spans([], _, _, []).
entry_spans([Value, Key|Entries], Places, Offset, [ValueSpan, KeySpan|Spans]) :-
    memberchk(key_value_position(_, _, _, _, Key, KeyPlace, ValuePlace), Places),
    term_span(Value, ValuePlace, Offset, ValueSpan),
    term_span(Key, KeyPlace, Offset, KeySpan),
    entry_spans(Entries, Places, Offset, Spans).

% Every part has the same extent, as in a string that was read as a list.
uniform_span(From, To, Term, #span{from:From, to:To, kind:Kind}) :-
    (   var(Term)
    ->  Kind = var(Term)
    ;   atomic(Term)
    ->  Kind = atomic(Term)
    ;   compound_name_arguments(Term, Name, Arguments),
        Kind = compound(Name, Spans),
        maplist(uniform_span(From, To), Arguments, Spans)
    ).

%!  rule_parts(+Span:span, -Head:span, -Goals:list(span)) is det.
%
%   The head and the simple goals, in order, of the clause that Span stands for.

rule_parts(#span{kind:compound(:, [_, Rule])}, Head, Goals) =>
    rule_parts(Rule, Head, Goals).
rule_parts(#span{kind:compound(Neck, [Left, Body])}, Head, Goals),
        memberchk(Neck, [:-, =>]) =>
    head_and_more(Left, Head, More),
    evaluations(Head, Goals, Guard),
    foldl(goal_spans, More, Guard, Rest),
    goal_spans(Body, Rest, []).
rule_parts(#span{kind:compound(Neck, [Left, Body])}, Head, Goals),
        memberchk(Neck, [-->, ==>]) =>
    head_and_more(Left, NonTerminal, More),
    extended(NonTerminal, Head),
    (   Neck == (-->)
    ->  foldl(grammar_spans, [Body|More], Goals, [])
    ;   foldl(goal_spans, More, Goals, Rest),
        grammar_spans(Body, Rest, [])
    ).
rule_parts(Fact, Head, Goals) =>
    Head = Fact,
    evaluations(Fact, Goals, []).

head_and_more(#span{kind:compound(',', [Left, Right])}, Head, More) =>
    More = [Right],
    head_and_more(Left, Head, _).
head_and_more(#span{kind:compound(:, [_, Inner])}, Head, More) =>
    head_and_more(Inner, Head, More).
head_and_more(Span, Head, More) =>
    Head = Span,
    More = [].

%!  goal_spans(+Body:span, -Goals:list(span), ?Tail:list) is det.
%
%   Goals, up to Tail, are the goals inside the control constructs of Body, in order.

goal_spans(Span, Goals, Tail) :-
    (   control_parts(Span, Parts)
    ->  foldl(goal_spans, Parts, Goals, Tail)
    ;   evaluations(Span, Goals, [Span|Tail])
    ).

control_parts(#span{kind:compound(Name, Spans)}, Parts) :-
    compound_name_arguments(Goal, Name, Spans),
    (   Goal = _:Inner
    ->  Parts = [Inner]
    ;   control_construct(Goal, Parts)
    ).

% Expansion puts a call of ./3 before a goal, for each functional notation on dicts in that goal.
evaluations(Span, Goals, Tail), Span = #span{kind:dot(Dict, Key, Value)} =>
    in_place_of(Span, var(Value), Result),
    in_place_of(Span, implied('.', [Dict, Key, Result]), Call),
    foldl(evaluations, [Dict, Key], Goals, [Call|Tail]).
evaluations(#span{kind:compound(_, Spans)}, Goals, Tail) =>
    foldl(evaluations, Spans, Goals, Tail).
evaluations(_, Goals, Tail) =>
    Goals = Tail.

% The goals that dcg_translate_rule/2 makes of a grammar body.
grammar_spans(Span, Goals, Tail), control_parts(Span, Parts) =>
    (   Span = #span{kind:compound(\+, _)}
    ->  passing_on(Span, Rest, Tail)
    ;   Rest = Tail
    ),
    foldl(grammar_spans, Parts, Goals, Rest).
grammar_spans(Span, Goals, Tail), Span = #span{kind:compound({}, [Body])} =>
    goal_spans(Body, Goals, Rest),
    passing_on(Span, Rest, Tail).
grammar_spans(Span, Goals, Tail), Span = #span{kind:atomic(!)} =>
    Goals = [Span|Rest],
    passing_on(Span, Rest, Tail).
grammar_spans(Span, Goals, Tail), terminals(Span, Open) =>
    in_place_of(Span, state, State),
    in_place_of(Span, implied(=, [State, Open]), Goal),
    evaluations(Span, Goals, [Goal|Tail]).
grammar_spans(Span, Goals, Tail) =>
    extended(Span, Goal),
    evaluations(Span, Goals, [Goal|Tail]).

% A part that reads no terminal is followed by a unification of its two states.
passing_on(Span, [Goal|Tail], Tail) :-
    in_place_of(Span, state, State),
    in_place_of(Span, implied(=, [State, State]), Goal).

% Open is the list of terminals with a state in place of its end.
terminals(#span{from:From, to:To, kind:Kind}, Open) :-
    (   Kind == atomic([])
    ->  Open = #span{from:From, to:To, kind:state}
    ;   Kind = atomic(String),
        string(String)
    ->  string_codes(String, Codes),
        uniform_span(From, To, Codes, List),
        terminals(List, Open)
    ;   Kind = compound('[|]', [First, Rest]),
        Open = #span{from:From, to:To, kind:compound('[|]', [First, OpenRest])},
        terminals(Rest, OpenRest)
    ).

% Goal is the non-terminal Span with its two states.
extended(Span, Goal) :-
    Span = #span{kind:Kind},
    (   Kind = compound(Name, Written) -> true
    ;   Kind = atomic(Name) -> Written = []
    ;   Name = phrase,
        Written = [Span]
    ),
    in_place_of(Span, state, State),
    append(Written, [State, State], Spans),
    in_place_of(Span, implied(Name, Spans), Goal).

in_place_of(#span{from:From, to:To}, Kind, #span{from:From, to:To, kind:Kind}).
