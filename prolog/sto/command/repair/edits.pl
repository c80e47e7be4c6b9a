:- module(sto_fix_edits,
          [ site_edits/5                % +Site, +File, +Taken0, -Taken, -Edits
          ]).
:- use_module(library(apply), [foldl/4, foldl/5]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../base/compat', [defining_module/2, predicate_attribute/3]).
:- use_module('../../builtins/table', [builtin_property/2]).
:- use_module('../../source/location', [goal_spans/3, source_span/3, source_text/2]).
:- use_module(layout,
              [ after_layout/3, before_blanks/3, character_at/3, functor_extent/4,
                operator_extent/4, separator_before/3, spaced/4, text_between/4
              ]).
:- use_module(lookups, [lookup_edits//5]).
:- use_module(pieces).

/** <module> The edits that give one site its occurs check

An _edit_ is `edit(From, To, New)`: New replaces the characters between two offsets of the source
text. No edit removes a comment or a line end. What is added is ISO Prolog.

An edit moves a risk into unify_with_occurs_check/2 and leaves a new variable behind. The analysis
may still report that one, so a new variable is never edited again.
*/

%!  site_edits(+Site:dict, +File:atom, +Taken0:list, -Taken:list, -Edits:list) is semidet.
%
%   Edits make Site unify with the occurs check. Fails if Site is not written in File, if no
%   local edit can do so, or if the goal could never succeed afterwards. Taken adds the new variable
%   names to Taken0.

site_edits(Site, File, Taken0, Taken, Edits) :-
    _{source:source(Ref, Clause, Path), where:Where} :< Site,
    \+ get_dict(misnamed, Site, true),
    \+ get_dict(rule, Site, chr),
    clause_property(Ref, file(File)),
    source_text(Ref, Text),
    source_span(Ref, [], Qualified),
    unqualified(Qualified, Rule),
    In = #in{text:Text, rule:Rule, ref:Ref},
    (   Where == head
    ->  phrase(head_edits(In, Site, Clause, Taken0, Taken), Edits)
    ;   \+ precedes_match(Clause, Path),
        source_span(Ref, Path, Span),
        phrase(goal_edits(Span, In, Site, Taken0, Taken), Edits)
    ),
    !.

unqualified(span(_, _, compound(:, [_, Inner])), Span) => unqualified(Inner, Span).
unqualified(Plain, Span) => Span = Plain.

% The first unifications of a guard may be matches, and stop being so after any other goal.
precedes_match((_, Guard => _), [1, 2|Path]) => later_match(Guard, Path).
precedes_match(_, _) => fail.

later_match((_, Rest), [1]) => starts_with_unification(Rest).
later_match((_, Rest), [2|Path]) => later_match(Rest, Path).
later_match(_, _) => fail.

starts_with_unification((First, _)) => starts_with_unification(First).
starts_with_unification(Goal) => subsumes_term(_ = _, Goal).

% --- Heads ---

% A head whose variables are distinct cannot close a cycle.
head_edits(In, Site, Clause, Taken0, Taken) -->
    { get_dict(predicate, Site, Module:Name/Arity),
      functor(General, Name, Arity),
      \+ predicate_attribute(Module:General, (dynamic), 1),
      Clause = (Head :- _),
      In = #in{ref:Ref},
      findall(Span, repeated_occurrence(Site, Ref, Clause, Head, Span), Spans),
      Spans \== []
    },
    renamings(Spans, In, Taken0, Taken, Checks),
    first_goals(In, Checks).

repeated_occurrence(Site, Ref, Clause, Head, Span) :-
    term_variables(Head, Variables),
    member(Variable, Variables),
    findall(Path, occurrence(Variable, Head, Path), Paths),
    Paths = [_, _|_],
    is_at_risk(Site, Clause, Variable),
    findall(span(From, To, var),
            ( member(Path, Paths), source_span(Ref, [1|Path], span(From, To, var(_))) ),
            Written),
    sort(Written, [_|Later]),
    member(Span, Later).

is_at_risk(Site, Clause, Variable) :-
    get_dict(occurrences, Site, Paths),
    (   Paths == []
    ->  true
    ;   member(Path, Paths),
        foldl(arg, Path, Clause, Found),
        Found == Variable
    ->  true
    ).

first_goals(#in{text:Text, rule:Rule}, Checks) -->
    { Rule = span(_, _, compound(Neck, [_, span(BodyFrom, BodyTo, Body)])),
      memberchk(Neck, [:-, -->])
    },
    !,
    { operator_extent(Text, Rule, _, AfterNeck),
      after_layout(Text, AfterNeck, Start),
      separator_before(Text, Start, Separator),
      (   Neck == (-->)
      ->  braced(Checks, Goals)
      ;   joined(Checks, Separator, Goals)
      ),
      format(string(Plain), "~w,~w", [Goals, Separator]),
      spaced(Text, Start, Plain, Prefix)
    },
    (   { Start =:= BodyFrom,
          Body = compound(Operator, [_, _]),
          Operator \== (','),
          is_control_operator(Operator)
        }
    ->  { string_concat(Prefix, "( ", Opening) },
        [edit(Start, Start, Opening), edit(BodyTo, BodyTo, " )")]
    ;   [edit(Start, Start, Prefix)]
    ).
first_goals(#in{rule:span(_, End, _)}, Checks) -->
    { joined(Checks, " ", Goals),
      string_concat(" :- ", Goals, Body)
    },
    [edit(End, End, Body)].

braced(Goals, Text) :-
    joined(Goals, " ", Inside),
    format(string(Text), "{ ~w }", [Inside]).

% --- Goals ---

goal_edits(Span, In, _, Taken, Taken) -->
    { Span = span(_, _, compound(Name, [_, _])),
      checked_form(Name, Checked)
    },
    !,
    renamed_goal(Span, In, Checked).
goal_edits(span(From, To, implied(=, [_, Terminals])), In, Site, Taken0, Taken) -->
    !,
    { In = #in{rule:span(_, _, compound(-->, [span(_, HeadEnd, _), _]))},
      From >= HeadEnd
    },
    grammar_edits(From-To, Terminals, In, Site, Taken0, Taken).
goal_edits(Span, In, Site, Taken0, Taken) -->
    lookup_edits(Span, In, Site, Taken0, Taken).
goal_edits(Span, In, Site, Taken0, Taken) -->
    { Span = span(_, _, compound(Name, Arguments)),
      Name \== (:),
      length(Arguments, Arity),
      get_dict(predicate, Site, Module:_),
      functor(Head, Name, Arity),
      defining_module(Module:Head, Definer),
      \+ module_property(Definer, class(user))
    },
    library_edits(Definer:Head, Span, In, Taken0, Taken).
goal_edits(Span, In, _, Taken, Taken) -->
    closure_edit(Span, In).

checked_form(=, "unify_with_occurs_check").
checked_form(\=, "\\+ unify_with_occurs_check").

renamed_goal(Span, #in{text:Text}, Checked) -->
    { functor_extent(Text, Span, From, To) },
    !,
    { spaced(Text, From, Checked, New) },
    [edit(From, To, New)].
renamed_goal(Span, #in{text:Text}, Checked) -->
    { Span = span(From, To, compound(_, [span(_, LeftEnd, _), _])),
      operator_extent(Text, Span, Operator, After),
      string_concat(Checked, "(", Plain),
      spaced(Text, From, Plain, Opening),
      before_blanks(Text, Operator, Blanks),
      Before is Blanks - 1,
      (   character_at(Text, Before, '\n')
      ->  Start = Operator
      ;   Start is max(Blanks, LeftEnd)
      ),
      (   character_at(Text, After, Next),
          char_type(Next, space)
      ->  Comma = ","
      ;   Comma = ", "
      )
    },
    [edit(From, From, Opening), edit(Start, After, Comma), edit(To, To, ")")].

% A grammar rule unifies its hidden lists. As a non-terminal, a check gets both as its arguments.
grammar_edits(Extent, Terminals, In, Site, Taken0, Taken) -->
    { findall(Span, risky_terminal(Terminals, In, Site, Span), Unsorted),
      sort(Unsorted, Spans)
    },
    (   { Spans == [] }
    ->  { ends_the_rule(Site),
          Taken = Taken0,
          Next = "call(unify_with_occurs_check)"
        }
    ;   renamings(Spans, In, Taken0, Taken, Checks),
        { braced(Checks, Next) }
    ),
    { Extent = _-To,
      string_concat(", ", Next, More)
    },
    as_one_goal(Extent, In, [edit(To, To, More)]).

% Elsewhere the list that is left over is a new variable.
ends_the_rule(Site) :-
    _{source:source(_, (Head :- _), _), goal:Goal} :< Site,
    functor(Head, _, Arity),
    arg(Arity, Head, Rest),
    occurrence(Rest, Goal, _),
    !.

risky_terminal(Terminals, In, Site, span(From, To, var)) :-
    get_dict(occurrences, Site, Paths),
    Variable = span(From, To, var(_)),
    sub_span(Terminals, _, Variable),
    \+ occurs_first_here(Variable, In),
    (   Paths == []
    ->  true
    ;   In = #in{ref:Ref},
        once(( member(Path, Paths), source_span(Ref, Path, Variable) ))
    ).

library_edits(system:(_ =.. _), Span, In, Taken0, Taken) -->
    !,
    univ_edits(Span, In, Taken0, Taken).
library_edits(Called, Span, In, Taken0, Taken) -->
    { builtin_property(Called, output_name(Stem)) },
    !,
    result_edits(Span, Stem, In, Taken0, Taken).
library_edits(Definer:Head, span(_, _, compound(_, Arguments)), In, Taken, Taken) -->
    { predicate_attribute(Definer:Head, meta_predicate, Declaration),
      Declaration =.. [_|Specifiers],
      foldl(closure_edits(In), Specifiers, Arguments, Edits, []),
      Edits \== []
    },
    Edits.

closure_edits(In, Specifier, Argument) -->
    (   { integer(Specifier), Specifier > 0 },
        closure_edit(Argument, In)
    ->  []
    ;   []
    ).

closure_edit(span(From, To, atomic(=)), _) -->
    [edit(From, To, "unify_with_occurs_check")].
closure_edit(Span, #in{text:Text}) -->
    { Span = span(_, _, compound(=, [_])),
      functor_extent(Text, Span, From, To)
    },
    [edit(From, To, "unify_with_occurs_check")].
% A site does not tell which of a lambda's unifications is at risk, so each gets the check.
closure_edit(span(_, _, compound(>>, [_, Body])), In) -->
    { goal_spans(Body, Goals, []),
      findall(Goal, (member(Goal, Goals), Goal = span(_, _, compound(=, [_, _]))), [First|Others]),
      checked_form(=, Checked)
    },
    foldl(checked_goal(In, Checked), [First|Others]).

checked_goal(In, Checked, Span) -->
    renamed_goal(Span, In, Checked).

result_edits(Span, Stem, In, Taken0, Taken) -->
    { In = #in{text:Text},
      Span = span(From, To, compound(_, Arguments)),
      functor_extent(Text, Span, _, _),
      append(_, [Previous, Result], Arguments),
      \+ occurs_first_here(Result, In),
      operator_extent(Text, span(_, _, compound(',', [Previous, Result])), _, AfterComma),
      after_layout(Text, AfterComma, Start),
      new_name(Stem, In, New, Taken0, Taken),
      separator_before(Text, From, Separator),
      format(string(Inserted), "~w),~wunify_with_occurs_check(~w, ", [New, Separator, New])
    },
    as_one_goal(From-To, In, [edit(Start, Start, Inserted)]).

% =../2 works in both directions, so each gets a branch.
univ_edits(Span, In, Taken0, Taken) -->
    { In = #in{text:Text},
      Span = span(From, To, compound(_, Sides)),
      \+ ( member(Side, Sides), is_new_in(Side, Span, In) ),
      operator_extent(Text, Span, Operator, After),
      text_between(Text, From, To, Whole),
      split_string(Whole, "\n%", "", [_]),
      trimmed(Text, From, Operator, Term),
      trimmed(Text, After, To, List),
      new_name("Parts", In, Parts, Taken0, Taken1),
      new_name("Built", In, Built, Taken1, Taken),
      format(string(Plain),
             "( nonvar(~w) -> ~w =.. ~w, unify_with_occurs_check(~w, ~w) \c
              ; ~w =.. ~w, unify_with_occurs_check(~w, ~w) )",
             [Term, Term, Parts, Parts, List, Built, List, Built, Term]),
      spaced(Text, From, Plain, New)
    },
    [edit(From, To, New)].
