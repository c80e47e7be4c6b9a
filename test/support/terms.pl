:- module(sto_test_terms,
          [ deep_term/4,                % +Shape, +Depth, ?Leaf, -Term
            in_thread/2,                % :Goal, +Options
            instrumented/0,
            small_c_stack/1             % -Option
          ]).

/** <module> Hard terms, and a tight place to try them
*/

:- meta_predicate in_thread(0, +).

%!  deep_term(+Shape, +Depth:nonneg, ?Leaf, -Term) is det.
%
%   Term has Leaf under Depth levels, nested in the `first` argument, the `last` or `both`.

deep_term(_, 0, Leaf, Term) =>
    Term = Leaf.
deep_term(Shape, Depth, Leaf, Term) =>
    level(Shape, Leaf, Next),
    Less is Depth - 1,
    deep_term(Shape, Less, Next, Term).

level(first, Term, f(Term, a)).
level(last, Term, f(a, Term)).
level(both, Term, f(Term, Term)).

%!  in_thread(:Goal, +Options:list) is semidet.
%
%   Runs Goal in a thread created with Options. Failure and exceptions come back, bindings do not.

in_thread(Goal, Options) :-
    thread_create(Goal, Thread, Options),
    thread_join(Thread, Status),
    (   Status = exception(Error)
    ->  throw(Error)
    ;   Status == true
    ).

%!  instrumented is semidet.
%
%   This process runs under AddressSanitizer.

instrumented :-
    getenv('LD_PRELOAD', Libraries),
    once(sub_atom(Libraries, _, _, _, asan)).

%!  small_c_stack(-Option) is det.
%
%   The least C stack that the library needs in a thread. Instrumented frames are far larger.

small_c_stack(c_stack(Bytes)) :-
    (instrumented -> Bytes = 4_194_304 ; Bytes = 262_144).
