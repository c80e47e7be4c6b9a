:- module(sto_fix_lookups,
          [ lookup_edits//5             % +Span, +In, +Site, +Taken0, -Taken
          ]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, nth1/4, numlist/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../base/compat', [defining_module/2]).
:- use_module('../../builtins/table', [builtin_property/2]).
:- use_module('../../source/location', [source_span/3]).
:- use_module(layout,
              [ after_layout/3, before_blanks/3, character_at/3, functor_extent/4,
                operator_extent/4, separator_before/3, spaced/4, text_between/4
              ]).
:- use_module(pieces).

/** <module> The edits for a lookup in a list, a tree or a table of facts

The pattern that is looked for gets new variables, and these are then unified with the old ones:

    member(Name-T1, Env), unify_with_occurs_check(T, T1)

A pattern whose variables are new and distinct cannot close a cycle, and the answers and their order
are those under the flag `occurs_check`. The table of built-ins says which predicates look something
up.
*/

%   A call to mend: its site, its span, and its goal as Module:Goal with the module that defines it.

:- record(lookup(site:dict, span:span, called:compound)).

%!  lookup_edits(+Span, +In, +Site:dict, +Taken0:list, -Taken:list)// is semidet.
%
%   The goal at Span is a lookup. A call of a dynamic predicate counts as one if Site has
%   `facts_only`.

lookup_edits(Span, In, Site, Taken0, Taken) -->
    { Span = span(_, _, compound(Name, Arguments)),
      get_dict(goal, Site, Qualified),
      strip_module(user:Qualified, Module, Goal),
      compound(Goal),
      Goal \= _:_,
      length(Arguments, Arity),
      compound_name_arity(Goal, Name, Arity),
      functor(Head, Name, Arity),
      defining_module(Module:Head, Definer),
      Lookup = #lookup{site:Site, span:Span, called:Definer:Goal}
    },
    (   { get_dict(facts_only, Site, true) }
    ->  fact_edits(Lookup, In, Taken0, Taken)
    ;   { builtin_property(Definer:Head, looks_up(Positions)),
          risky_variables(Lookup, Positions, In, Variables)
        },
        (   { builtin_property(Definer:Head, first_answer_of(Home:Other)) }
        ->  { defining_module(Module:Other, Home) },
            first_answer_edits(Lookup, Variables, In, Taken0, Taken)
        ;   { Variables \== [] }
        ->  { phrase(renamings(Variables, In, Taken0, Taken, Checks), Edits) },
            around(Span, In, [], Checks, Edits)
        ;   rest_edits(Lookup, In, Taken0, Taken)
        )
    ).

% Spans has the occurrences, in the arguments at Positions, of the variables that are at risk. Fails
% if an occurrence is not written as a variable, as with the functional notation of dicts.
risky_variables(Lookup, Positions, In, Spans) :-
    Lookup = #lookup{site:Site, called:_:Goal},
    get_dict(source, Site, source(_, Clause, Above)),
    foldl(arg, Above, Clause, Written),
    Written =@= Goal,
    findall(Path,
            ( member(Position, Positions),
              arg(Position, Written, Pattern),
              term_variables(Pattern, Variables),
              member(Variable, Variables),
              \+ is_guarded_key(Variable, Clause),
              occurrence(Variable, Pattern, Below),
              append(Above, [Position|Below], Path)
            ),
            Paths),
    maplist(variable_span(In), Paths, All),
    findall(Span, (member(Span, All), is_risky(Span, Lookup, In)), Risky),
    sort(Risky, Spans).

variable_span(#in{ref:Ref}, Path, Span) :-
    source_span(Ref, Path, Span),
    Span = span(_, _, var(_)).

is_risky(Variable, #lookup{site:Site, span:Goal}, In) :-
    Variable = span(From, To, _),
    In = #in{text:Text},
    text_between(Text, From, To, Written),
    atom_string(Name, Written),
    get_dict(variables, Site, Names),
    memberchk(Name, Names),
    \+ is_new_in(Variable, Goal, In).

% The goal at a span gets the edits Inside, and stands between the goals Before and After.
around(span(From, To, _), In, Before, After, Inside) -->
    { In = #in{text:Text},
      separator_before(Text, From, Separator),
      append(Before, [""], Opening),
      joined(Opening, Separator, Prefix),
      joined([""|After], Separator, Suffix),
      append([edit(From, From, Prefix)|Inside], [edit(To, To, Suffix)], Edits)
    },
    as_one_goal(From-To, In, Edits).

% --- Facts ---

% The call must still be indexed. So a first argument that turns out to be ground is passed on, and
% of any other term the functor is.
fact_edits(Lookup, In, Taken0, Taken) -->
    { Lookup = #lookup{span:Span},
      Span = span(_, _, compound(_, [span(KeyFrom, KeyTo, Key)|Others])),
      length([Key|Others], Arity),
      numlist(1, Arity, Positions),
      risky_variables(Lookup, Positions, In, Variables),
      Variables \== [],
      phrase(renamings(Variables, In, Taken0, Taken1, Checks), Edits),
      (   Edits = [edit(KeyFrom, KeyTo, New)|_]
      ->  In = #in{text:Text},
          text_between(Text, KeyFrom, KeyTo, Old),
          key_guard(Old-New, In, Guard, Taken1, Taken),
          Before = [Guard]
      ;   Before-Taken = []-Taken1
      )
    },
    around(Span, In, Before, Checks, Edits).

key_guard(Old-New, In, Guard, Taken0, Taken) :-
    new_name("Name", In, Name, Taken0, Taken1),
    new_name("Arity", In, Arity, Taken1, Taken),
    format(string(Guard),
           "( ground(~w) -> ~w = ~w ; var(~w) -> true ; functor(~w, ~w, ~w), functor(~w, ~w, ~w) )",
           [Old, New, Old, Old, Old, Name, Arity, New, Name, Arity]).

is_guarded_key(Variable, Clause) :-
    sub_term(Guard, Clause),
    subsumes_term(( ground(Old) -> _ = Old ; var(Old) -> true ; _ ), Guard),
    Guard = ( _ -> New = _ ; _ ),
    New == Variable,
    !.

% --- memberchk/2 and its kin ---

% The check must come before the commit, since it decides which element is found. selectchk/3
% unifies the rest of the list after the commit.
first_answer_edits(Lookup, Variables, In, Taken0, Taken) -->
    { Lookup = #lookup{span:Span, called:Called},
      Span = span(_, To, compound(_, Arguments)),
      In = #in{text:Text},
      functor_extent(Text, Span, From, NameEnd),
      builtin_property(Called, first_answer_of(_:Other)),
      functor(Other, Name, _),
      phrase(renamings(Variables, In, Taken0, Taken1, Checks), Renamed),
      joined([""|Checks], " ", Checked),
      format(string(Opening), "once((~w", [Name]),
      Edits = [edit(From, NameEnd, Opening)|Renamed]
    },
    (   { builtin_property(Called, leaves(_, _)),
          append(_, [Previous, Rest], Arguments),
          \+ is_new_in(Rest, Span, In)
        }
    ->  { operator_extent(Text, span(_, _, compound(',', [Previous, Rest])), _, AfterComma),
          after_layout(Text, AfterComma, Start),
          new_name("Rest", In, New, Taken1, Taken),
          separator_before(Text, From, Separator),
          format(string(Inserted), "~w)~w)),~wunify_with_occurs_check(~w, ",
                 [New, Checked, Separator, New]),
          append(Edits, [edit(Start, Start, Inserted)], All)
        },
        as_one_goal(From-To, In, All)
    ;   { Variables \== [],
          Taken = Taken1,
          string_concat(Checked, "))", Closing)
        },
        Edits,
        [edit(To, To, Closing)]
    ).

% --- The list that is left ---

% select/3 also inserts into a list, and would then search for ever with a new variable for the
% rest. So each direction gets a branch.
rest_edits(#lookup{span:Span, called:Called}, In, Taken0, Taken) -->
    { builtin_property(Called, leaves(ListAt, RestAt)),
      Span = span(From, To, compound(Name, Arguments)),
      \+ ( member(At, [ListAt, RestAt]), nth1(At, Arguments, Side), is_new_in(Side, Span, In) ),
      In = #in{text:Text},
      text_between(Text, From, To, Whole),
      split_string(Whole, "\n%", "", [_]),
      \+ sub_string(Whole, _, _, _, "/*"),
      maplist(argument_text(Text), Arguments, Texts),
      new_name("List", In, List, Taken0, Taken1),
      new_name("Rest", In, Rest, Taken1, Taken),
      checked_call(Name, Texts, ListAt, List, Inserting),
      checked_call(Name, Texts, RestAt, Rest, Removing),
      nth1(RestAt, Texts, Given),
      format(string(New), "( is_list(~w) -> ~w ; ~w )", [Given, Inserting, Removing]),
      spaced(Text, From, New, Spaced)
    },
    [edit(From, To, Spaced)].

% A span leaves out the parentheses around its term.
argument_text(Text, span(From, To, _), Argument) :-
    text_between(Text, From, To, Bare),
    before_blanks(Text, From, Start),
    Before is Start - 1,
    after_layout(Text, To, After),
    (   character_at(Text, Before, '('),
        character_at(Text, After, ')')
    ->  format(string(Argument), "(~w)", [Bare])
    ;   Argument = Bare
    ).

checked_call(Name, Arguments, Position, New, Call) :-
    nth1(Position, Arguments, Old, Others),
    nth1(Position, Changed, New, Others),
    joined(Changed, " ", List),
    format(string(Call), "~w(~w), unify_with_occurs_check(~w, ~w)", [Name, List, Old, New]).
