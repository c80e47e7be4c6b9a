:- module(sto_sound_frame_searches,
          [ note_frame_search/1,        % @Goal
            is_below_sought_frame/0
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/goals', [goal_key/3, plain_goal/4]).
:- use_module(changes, [predicate_changed/1]).
:- use_module(features, [need_feature/1]).
:- use_module(shield, [shielded/1]).
:- use_module(store, [store/2, stored/2, stored_entries/2]).

/** <module> Predicates whose frames the program looks for

A search of the stack for a predicate, as by library(coinduction), would miss its versions. So such
a predicate runs as it was written. It goes by name and arity, since the run may choose the module.

The frame is made before the search runs. So a search is noted when its clause is loaded, or, for
code from before the first sound file or from a `.qlf` file, when the analysis reads it.
stack/searches.pl handles a search whose goal is not written there.
*/

%!  note_frame_search(@Goal) is det.
%
%   If Goal searches the stack for a predicate, no version of that is made from now on.

note_frame_search(Goal) :-
    (   sought_goal(Goal, Head)
    ->  note_sought(Head)
    ;   true
    ).

note_sought(Head) :-
    (   callable(Head),
        goal_key(Head, Name, Arity),
        atom(Name)
    ->  (   stored(looked_up(Name/Arity), _)
        ->  true
        ;   store(looked_up(Name/Arity), true),
            forall(current_predicate(Module:Name/Arity), predicate_changed(Module:Name/Arity))
        )
    ;   shielded(need_feature(searches))
    ).

sought_goal(prolog_frame_attribute(_, Key, Sought), Head) =>
    callable(Key),
    goal_key(Key, parent_goal, _),
    plain_goal(user, Sought, _, Head).
sought_goal(_, _) =>
    fail.

%!  is_below_sought_frame is semidet.
%
%   A goal that is called now may find a caller's frame by a search, and so reach its variables.

is_below_sought_frame :-
    sought_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    prolog_current_frame(Frame),
    @(prolog_frame_attribute(Frame, parent_goal, Head), Module),   % 9.0.4 ignores a qualifier.
    !.

% library(intercept) is often loaded before the first sound file, and so goes unnoted.
sought_predicate(intercept:do_intercept/4) :-
    current_module(intercept).
sought_predicate(Module:Indicator) :-
    stored_entries(looked_up(_), Sought),
    member(looked_up(Indicator)-_, Sought),
    current_predicate(Module:Indicator).

:- multifile system:goal_expansion/2.

system:goal_expansion(prolog_frame_attribute(Frame, Key, Sought), _) :-
    note_frame_search(prolog_frame_attribute(Frame, Key, Sought)),
    fail.
