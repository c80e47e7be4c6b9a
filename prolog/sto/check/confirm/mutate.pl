:- module(sto_confirm_mutate,
          [ blank_seed/3,               % +Marks, +Dice, -Seed
            mutated_seed/5,             % +Seed, +Donor, +Marks, +Dice, -Mutated
            sample_seed/3,              % +Sample, +Marks, -Seed
            seed_size/2,                % +Seed, -Size
            query_seed/2,               % +Query, -Seed
            arguments_seed/2,           % +Arguments, -Seed
            opened_seed/5               % +Seed, +Marks, +Tally, -Query, -Arguments
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, include/3, maplist/2, maplist/3,
                               maplist/5]).
:- use_module(library(lists), [append/3, last/2, member/2, nth1/3, nth1/4, select/4]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../../base/goals', [is_among/2]).
:- use_module('../../base/tree_size', [has_at_most/2]).
:- use_module(dice, [pick/3, roll/3]).
:- use_module(holes, [open_holes/3, wrap_in_hole/2]).
:- use_module(sketch, [has_dict/1, linear_term/2]).
:- use_module(state).

/** <module> Seeds: the queries that dives start from

A seed is seed(Arguments, Wraps). Each argument is input(Term), whose variables will be holes, or
`output` for a new variable that is left to the program. Wraps has Hole-Term for each hole that must
become a compound term around Term.
*/

%!  blank_seed(+Marks:list(atom), +Dice, -Seed) is det.
%
%   Each argument is a hole, but the last of several may be an output, as is the custom.

blank_seed(Marks, Dice, Seed) :-
    findall(input(_), member(_, Marks), Holes),
    (   \+ roll(Dice, 4, 0),
        toggled(Marks, Holes, Arguments)
    ->  Seed = seed(Arguments, [])
    ;   Seed = seed(Holes, [])
    ).

toggled(Marks, Old, New) :-
    \+ last(Marks, +),
    append([First|Others], [Last], Old),
    ( Last == output -> Other = input(_) ; Other = output ),
    append([First|Others], [Other], New).

%!  sample_seed(+Sample, +Marks:list(atom), -Seed) is det.
%
%   The first argument is a copy of Sample, and the others are holes.

sample_seed(Sample, Marks, seed([input(Copy)|Others], [])) :-
    copy_term(Sample, Copy),
    Marks = [_|Later],
    findall(input(_), member(_, Later), Others).

%!  seed_size(+Seed, -Size:nonneg) is det.
%
%   Size counts the compound terms of the inputs, and is larger for a seed without an output.

seed_size(seed(Arguments, Wraps), Size) :-
    pairs_values(Wraps, Inner),
    foldl(count_compounds, Inner, 0, Wrapped),
    ( last(Arguments, output) -> Start = Wrapped ; Start is Wrapped + 2 ),
    foldl(count_input_compounds, Arguments, Start, Size).

count_input_compounds(output, Count, Count).
count_input_compounds(input(Term), Before, Count) :-
    count_compounds(Term, Before, Count).

count_compounds(Term, Before, Count) :-
    (   compound(Term)
    ->  More is Before + 1,
        compound_name_arguments(Term, _, Arguments),
        foldl(count_compounds, Arguments, More, Count)
    ;   Count = Before
    ).

%!  query_seed(+Query, -Seed) is semidet.
%
%   Fails if Query is large, or has a dict.

query_seed(#query{arguments:Terms}, Seed) :-
    has_at_most(120, Terms),
    \+ has_dict(Terms),
    term_singletons(Terms, Singletons),
    maplist(seed_argument(Singletons), Terms, Arguments),
    copy_term_nat(seed(Arguments, []), Seed).

%!  arguments_seed(+Arguments:list, -Seed) is semidet.
%
%   As query_seed/2, for the arguments of a replay. Only the last may be an output.

arguments_seed(Terms, seed(Arguments, [])) :-
    query_seed(#query{arguments:Terms}, seed(Found, [])),
    append(Front, [Last], Found),
    maplist(as_input, Front, Inputs),
    append(Inputs, [Last], Arguments),
    Arguments \== [output].

as_input(output, input(_)).
as_input(input(Term), input(Term)).

seed_argument(Singletons, Term, Argument) :-
    (   \+ attvar(Term),
        var(Term),
        is_among(Singletons, Term)
    ->  Argument = output
    ;   Argument = input(Term)
    ).

%!  opened_seed(+Seed, +Marks:list(atom), +Tally, -Query, -Arguments:list) is det.
%
%   Arguments are what the program is called with.

opened_seed(seed(Parts, Wraps), Marks, Tally, Query, Arguments) :-
    Query = #query{arguments:Terms, closed:[], tally:Tally},
    term_singletons(Parts-Wraps, Singletons),
    maplist(opened_argument(Tally-Singletons), Parts, Marks, Terms, Arguments),
    maplist(opened_wrap, Wraps).

% A variable that is repeated in a `-` argument can only stand for a ground term.
opened_argument(_, output, _, _, _).
opened_argument(Tally-Singletons, input(Term), Mark, Term, Term) :-
    open_holes(Term, Mark, Tally),
    (   Mark == (-)
    ->  term_variables(Term, Variables),
        exclude(is_among(Singletons), Variables, Repeated),
        open_holes(Repeated, +, Tally)
    ;   true
    ).

opened_wrap(Hole-Inner) :-
    (   attvar(Hole)
    ->  wrap_in_hole(Hole, Inner)
    ;   true
    ).

%!  mutated_seed(+Seed, +Donor, +Marks:list(atom), +Dice, -Mutated) is det.
%
%   Mutated is Seed after a few random changes. Donor is another seed, to take parts from.

mutated_seed(Seed, Donor, Marks, Dice, Mutated) :-
    pick(Dice, [1, 1, 1, 2, 2, 3], Count),
    length(Kinds, Count),
    Usual = [ reopen, reopen, reopen, wrap, wrap, wrap, enclose, enclose, splice, graft, lift, blur,
              share
            ],
    seed_size(Seed, Size),
    (   roll(Dice, 24, Roll),
        Roll < Size - 4
    ->  Choices = [lift, lift, reopen]
    ;   memberchk(?, Marks)
    ->  Choices = [tie, tie, tie, tie, share|Usual]
    ;   Choices = Usual
    ),
    maplist(pick(Dice, Choices), Kinds),
    foldl(try_mutation(Donor, Dice), Kinds, Seed, seed(Changed, Wraps)),
    maplist(maybe_unsettled(Dice), Changed, Arguments),
    (   roll(Dice, 4, 0),
        \+ ( last(Changed, input(Last)), number(Last) ),
        toggled(Marks, Arguments, Toggled)
    ->  Mutated = seed(Toggled, Wraps)
    ;   Mutated = seed(Arguments, Wraps)
    ).

% A constant, such as a limit, that suited the seed may be too small for its mutation.
maybe_unsettled(Dice, Old, New) :-
    (   Old = input(Constant),
        atomic(Constant),
        ( Constant == 0 ; roll(Dice, 3, 0) )
    ->  New = input(_)
    ;   New = Old
    ).

try_mutation(Donor, Dice, Kind, Seed, Mutated) :-
    (   mutation(Kind, Donor, Dice, Seed, Found)
    ->  Mutated = Found
    ;   Mutated = Seed
    ).

%     | reopen  | A part is a hole again. |
%     | wrap    | A part goes inside a hole. |
%     | enclose | A whole argument goes inside a hole. |
%     | splice  | A whole argument goes inside that of the donor. |
%     | graft   | A part gives way to another, of this seed or of the donor. |
%     | lift    | A part gives way to one of its arguments. |
%     | blur    | All made-up constants are holes again. |
%     | share   | Two holes become one. |
%     | tie     | Two holes become terms whose unification closes a cycle. |

mutation(reopen, _, Dice, seed(Old, Wraps), seed(New, Wraps)) :-
    replaced(Dice, Old, _, _, New).
mutation(wrap, _, Dice, seed(Old, []), seed(New, [Hole-Part])) :-
    replaced(Dice, Old, Part, Hole, New).
mutation(enclose, _, _, seed(Old, []), seed(New, [Hole-Term])) :-
    select(input(Term), Old, input(Hole), New),
    compound(Term).
mutation(splice, seed(Others, _), Dice, seed(Old, Wraps), seed(New, Wraps)) :-
    nth1(Position, Old, input(Term), Rest),
    compound(Term),
    nth1(Position, Others, input(Context)),
    compound(Context),
    replaced(Dice, [input(Context)], _, Term, [Spliced]),
    nth1(Position, New, Spliced, Rest).
mutation(graft, seed(Others, _), Dice, seed(Old, Wraps), seed(New, Wraps)) :-
    pick(Dice, [Old, Others], Source),
    replaced(Dice, Source, Part, _, _),
    \+ number(Part),
    replaced(Dice, Old, _, Part, New).
mutation(lift, _, Dice, seed(Old, Wraps), seed(New, Wraps)) :-
    between(1, 4, _),
    replaced(Dice, Old, Part, Child, New),
    compound(Part),
    compound_name_arguments(Part, _, Arguments),
    include(compound, Arguments, Children),
    pick(Dice, Children, Child).
mutation(blur, _, _, seed(Old, []), seed(New, [])) :-
    linear_term(Old, Linear),
    mapsubterms(blurred, Linear, New).
mutation(share, _, Dice, seed(Old, []), seed(New, [])) :-
    two_leaves(Dice, Old, X, X, New).
mutation(tie, _, Dice, seed(Old, []), seed(New, [])) :-
    pick(Dice, [X-f(X), g(X, X)-g(Y, f(Y))], A-B),
    two_leaves(Dice, Old, A, B, New).

blurred(Atom, _) :-
    ( Atom == a ; Atom == b ; number(Atom) ),
    !.

two_leaves(Dice, Old, A, B, New) :-
    ( roll(Dice, 2, 0) -> New = Old ; linear_term(Old, New) ),
    term_variables(New, Leaves),
    pick(Dice, Leaves, First),
    exclude(==(First), Leaves, Others),
    pick(Dice, Others, Second),
    First-Second = A-B.

% New is Old with Replacement for Part, a random subterm of an input.
replaced(Dice, Old, Part, Replacement, New) :-
    foldl(count_input, Old, 0, Count),
    Count > 0,
    roll(Dice, Count, Index),
    foldl(replace_in_input(Part-Replacement), Old, New, Index, _).

count_input(output, Count, Count).
count_input(input(Term), Before, Count) :-
    ( compound(Term) -> count_parts(Term, Before, Count) ; Count = Before ).

count_parts(Term, Before, Count) :-
    More is Before + 1,
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(count_parts, Arguments, More, Count)
    ;   Count = More
    ).

replace_in_input(Change, Old, New, Index, Later) :-
    (   Old = input(Term),
        compound(Term)
    ->  New = input(Changed),
        replace_part(Change, Term, Changed, Index, Later)
    ;   New-Later = Old-Index
    ).

% Index counts the subterms down, and is negative once the change is made.
replace_part(Change, Term, Changed, Index, Later) :-
    Next is Index - 1,
    (   Index =:= 0
    ->  Change-Later = (Term-Changed)-Next
    ;   Index > 0,
        compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        foldl(replace_part(Change), Arguments, Parts, Next, Later),
        compound_name_arguments(Changed, Name, Parts)
    ;   Changed-Later = Term-Next
    ).
