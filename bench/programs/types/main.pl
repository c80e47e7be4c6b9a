:- module(ml_main, [answer/2]).
:- use_module(library(apply), [maplist/3]).
:- use_module(inference).
:- use_module(lexer).
:- use_module(parser).
:- use_module(printer).

/** <module> A type checker for a small ML, from text to text
*/

check_text(Text, Lines) :-
    text_results(Text, Results),
    maplist(result_text, Results, Lines).

text_results(Text, Results) :-
    tokens(Text, Tokens),
    parse(Tokens, Definitions),
    definition_types(Definitions, Results).

answer(library, Lines) :-
    findall(Part, ( between(1, 4, Number), numbered_library(Number, Part) ), Parts),
    atomic_list_concat(Parts, Text),
    check_text(Text, Lines).
answer(large_types, Lines) :-
    findall(Part,
            ( between(1, 80, Number),
              Before is Number - 1,
              format(string(Part), "let f~d x y = (y, f~d x)~n", [Number, Before])
            ),
            Parts),
    atomic_list_concat(["let f0 x = x\n"|Parts], Text),
    check_text(Text, Lines).
answer(cycle, Outcomes) :-
    text_results("let self f = f f\nlet rec grow x = grow (x :: [])\n", Results),
    maplist(outcome, Results, Outcomes).

outcome(_-Result, Outcome) :-
    functor(Result, Outcome, _).

% Each copy of the library has names of its own.
numbered_library(Number, Text) :-
    library(Template),
    atomic_list_concat(Parts, #, Template),
    atomic_list_concat(Parts, Number, Text).

library("
let compose# f g x = f (g x)
let rec map# f l = match l with [] -> [] | h :: t -> f h :: map# f t
let rec fold# f a l = match l with [] -> a | h :: t -> fold# f (f a h) t
let reverse# l = fold# (fun a x -> x :: a) [] l
let append# a b = fold# (fun r x -> x :: r) b (reverse# a)
let filter# p l = reverse# (fold# (fun a x -> if p x then x :: a else a) [] l)
let rec zip# a b =
  match a with [] -> [] | x :: s -> (match b with [] -> [] | y :: t -> (x, y) :: zip# s t)
let rec find# k d l = match l with [] -> d | p :: t -> if fst p == k then snd p else find# k d t
let rec sort# less l =
  match l with [] -> [] | h :: t ->
    let part keep = sort# less (filter# (fun x -> less x h == keep) t) in
    append# (part true) (h :: part false)
let return# x s = (x, s)
let bind# m f s = let r = m s in f (fst r) (snd r)
let rec each# f l =
  match l with [] -> return# [] | h :: t ->
    bind# (f h) (fun y -> bind# (each# f t) (fun r -> return# (y :: r)))
let number# l = fst (each# (fun x n -> ((n, x), n + 1)) l 0)
let norm# l = fold# (fun a x -> a + x) 0 (map# (compose# (fun x -> x * x) fst) (number# l))
let wrong# l = map# (fun x -> x + 1) (zip# l l)
").
