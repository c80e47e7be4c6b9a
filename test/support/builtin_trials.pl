:- module(sto_test_builtin_trials,
          [ in_scratch_directory/1,     % :Goal
            calling_module/2,           % +Module:Head, -Caller
            builtin_findings/3,         % +Module:Head, +Trials, -Findings
            output_mismatch/4           % +Module:Head, +Trials, -Call
          ]).
:- use_module(library(apply), [maplist/2, maplist/3, partition/4]).
:- use_module(library(filesex), [delete_directory_and_contents/1]).
:- use_module(library(gensym), [gensym/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [sub_var/2]).
:- use_module(library(random), [random_between/3, random_member/2, random_permutation/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(time), [current_alarm/4, remove_alarm/1]).
:- use_module(library(sto/builtins/table), [builtin_call/3, builtin_model/2, builtin_modes/2]).
:- use_module(builtin_oddities, [odd_sample/2, respelt_goal/2]).
:- use_module(builtin_samples, [builtin_samples/2]).
:- use_module(model_semantics, [allows_cycle/1, allows_outcome/2, model_verdict/4]).

/** <module> Runs a built-in on random arguments, and holds each outcome against its row
*/

:- meta_predicate in_scratch_directory(0).

:- sto_row_scratch:use_module(library(sto)).
:- forall(( member(Library, [ clpfd, clpb, clpq, clpr, nb_set, filesex, md5, pcre, porter_stem,
                              process, prolog_stream, sha, socket, uuid, http/http_stream, archive,
                              crypto, double_metaphone, isub, protobufs, redis, semweb/rdf_db,
                              semweb/turtle, snowball, uid, unicode, http/websocket, yaml, zlib,
                              http/http_dispatch
                            ]),
            exists_source(library(Library))
          ),
          use_module(library(Library), [])).
:- if(exists_source(library(json))).
:- use_module(library(json), []).
:- else.
:- use_module(library(http/json), []).
:- endif.
:- dynamic sto_row_scratch:kept/2.
:- table sto_row_scratch:tabled/2.

sto_row_scratch:tabled(X, X).

% A file specification that stays inside the scratch directory.
:- multifile user:file_search_path/2.
user:file_search_path(scratch, '.').

note:attr_unify_hook(_, _).
note:stream_close(_).

%!  in_scratch_directory(:Goal) is semidet.
%
%   Runs Goal once in a new directory, which holds the files `text` and `bytes`.

in_scratch_directory(Goal) :-
    tmp_file(rows, Directory),
    make_directory(Directory),
    setup_call_cleanup(
        working_directory(Old, Directory),
        ( setup_call_cleanup(open(text, write, Text), format(Text, "g(A, A). ~n", []), close(Text)),
          setup_call_cleanup(open(bytes, write, Bytes, [type(binary)]),
                             fast_write(Bytes, g(A, A)),
                             close(Bytes)),
          once(Goal)
        ),
        ( working_directory(_, Old), delete_directory_and_contents(Directory) )).

%!  calling_module(+Goal:pair, -Caller:atom) is semidet.
%
%   A call in Caller reaches the built-in Goal. Fails if this SWI-Prolog lacks it.

calling_module(Module:Head, Caller) :-
    (   predicate_property(sto_row_scratch:Head, defined),
        (   Module == system
        ;   predicate_property(sto_row_scratch:Head, implementation_module(Module))
        )
    ->  Caller = sto_row_scratch
    ;   Module == system
    ->  current_predicate(_, system:Head),
        Caller = system
    ;   current_predicate(_, Module:Head)
    ->  Caller = Module
    ).

%!  builtin_findings(+Goal:pair, +Trials:integer, -Findings:list) is det.
%
%   Findings is the set of what the calls showed: `succeeds`, `ignores_flag` and fault(Kind, Call).
%   Each sample is called Trials times, and once for each odd variant. Then some of the calls that
%   succeeded are made again, with their results spelt in other ways.

builtin_findings(Module:Head, Trials, Findings) :-
    builtin_samples(Head, Samples),
    calling_module(Module:Head, Caller),
    findall(Finding,
            ( member(Plain, Samples),
              sample_variant(Plain, Trials, Sample),
              trial(Module, Caller, Sample, Finding)
            ),
            First),
    sort(First, Distinct),
    partition(subsumes_term(exit(_)), Distinct, Exits, Found),
    random_permutation(Exits, Shuffled),
    findall(Finding,
            ( limit(Trials, member(exit(Exit), Shuffled)),
              respelt_goal(Exit, Goal),
              trial(Module, Caller, true >> verbatim(Goal), Finding),
              Finding \= exit(_)
            ),
            Second),
    append(Found, Second, All),
    sort(All, Findings).

sample_variant(Sample, Trials, Sample) :-
    trials(Sample, Trials, Count),
    between(1, Count, _).
sample_variant(Plain, Trials, Sample) :-
    Rounds is 1 + Trials // 48,
    between(1, Rounds, _),
    odd_sample(Plain, Sample).

%!  output_mismatch(+Goal:pair, +Count:integer, +Trials:integer, -Call) is nondet.
%
%   Call has other answers under the flag than with a check of its last Count arguments afterwards.

output_mismatch(_:Head, Count, Trials, Goal) :-
    builtin_samples(Head, Samples),
    member(Sample, Samples),
    between(1, Trials, _),
    length(Pool, 3),
    fill(Pool, Sample, Setup >> Goal),
    once(catch(sto_row_scratch:Setup, error(_, _), fail)),
    \+ hits_a_fault_of_arg(Goal),
    Goal =.. Parts,
    length(Output, Count),
    length(New, Count),
    once(append(Inputs, Output, Parts)),
    append(Inputs, New, OpenParts),
    Open =.. OpenParts,
    answers(true, Goal, Goal, Flagged),
    answers(false, Goal, ( Open, unify_with_occurs_check(New, Output) ), Checked),
    Flagged \=@= Checked.

% arg/3 succeeds even if unifying the argument has bound the index to something else.
hits_a_fault_of_arg(arg(Index, Term, Argument)) :-
    var(Index),
    sub_var(Index, Term-Argument).

answers(Flag, Template, Goal, Answers) :-
    setup_call_cleanup(
        set_prolog_flag(occurs_check, Flag),
        catch(findall(Answer, ( sto_row_scratch:Goal, copy_term_nat(Template, Answer) ), Answers),
              error(Formal, _),
              functor(Formal, Answers, _)),
        set_prolog_flag(occurs_check, false)).

trials(_ >> Goal, Trials, Count) :-
    (   compound(Goal), arg(_, Goal, Argument), Argument == x
    ->  Count is Trials * 3
    ;   atom(Goal)
    ->  Count = 1
    ;   Count = Trials
    ).

trial(Module, Caller, Sample, Finding) :-
    setup_call_cleanup(scratch_streams(Saved),
                       findall(Call-Ends, attempt(Caller, Sample, Call, Ends), [Call-Ends]),
                       restore_streams(Saved)),
    finding(Module, Call, Ends, Finding).

attempt(Caller, Sample, Call, Ends) :-
    length(Pool, 3),
    fill(Pool, Sample, Setup >> Goal),
    catch(sto_row_scratch:Setup, _, fail),
    !,
    random_flag(Goal, Flag),
    term_variables(Goal-Setup, Variables),
    duplicate_term(call(Goal, Variables, Setup), Snapshot),
    copy_term_nat(Snapshot, Call),
    findall(End, limit(4, run(Caller:Goal, Variables, Flag, End)), Ends),
    set_prolog_flag(occurs_check, false).

% memberchk/2 mishandles the exception of occurs_check=error.
random_flag(memberchk(_, _), Flag) => random_member(Flag, [true, false]).
random_flag(_, Flag) => random_member(Flag, [error, true, false]).

run(Caller:Goal, Variables, Flag, End) :-
    set_prolog_flag(occurs_check, Flag),
    catch(bounded(Goal, Caller), Ball, true),
    (   var(Ball)
    ->  (   acyclic_term(Goal-Variables)
        ->  copy_term_nat(exit(Goal, Variables), End)
        ;   End = cyclic(Flag)
        )
    ;   subsumes_term(error(occurs_check(_, _), _), Ball)
    ->  End = checked
    ).

%   Under the flag, memberchk/2 may extend a partial list for ever.

bounded(memberchk(X, List), _) :-
    !,
    call_with_inference_limit(memberchk(X, List), 100, Result),
    Result \== inference_limit_exceeded.
bounded(Goal, Caller) :-
    (   Caller == sto_row_scratch
    ->  Caller:Goal
    ;   call_with_inference_limit(Caller:Goal, 100_000, Result),    % A solver may not stop.
        Result \== inference_limit_exceeded
    ).

finding(_, _, Ends, succeeds) :- memberchk(exit(_, _), Ends).
finding(_, call(_, _, true), [exit(Goal, _)|_], exit(Goal)).
finding(_, call(Goal, _, _), Ends, Finding) :-
    memberchk(cyclic(Flag), Ends),
    ( acyclic_term(Goal), Flag \== false -> Finding = ignores_flag ; Finding = succeeds ).
finding(Module, call(Goal, Variables, Stored), Ends, fault(Kind, Stored >> Goal)) :-
    Ends \== [],
    acyclic_term(Goal),
    once(( model(Module:Goal, Model),
           model_verdict(Model, Variables, Stored, Verdict),
           member(End, Ends),
           fault(End, Verdict, Goal, Kind)
         ; member(exit(Exit, _), Ends),
           mistyped(Module:Goal, Exit, Kind)
         )).

model(Module:Goal, Model) :-
    builtin_call(Module:Goal, Head, Sharpest),
    Head = Goal,
    (   Model = Sharpest
    ;   functor(Goal, Name, Arity),
        functor(General, Name, Arity),
        builtin_model(Module:General, Model),
        General = Goal,
        Model \=@= Sharpest
    ).

fault(exit(_, Values), Verdict, _, outcome(Values)) :- \+ allows_outcome(Verdict, Values).
fault(cyclic(_), Verdict, Goal, cycle) :- \+ allows_cycle(Verdict), \+ assigns(Goal).
fault(checked, Verdict, Goal, check) :- \+ allows_cycle(Verdict), \+ check_changes_nothing(Goal).

assigns(Goal) :- functor(Goal, Name, _), memberchk(Name, [setarg, b_set_dict]).

check_changes_nothing(subsumes_term(_, _)).
check_changes_nothing(dif(_, _)).

% The modes count only for a call that has a model. Any other is judged by its clauses.
mistyped(Module:Goal, Exit, mode(Mode)) :-
    \+ \+ builtin_call(Module:Goal, _, _),
    builtin_modes(Module:Goal, Modes),
    member(Mode, Modes),
    compound(Mode),
    forall(arg(N, Mode, +Type), ( arg(N, Goal, Input), nonvar(Input), has_type(Type, Input) )),
    arg(N, Mode, -Type),
    arg(N, Exit, Output),
    \+ has_type(Type, Output).

has_type(any, _) :- !.
has_type(list, Term) :- !, is_list(Term).
has_type(Type, Term) :- call(Type, Term).

% Alarms has those of the caller: newer versions of plunit set one for each test.
scratch_streams(streams(In, Out, Aliases, Open, Alarms)) :-
    findall(Alarm, current_alarm(_, _:_, Alarm, _), Alarms),
    current_input(In),
    current_output(Out),
    findall(Stream-Alias,
            ( member(Alias, [user_output, user_error]), stream_property(Stream, alias(Alias)) ),
            Aliases),
    findall(Stream, stream_property(Stream, mode(_)), Open),
    random_term(in, _, Input),
    set_input(Input),
    random_term(out, _, Output),
    set_output(Output),
    forall(member(_-Alias, Aliases), set_stream(Output, alias(Alias))).

restore_streams(streams(In, Out, Aliases, Open, Alarms)) :-
    set_input(In),
    set_output(Out),
    forall(member(Stream-Alias, Aliases), set_stream(Stream, alias(Alias))),
    findall(Stream, ( stream_property(Stream, mode(_)), \+ memberchk(Stream, Open) ), New),
    maplist(close, New),
    forall(( current_alarm(_, _:_, Alarm, _), \+ memberchk(Alarm, Alarms) ), remove_alarm(Alarm)).

fill(Pool, Template, Term) :-
    (   atom(Template),
        random_term(Template, Pool, Random)
    ->  Term = Random
    ;   subsumes_term(verbatim(_), Template)
    ->  Template = verbatim(Term)
    ;   compound(Template)
    ->  compound_name_arguments(Template, Name, Templates),
        maplist(fill(Pool), Templates, Terms),
        compound_name_arguments(Term, Name, Terms)
    ;   Term = Template
    ).

random_term(v, Pool, Variable) :- random_member(Variable, Pool).
random_term(n, _, N) :- random_between(0, 2, N).
random_term(new, _, Atom) :- gensym(sto_row_, Atom).
random_term(json_in, _, Stream) :- open_string("{\"a\":[1, null, {}, null]} ", Stream).
random_term(in, _, Stream) :- open(text, read, Stream).
random_term(out, _, Stream) :- open_null_stream(Stream).
random_term(bytes_in, _, Stream) :- open(bytes, read, Stream, [type(binary)]).
random_term(bytes_out, _, Stream) :- open_null_stream(Stream), set_stream(Stream, type(binary)).
random_term(d, Pool, Dict) :-
    random_member(Template, [v-[a-t], a-[a-t], _-[a-t, b-t], _-[b-v]]),
    fill(Pool, Template, Tag-Pairs),
    dict_pairs(Dict, Tag, Pairs).
random_term(Kind, Pool, Term) :-
    shapes(Kind, Shapes),
    random_member(Shape, Shapes),
    fill(Pool, Shape, Term).

shapes(t, [v, v, v, a, f(v), f(t), g(v, v), g(v, f(v)), g(t, t), g(_, _)]).
shapes(o, [_, _, _, v, v, v, t, t, l, [t|v], [v-t|_]]).
shapes(x, [_, _, v, v, t, t, l, p, d, n, n, w, w, w, 1.5, [w|v]]).
shapes(w, [a, ab, '1', "a", `ab`, [a], [], 1]).
shapes(int, [v, v, n]).
shapes(expr, [v, v, n, v+n, v*v, v-expr]).
shapes(bool, [v, v, 1, v+v, v*bool, v=:=v]).
shapes(l, [[], [t], [t, t], [v, t, v]]).
shapes(p, [[a-t], [t-t, t-t], [a-t, a-t]]).
shapes(s, [out, atom(o), string(o), codes(o), chars(o), codes(o, o), chars(o, o)]).
shapes(g, [ true, unify_with_occurs_check(v, t), unify_with_occurs_check(t, t),
            (unify_with_occurs_check(v, t) ; unify_with_occurs_check(v, t)), (g ; fail)
          ]).
