:- module(sto_confirm_dive,
          [ dive/6                      % +Root, +Number, +Steps, :IsPending, +Dice, -Report
          ]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(code, [restore_rules/0]).
:- use_module(corpus, [donor_seed/3, nearness/3, next_seed/5, offer_seed/4]).
:- use_module(dice, [pick/3, roll/3]).
:- use_module(mutate, [blank_seed/3, mutated_seed/5, opened_seed/5, sample_seed/3,
                       seed_size/2]).
:- use_module(sketch, [knot/3, query_sketch/2]).
:- use_module(solve, [solve_root/3]).
:- use_module(state).

/** <module> One dive: a short search among the queries that are a little larger than a seed
*/

:- meta_predicate dive(+, +, +, 1, +, -).

%   What the watcher of a dive knows. `size` is that of the query once all its room is used.

:- record(watch(entry:positive_integer, size:nonneg, is_pending:callable, report:dive_report)).

%!  dive(+Root, +Number:positive_integer, +Steps:nonneg, :IsPending, +Dice, -Report) is det.
%
%   Makes the dive with this Number for an entry, in about Steps at most. Only the sites for which
%   call(IsPending, Site) holds are of interest.

dive(Root, Number, Most, IsPending, Dice, Report) :-
    Root = #root{number:Entry, marks:Marks},
    first_seed(Root, Number, IsPending, Dice, Seed, Length),
    (   Seed = seed(_, [_])
    ->  pick(Dice, [1, 1, 2, 3], Room)
    ;   pick(Dice, [1, 2, 2, 3, 3, 4, 6], Room)
    ),
    % Now and then a long dive gets past a costly start.
    ( Number mod 16 =:= 0 -> Factor = 6 ; Factor = 1 ),
    Steps is min(Most, (70 + 2 * Length) * Factor),
    duplicate_term(#tally{guesses:0, room:Room, bounded:false, probing:false}, Tally),
    Tally = #tally{dice:Dice},
    duplicate_term(#dive_report{proposals:[], news:false}, Report),
    seed_size(Seed, Compounds),
    Size is Compounds + Room,
    Watch = #watch{entry:Entry, size:Size, is_pending:IsPending, report:Report},
    (   opened_seed(Seed, Marks, Tally, Query, Arguments)
    ->  new_dive(Steps, Query, sto_confirm_dive:watch(Watch), Run),
        Limit is (40 + 2 * Length) * Factor,
        Run = #run{limit:Limit},
        explore(Root, Arguments, Run, Ended),
        Run = #run{steps:Left},
        earned_steps(Run, Earned),
        Spent is Steps + Earned - Left + 30
    ;   Ended-Spent = gave_up-30
    ),
    (   Ended == finished,
        Tally = #tally{bounded:false},
        is_most_general(Seed, Marks)
    ->  Report = #dive_report{spent:Spent, exhaustive:true}
    ;   Report = #dive_report{spent:Spent, exhaustive:false}
    ).

first_seed(Root, Number, IsPending, Dice, Seed, Length) :-
    Root = #root{number:Entry, marks:Marks, samples:Samples},
    (   Number mod 5 =:= 0,
        Position is Number // 5,
        append(Samples, Samples, Twice),
        nth1(Position, Twice, Sample)
    ->  sample_seed(Sample, Marks, Seed),
        Length = 100
    ;   Number > 3,
        \+ roll(Dice, 8, 0),
        next_seed(Entry, IsPending, Dice, Kept, Length),
        donor_seed(Entry, Dice, Donor)
    ->  mutated_seed(Kept, Donor, Marks, Dice, Seed)
    ;   blank_seed(Marks, Dice, Seed),
        Length = 4
    ).

% Guesses do not cover all that `?` arguments may share.
is_most_general(seed(Arguments, []), Marks) :-
    \+ memberchk(?, Marks),
    findall(input(_), member(_, Marks), Holes),
    Arguments =@= Holes.

explore(Root, Arguments, Run, Ended) :-
    restore_rules,
    catch(( solve_root(Root, Arguments, Run),
            spend(Run, 1),
            fail
          ; Ended = finished
          ),
          Thrown,
          stop_reason(Thrown, Ended)).

:- public watch/3.

watch(Watch, entered(#rule{number:Number, role:Role}), Run) :-
    offer(Watch, code(entered(Number), Role), Run).
watch(Watch, exited(#rule{number:Number, role:Role}), Run) :-
    offer(Watch, code(exited(Number), Role), Run).
watch(Watch, asserted(Id), Run) :-
    offer(Watch, code(asserted(Id), leading), Run).
watch(Watch, cycle(Site), Run) :-
    is_pending(Watch, Site),
    propose(Watch, Site, Run).
watch(Watch, passed(Site, A, B), Run) :-
    is_pending(Watch, Site),
    spend(Run, 2),
    spend_on_term(Run, A-B),
    (   nearness(A, B, Nearness),
        offer(Watch, site(Site, Nearness), Run)
    ;   has_few_proposals(Watch, Site),
        Run = #run{query:Query},
        term_attvars(A-B, [_|_]),
        spend(Run, 3),
        knot(A, B, Query),
        propose(Watch, Site, Run)
    ).

is_pending(#watch{is_pending:IsPending}, Site) :-
    call(IsPending, Site).

offer(#watch{entry:Entry, size:Full, report:Report}, Feature, Run) :-
    Run = #run{length:Length, tally: #tally{room:Room}},
    Size is 8 * (Full - Room) + Length,
    offer_seed(Entry, Feature, Size, Run),
    nb_setarg(#dive_report/news, Report, true).

% The cycles of one dive at one site are much alike.
has_few_proposals(#watch{report: #dive_report{proposals:Proposals}}, Site) :-
    findall(Site, member(#proposal{site:Site}, Proposals), Sites),
    \+ Sites = [_, _, _|_].

propose(Watch, Site, Run) :-
    has_few_proposals(Watch, Site),
    Run = #run{query:Query, length:Length},
    query_sketch(Query, Sketch),
    Watch = #watch{report:Report},
    Report = #dive_report{proposals:Before},
    append(Before, [#proposal{site:Site, sketch:Sketch, length:Length}], Proposals),
    nb_setarg(#dive_report/proposals, Report, Proposals),
    spend(Run, 4).
