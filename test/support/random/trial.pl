:- module(random_trial,
          [ program_findings/3,         % +Subject, +Program, -Findings
            program_text/2              % +Program, -Text
          ]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(gensym), [gensym/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(sto)).
:- use_module(library(yall), []).       % Once loaded it compiles lambdas, so load it for every seed.
:- use_module('../programs', [messages_of/2]).
:- use_module(generator, [query_entry/2, query_goal/2]).
:- use_module(interpreter, [interpret/5]).
:- use_module(layout, [program_layout/3]).
:- use_module(outcome, [agrees/4, outcome/3, restoring_database/2, with_flag/2, with_setting/3]).

/** <module> One random program, held against the meta-interpreter
*/

%!  program_findings(+Subject:atom, +Program, -Findings:list) is det.
%
%   Subject is what is on trial: `sites` for occurs_check_sites/3, `sound` for the program as a sound
%   file, `widened` for a sound file whose budget runs out, or `oracle` for the meta-interpreter
%   itself, against the flag. Findings has fault(Kind, Detail) for each disagreement, and count(What)
%   for what tells how hard the trial was.

program_findings(Subject, program(Options, Clauses, Queries), Findings) :-
    program_layout(Clauses, Text, Rules),
    % With optimise_unify, 9.0.4 miscompiles some clauses, and clause/2 shows others changed.
    with_setting(optimise_unify, false, with_loaded(true, Text, Reference, Problems,
        (   Problems == []
        ->  maplist(reference_run(Rules, Reference), Queries, Runs),
            findall(Finding, oracle_finding(Subject, Reference, Runs, Finding), Own)
        ;   Own = [fault(ill_formed, Problems)]
        ))),
    (   ( Subject == oracle ; Problems \== [] )
    ->  Findings = Own
    ;   catch(subject_findings(Subject, Options, Text, Runs, Findings),
              error(Formal, Context),
              Findings = [fault(error, error(Formal, Context))])
    ->  true
    ;   Findings = [fault(failure, Subject)]
    ).

oracle_finding(oracle, Module, Runs, Finding) :-
    member(Run, Runs),
    Run = run(_, _, Events),
    \+ memberchk(reads_clauses, Events),        % The flag misses cycles there.
    with_flag(true, findall(Each, answer_finding([], Module, Run, Each), Findings)),
    member(Finding, Findings).

subject_findings(sites, _, Text, Runs, Findings) :-
    with_loaded(true, Text, Module, _, findall(Each, site_finding(Module, Runs, Each), Findings)).
subject_findings(widened, Options, Text, Runs, Findings) :-
    string_length(Text, Length),
    Budget is Length mod 4 * 40,
    create_prolog_flag(sto_budget, default, [type(term), keep(true)]),
    with_setting(sto_budget, Budget, subject_findings(sound, Options, Text, Runs, Findings)).
subject_findings(sound, Options, Text, Runs, Findings) :-
    string_length(Text, Length),
    Patience is Length mod 2,
    create_prolog_flag(sto_patience, 1, [type(term), keep(true)]),
    with_setting(sto_patience, Patience, sound_findings(Options, Text, Runs, Findings)).

sound_findings(Options, Text, Runs, Findings) :-
    with_loaded((use_module(library(sto)), sound_unification(Options)), Text, Module, Problems,
                (   Problems == []
                ->  findall(Each, ( member(Run, Runs), answer_finding(Options, Module, Run, Each) ),
                            Findings)
                ;   Findings = [fault(load, Problems)]
                )).

reference_run(Rules, Module, Query, run(Query, Outcome, Events)) :-
    query_goal(Query, Goal),
    restoring_database(Module, interpret(Rules, Module, Goal, Outcome, Seen)),
    (   member(cycle([Line|_], unification), Seen),
        \+ may_be_reordered(Rules, Line)
    ->  Events = [must_raise|Seen]
    ;   Events = Seen
    ).

% The equations that open a body join the head, so a clash in one may come before a cycle in another.
may_be_reordered(_, stored(_)).
may_be_reordered(Rules, Line) :-
    member(rule(Place, unify, _, Body), Rules),
    (   Place = within(Line)
    ;   opening_equation(Body, Opening),
        ( Place = head(Line) ; Line = Opening )
    ).

opening_equation(at(Line, _ = _), Line).
opening_equation((First, Rest), Line) :-
    (   opening_equation(First, Line)
    ;   ( First = at(_, true) -> true ; once(opening_equation(First, _)) ),
        opening_equation(Rest, Line)
    ).

%!  program_text(+Program, -Text:string) is det.
%
%   Text is the program as the trials load it, with its queries in a comment.

program_text(program(Options, Clauses, Queries), Text) :-
    program_layout(Clauses, Listing, _),
    copy_term(Queries, Named),
    numbervars(Named, 0, _),
    format(string(Text), "% Options ~q, queries ~q~w~n", [Options, Named, Listing]).

% Loading

with_loaded(Directive, Text, Module, Problems, Goal) :-
    gensym(random_program_, Module),
    tmp_file_stream(File, Out, [extension(pl)]),
    format(Out, ":- module(~q, []). :- use_module(library(sto), [moding/1]). ", [Module]),
    format(Out, ":- style_check([-singleton, -no_effect, -discontiguous]). :- ~q.~w~n",
           [Directive, Text]),
    close(Out),
    call_cleanup(( messages_of(load_files(File, []), Messages),
                   include(is_problem, Messages, Problems),
                   once(Goal)
                 ),
                 delete_file(File)).

is_problem(message(Kind, Term, _)) :-
    Kind \== informational,
    Term \= compiler_warnings(_, _).

% Sites

% The small budgets run out at once, or midway.
site_finding(Module, Runs, Finding) :-
    findall(Entry, ( member(run(Query, _, _), Runs), entry_key(Query, Entry) ), Repeated),
    sort(Repeated, Keys),
    member(Key, Keys),
    findall(Query-Events, ( member(run(Query, _, Events), Runs), entry_key(Query, Key) ), Calls),
    findall(Event, ( member(_-Events, Calls), member(Event, Events) ), Seen),
    Calls = [First-_|_],
    query_entry(First, Entry),
    (   Options = []
    ;   memberchk(cycle(_, _), Seen),
        member(Budget, [0, 60]),
        Options = [budget(Budget)]
    ),
    messages_of(occurs_check_sites(Module:Entry, Sites, Options), _),
    (   site_fault(Seen, Sites, Kind, Line),
        Finding = fault(Kind, at(Line, Entry, Options))
    ;   Options == [],
        site_count(Seen, Sites, What),
        Finding = count(What)
    ).

entry_key(Query, Key) :-
    query_entry(Query, Entry),
    numbervars(Entry, 0, _),
    Key = Entry.

site_fault(Events, Sites, missing_site, Lines) :-
    member(cycle(Lines, _), Events),
    \+ ( member(Site, Sites), covers(Site, Lines) ).
site_fault(Events, Sites, not_always, Line) :-
    member(Site, Sites),
    get_dict(certainty, Site, always),
    \+ is_in_compiled_lambda(Site),
    get_dict(line, Site, Line),
    memberchk(success(Line), Events).

% A site that stands for code out of sight answers for all that this code calls.
covers(Site, [Place|Callers]) :-
    (   Place = stored(Line)
    ->  (   get_dict(predicate, Site, _:d/2)
        ;   covers(Site, [Line|Callers])
        )
    ;   get_dict(line, Site, Line),
        (   Line == Place
        ;   is_in_compiled_lambda(Site),
            ( get_dict(end_line, Site, End) -> true ; End = inf ),
            member(Within, [Place|Callers]),
            integer(Within),
            between(Line, End, Within)
        ;   calls_unseen_code(Site),
            ( memberchk(Line, Callers) ; memberchk(stored(Line), Callers) )
        )
    ).

% Such a site is placed where the lambda is written, and not where it is called.
is_in_compiled_lambda(Site) :-
    get_dict(predicate, Site, _:Name/_),
    sub_atom(Name, 0, _, _, '__aux_yall').

calls_unseen_code(Site) :-
    get_dict(kind, Site, Kind),
    (   Kind == library_call
    ->  get_dict(goal, Site, _:Goal),
        arg(1, Goal, Closure),
        var(Closure)
    ;   memberchk(Kind, [unknown_goal, dynamic_call])
    ).

site_count(_, _, entry).
site_count(_, [], free_entry).
site_count(Events, _, place_with_cycle) :-
    findall(Place, member(cycle([Place|_], _), Events), Repeated),
    sort(Repeated, Places),
    member(_, Places).
site_count(_, Sites, site) :-
    member(_, Sites).

% Answers

answer_finding(Options, Module, run(Query, Expected, Events), Finding) :-
    \+ memberchk(unspecified(_), Events),
    query_goal(Query, Goal),
    restoring_database(Module, outcome(Module:Goal, Goal, Found)),
    (   Finding = count(call)
    ;   memberchk(cycle(_, _), Events),
        Finding = count(call_with_cycle)
    ;   \+ agrees(Options, Events, Expected, Found),
        Finding = fault(answers, differ(Goal, expected(Expected), found(Found)))
    ).
