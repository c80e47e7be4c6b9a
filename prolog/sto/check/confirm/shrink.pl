:- module(sto_confirm_shrink,
          [ plainest/5                  % +Root, +Cost, +Raised, -Plainest, -Spent
          ]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists),
              [clumped/2, list_to_set/2, member/2, nth1/3, nth1/4, reverse/2, select/4]).
:- use_module(library(occurs), [contains_var/2, sub_term/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [call_nth/2]).
:- use_module(library(terms), [mapsubterms/3, term_size/2]).
:- use_module('../../base/goals', [is_among/2]).
:- use_module(replay, [replay/5]).
:- use_module(sketch, [has_dict/1, name_constant/3]).
:- use_module(state).

/** <module> Making a query small and easy to read

Each change is kept only if a replay still raises the error at the same site.
*/

%   `each` is the steps of one replay, and `left` those of all that are still to come. `tried` is a
%   trie of the arguments that were replayed.

:- record(shrinking(root:root, each:nonneg, left:integer, tried:blob)).

%!  plainest(+Root, +Cost:nonneg, +Raised, -Plainest, -Spent:nonneg) is det.
%
%   Plainest is a record `raised` for the site of Raised, whose replay took Cost steps.

plainest(Root, Cost, Raised, Plainest, Spent) :-
    Each is 2 * Cost + 20,
    Steps is min(100 * Cost + 1000, 20_000),
    Shrinking = #shrinking{root:Root, each:Each, left:Steps, tried:Tried},
    setup_call_cleanup(trie_new(Tried), plainest(Shrinking, Raised, Plainest), trie_destroy(Tried)),
    Shrinking = #shrinking{left:Left},
    Spent is Steps - Left.

plainest(_, Raised, Raised) :-
    has_dict(Raised),
    !.
plainest(Shrinking, Raised, Plainest) :-
    filled_in(Shrinking, Raised, Filled),
    smallest(0, Shrinking, Filled, Small),
    Small = #raised{arguments:Arguments},
    (   renamed_constants(Arguments, Renamed),
        still_raises(Shrinking, Small, Renamed, Found)
    ->  Plainest = Found
    ;   Plainest = Small
    ).

still_raises(Shrinking, #raised{site:Site, when:Before}, Arguments, Raised) :-
    Shrinking = #shrinking{root:Root, each:Each, left:Steps, tried:Tried},
    Steps > 0,
    trie_insert(Tried, Arguments, true),
    replay(Root, Arguments, Each, Raised, Spent),
    Left is Steps - Spent,
    nb_setarg(#shrinking/left, Shrinking, Left),
    Raised = #raised{site:Site, when:When},
    memberchk(When, [Before, at_once]).

% Where the program has made up a part of an argument for itself, the query spells that part out.
filled_in(Shrinking, Raised, Filled) :-
    (   Raised = #raised{arguments:Written, values:Found},
        copy_term(Written-Found, Arguments-Values),
        term_variables(Arguments, Variables),
        pairs_keys_values(Pairs, Variables, Values),
        member(Variable-Value, Pairs),
        \+ is_among(Arguments, Variable),
        spelt_out(Value, Arguments, Variable),
        still_raises(Shrinking, Raised, Arguments, Fuller)
    ->  filled_in(Shrinking, Fuller, Filled)
    ;   Filled = Raised
    ).

% A variable that is bound only by the unification that closes the cycle has no value yet. It may
% stand for a constant that its neighbour under the same functor has.
spelt_out(Value, Arguments, Variable) :-
    (   nonvar(Value)
    ->  term_variables(Value, Open),
        maplist(=(x), Open),
        Variable = Value
    ;   once(( sub_term(Around, Arguments),
               compound(Around),
               arg(_, Around, Part),
               Part == Variable
             )),
        sub_term(Neighbour, Arguments),
        ground(Neighbour),
        Around = Neighbour
    ).

% The changes that have just failed are skipped, until the others have had their turn.
smallest(Skipped, Shrinking, Raised, Smallest) :-
    Shrinking = #shrinking{root: #root{marks:Marks}},
    Raised = #raised{arguments:Arguments},
    (   call_nth(smaller_arguments(Arguments, Marks, Smaller), Nth),
        Nth > Skipped,
        still_raises(Shrinking, Raised, Smaller, Found)
    ->  Failed is Nth - 1,
        smallest(Failed, Shrinking, Found, Smallest)
    ;   Skipped > 0
    ->  smallest(0, Shrinking, Raised, Smallest)
    ;   Smallest = Raised
    ).

% Smaller is simpler than Arguments in one way. The largest changes come first. An input does not
% turn into a variable: a query that leaves the program to make up its own input convinces nobody.
smaller_arguments(Arguments, Marks, Smaller) :-
    nth1(Position, Arguments, Term, Others),
    \+ nth1(Position, Marks, +),
    nonvar(Term),
    may_be_output(Position, Term, Others),
    nth1(Position, Smaller, _, Others).
smaller_arguments(Arguments, _, Smaller) :-
    term_singletons(Arguments, Singletons),
    select(Term, Arguments, Less, Smaller),
    smaller_term(Term, Singletons, Less).
smaller_arguments(Arguments, _, Smaller) :-
    findall(Part, ( sub_term(Part, Arguments), may_be_name(Part) ), Parts),
    msort(Parts, Sorted),
    clumped(Sorted, Counts),
    reverse(Counts, LargestFirst),
    member(Repeated-Count, LargestFirst),
    Count > 1,
    \+ ( Repeated == [], is_among(Arguments, []) ),
    once(( between(0, 25, Index),
           name_constant(Name, Index, _),
           \+ contains_var(Name, Arguments)
         )),
    maplist(replaced_term(Repeated, Name), Arguments, Smaller),
    Smaller \== Arguments.

may_be_output(Position, Term, Others) :-
    (   Position =:= 1
    ->  \+ ground(Term),
        maplist(var, Others)
    ;   ground(Term)
    ->  Term \== [],
        term_size(Term, Size),
        once(( member(Other, Others), term_size(Other, Larger), Larger > Size ))
    ;   true
    ).

may_be_name(Term) :-
    ( callable(Term) -> ground(Term) ; Term == [] ),
    \+ is_letter(Term).

replaced_term(Old, New, Term, Replaced) :-
    (   Term == Old
    ->  Replaced = New
    ;   subsumes_term([_], Term)
    ->  Term = [Last],
        Replaced = [Part],
        replaced_term(Old, New, Last, Part)
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        maplist(replaced_term(Old, New), Arguments, Parts),
        compound_name_arguments(Replaced, Name, Parts)
    ;   Replaced = Term
    ).

smaller_term(Term, Singletons, Less) :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    (   Term = [Head|Tail]
    ->  (   is_among(Singletons, Tail)
        ->  ( Less = [Head] ; atomic(Head), Less = Tail )
        ;   ( Less = Tail ; Tail \== [], Less = [] )
        )
    ;   member(Less, Arguments),
        \+ is_among(Singletons, Less)
    ;   Name \== '[|]',
        Less = a
    ).
smaller_term(Term, Singletons, Less) :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    select(Argument, Arguments, Part, Parts),
    smaller_term(Argument, Singletons, Part),
    compound_name_arguments(Less, Name, Parts).

% The atoms of one letter are x, y, z and so on in Renamed. Fails if that changes nothing.
renamed_constants(Arguments, Renamed) :-
    findall(Atom, ( sub_term(Atom, Arguments), is_letter(Atom) ), Repeated),
    list_to_set(Repeated, Atoms),
    pairs_keys_values(Pairs, Atoms, Names),
    foldl(name_constant, Names, 0, _),
    Names \== Atoms,
    mapsubterms(new_name(Pairs), Arguments, Renamed).

is_letter(Atom) :-
    atom(Atom),
    atom_length(Atom, 1),
    char_type(Atom, lower(_)).

new_name(Pairs, Atom, Name) :-
    atom(Atom),
    memberchk(Atom-Name, Pairs).
