:- module(sto_fix_pieces,
          [ renamings//5,               % +Spans, +In, +Taken0, -Taken, -Checks
            new_name/5,                 % +Stem, +In, -New, +Taken0, -Taken
            joined/3,                   % +Goals, +Separator, -Conjunction
            occurs_first_here/2,        % +Span, +In
            is_new_in/3,                % +Span, +Goal, +In
            trimmed/4,                  % +Text, +From, +To, -Piece
            as_one_goal//3,             % +Extent, +In, +Edits
            is_control_operator/1,      % +Name
            sub_span/3,                 % +Span, -Parent, -Found
            occurrence/3                % +Variable, +Term, -Path
          ]).
:- reexport('../../base/record').
:- use_module(library(lists), [member/2]).
:- use_module('../../base/control', [control_construct/2]).
:- use_module(layout, [functor_extent/4, spaced/4, text_between/4]).

/** <module> What all edits need: new variables, and room for a second goal

The grammar rules here and in edits.pl describe lists of edits.
*/

%   The clause that is edited: the text of its file, the span of the whole rule, and its reference.

:- record(in(text:string, rule:span, ref:blob)).

%!  renamings(+Spans:list, +In, +Taken0:list, -Taken:list, -Checks:list(string))// is det.
%
%   Gives each variable of Spans a new name. Checks has the goals that unify the new with the old.

renamings([], _, Taken, Taken, []) --> [].
renamings([span(From, To, _)|Spans], In, Taken0, Taken, [Check|Checks]) -->
    { In = #in{text:Text},
      text_between(Text, From, To, Old),
      new_name(Old, In, New, Taken0, Taken1),
      format(string(Check), "unify_with_occurs_check(~w, ~w)", [Old, New])
    },
    [edit(From, To, New)],
    renamings(Spans, In, Taken1, Taken, Checks).

%!  new_name(+Stem:string, +In, -New:string, +Taken0:list, -Taken:list) is det.
%
%   New is Stem with a number, and stands nowhere in the clause. Taken has the names given so far.

new_name(Old, #in{text:Text, rule:span(From, To, _)}, New, Taken, [From-New|Taken]) :-
    text_between(Text, From, To, Clause),
    (   sub_string(Old, _, 1, 0, Last),
        char_type(Last, digit)
    ->  string_concat(Old, "_", Stem)
    ;   Stem = Old
    ),
    between(1, inf, Number),
    string_concat(Stem, Number, New),
    \+ sub_string(Clause, _, _, _, New),
    \+ memberchk(From-New, Taken),
    !.

%!  joined(+Goals:list(string), +Separator:string, -Conjunction:atom) is det.

joined(Goals, Separator, Text) :-
    string_concat(",", Separator, Between),
    atomic_list_concat(Goals, Between, Text).

%!  occurs_first_here(+Span, +In) is semidet.
%
%   Span is a variable that the clause has not named before.

occurs_first_here(span(From, To, var(_)), #in{text:Text, rule:Rule}) :-
    text_between(Text, From, To, Name),
    \+ ( Name \== "_",
         sub_span(Rule, _, span(Start, End, var(_))),
         Start < From,
         text_between(Text, Start, End, Name)
       ).

%!  is_new_in(+Span, +Goal:span, +In) is semidet.
%
%   Span is a variable that the clause has not named before, and that Goal names only once.

is_new_in(Variable, Goal, In) :-
    occurs_first_here(Variable, In),
    In = #in{text:Text},
    Variable = span(From, To, _),
    text_between(Text, From, To, Name),
    \+ ( Name \== "_",
         sub_span(Goal, _, span(Start, End, var(_))),
         Start > From,
         text_between(Text, Start, End, Name)
       ).

%!  trimmed(+Text:string, +From:integer, +To:integer, -Piece:string) is det.

trimmed(Text, From, To, Trimmed) :-
    text_between(Text, From, To, Piece),
    split_string(Piece, "", " \t", [Trimmed]).

%!  as_one_goal(+Extent:pair, +In, +Edits:list)// is det.
%
%   Edits make a conjunction of the goal at From-To. As an argument, that gets parentheses.

as_one_goal(From-To, #in{text:Text, rule:Rule}, Edits) -->
    (   { findall(Parent, sub_span(Rule, Parent, span(From, To, _)), [Outer|_]),
          takes_conjunction(Text, Outer)
        }
    ->  Edits
    ;   { spaced(Text, From, "(", Opening) },
        [edit(From, From, Opening)],
        Edits,
        [edit(To, To, ")")]
    ).

takes_conjunction(Text, span(From, _, compound({}, [_]))) =>
    sub_string(Text, From, 1, _, "{"),
    \+ sub_string(Text, From, 2, _, "{}").
takes_conjunction(Text, Span), Span = span(_, _, compound(Name, [_, _])) =>
    once(( is_control_operator(Name) ; memberchk(Name, [:-, =>, -->]) )),
    \+ functor_extent(Text, Span, _, _).
takes_conjunction(_, _) =>
    fail.

%!  is_control_operator(+Name:atom) is semidet.
%
%   Name/2 is a control construct.

is_control_operator(Name) :-
    compound_name_arity(Goal, Name, 2),
    control_construct(Goal, _).

%!  sub_span(+Span, -Parent:span, -Found:span) is nondet.
%
%   Found is a proper part of Span, and an argument of Parent.

sub_span(Span, Parent, Found) :-
    Span = span(_, _, compound(_, Spans)),
    member(Child, Spans),
    (   Parent = Span,
        Found = Child
    ;   sub_span(Child, Parent, Found)
    ).

%!  occurrence(@Variable, @Term, -Path:list(positive_integer)) is nondet.
%
%   The argument positions Path lead from Term to Variable.

occurrence(Variable, Term, Path) :-
    (   compound(Term)
    ->  arg(Index, Term, Argument),
        Path = [Index|Rest],
        occurrence(Variable, Argument, Rest)
    ;   Term == Variable,
        Path = []
    ).
