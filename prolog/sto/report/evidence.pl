:- module(sto_report_evidence,
          [ evidence_key/3,             % +Site, ?Key, -Value
            reason_text/2               % +Reason, -Text
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(words, [predicate_text/2]).

/** <module> The words for what speaks for a site: its query, or the unseen code that causes it
*/

%!  evidence_key(+Site:dict, ?Key:atom, -Value) is nondet.
%
%   The finding of Site has Key with Value. `evidence` is `confirmed`, `possible` or `unseen`.
%   `query` is text for the toplevel, without a full stop. `causes` has a dict for each cause, the
%   likeliest first, with `reason`, `predicate`, `message` and `remedy`, and mostly `file` and
%   `line`.

evidence_key(Site, evidence, Evidence) :-
    (   get_dict(evidence, Site, Known)
    ->  Evidence = Known
    ;   Evidence = possible
    ).
evidence_key(Site, query, Text) :-
    get_dict(evidence, Site, confirmed),
    get_dict(query, Site, Query),
    query_text(Query, Text).
evidence_key(Site, causes, Dicts) :-
    get_dict(evidence, Site, unseen),
    get_dict(causes, Site, Causes),
    maplist(cause_dict, Causes, Dicts).

% The toplevel reads with the operators of `user`.
query_text(Query, Text) :-
    copy_term_nat(Query, Copy),
    plain_query(Copy, user, Plain),
    term_variables(Plain, Variables),
    foldl(variable_name, Variables, Names, 0, _),
    format(string(Text), "~W",
           [Plain, [quoted(true), variable_names(Names), spacing(next_argument), module(user)]]).

variable_name(Variable, Name = Variable, Number, Next) :-
    format(atom(Name), "~W", ['$VAR'(Number), [numbervars(true)]]),
    Next is Number + 1.

% The entry for a directive or a test wraps its goal in call/1, and adds `true` and modules.
plain_query(Module:Goal, Context, Plain), atom(Module) =>
    plain_query(Goal, Module, Inner),
    (   ( Module == Context ; nonvar(Inner), Inner = Other:_, atom(Other) )
    ->  Plain = Inner
    ;   Plain = Module:Inner
    ).
plain_query(call((Goal, true)), Module, Plain) =>
    plain_query(Goal, Module, Plain).
plain_query((First, Second), Module, Plain) =>
    plain_query(First, Module, Left),
    plain_query(Second, Module, Right),
    (   Right == true
    ->  Plain = Left
    ;   Plain = (Left, Right)
    ).
plain_query(Goal, _, Plain) =>
    Plain = Goal.

cause_dict(cause(Reason, Predicate, File, Line), Dict) :-
    functor(Reason, Name, _),
    predicate_text(Predicate, Holder),
    cause_message(Reason, Holder, Message),
    cause_remedy(Name, Remedy),
    Plain = cause{reason:Name, predicate:Holder, message:Message, remedy:Remedy},
    (   Line =:= 0
    ->  Dict = Plain
    ;   put_dict(_{file:File, line:Line}, Plain, Dict)
    ).

cause_message(Reason, Holder, Message) :-
    reason_text(Reason, Why),
    (   Reason = hidden(_)
    ->  format(string(Message), "a clause of ~w cannot be read: ~w", [Holder, Why])
    ;   atom(Reason)
    ->  format(string(Message), "a goal in ~w cannot be followed: ~w", [Holder, Why])
    ;   Message = Why
    ).

cause_remedy(undefined, Text) =>
    Text = "load the file that defines it, or declare it dynamic".
cause_remedy(assignment, Text) =>
    Text = "assign ground terms only, or keep the term that is assigned to apart from other data".
cause_remedy(_, Text) =>
    Text = "put :- sound_unification. above, or read the sites and keep them in a --baseline".

%!  reason_text(+Reason, -Text:string) is det.
%
%   Text says why the analysis cannot see some code.

reason_text(Reason, Text) :-
    (   reason(Reason, Format, Terms)
    ->  true
    ;   Format = "~w",
        Terms = [Reason]
    ),
    maplist(predicate_text, Terms, Texts),
    format(string(Text), Format, Texts).

reason(dynamic(Predicate), "~w is dynamic, so it may have any clause", [Predicate]).
reason(multifile(Predicate), "~w is multifile, so it may have any clause", [Predicate]).
reason(foreign(Predicate), "what ~w unifies is not known", [Predicate]).
reason(tabled(Predicate), "the table of ~w unifies its answers unchecked", [Predicate]).
reason(undefined(Predicate), "~w is not defined", [Predicate]).
reason(inside(Predicate), "the unification is inside ~w", [Predicate]).
reason(calls_hooks(Predicate), "~w runs goals that cannot be seen", [Predicate]).
reason(unknown_term(Predicate), "~w unifies with terms that are not known", [Predicate]).
reason(stored_term(Predicate), "~w gives a term that was stored elsewhere", [Predicate]).
reason(assignment(Predicate), "~w changes a term in place", [Predicate]).
reason(variable_goal, "what it calls is not known before run time", []).
reason(variable_module, "its module is not known before run time", []).
reason(not_callable, "it is not callable", []).
reason(too_deep, "it is nested too deeply to follow", []).
reason(hidden(moved_unification), "the compiler changed it, and its source is not as loaded", []).
reason(hidden(wrapped(Name)), "it runs inside the wrapper ~w", [Name]).
reason(hidden(library_hook), "any file may add clauses to this hook", []).
reason(hidden(table_update), "its table combines answers with a predicate of the program", []).
reason(hidden(no_commit), "it is a ?=> rule without a cut", []).
