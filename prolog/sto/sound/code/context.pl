:- module(sto_sound_context,
          [ goal_site/3,                % +Goal, +In, -Site
            goal_edge/3,                % +Goal, +In, -Node
            has_finding/2,              % +Id, +In
            finding_table/2,            % +Findings, -Table
            in_term/2,                  % +In, -Inner
            note//1,                    % +Note
            check//4,                   % +Goal, +How, +In, -Policy
            placed//5                   % +Policy, +In, +Call, -Goals, ?Tail
          ]).
:- reexport('../../program/records').
:- use_module('../../program/body', [goal_place/2]).

/** <module> What the code for one clause of a version is made from, and what it asks for

Making code changes nothing. The grammar rules collect _notes_ instead, and whoever installs the
code binds their variables:

  | version(Version, OnCycle, Layer) | A call of that version, which is found in Layer. |
  | link(Link, Layer)                | A call of that link. |
  | name(Called, Definer, Guard)     | Guard tests that the name Called still means Definer's predicate. |
  | place(Goal, Number)              | The error of Goal, or of `head`, names this place. |
  | check(Goal, How)                 | Goal, or `head`, is checked: `inline`, `linked`, `inside` the library, or by the `flag`. |
  | hook(Module, OnCycle)            | The code puts an attribute of Module, whose hook is to be checked. |
  | needs(Feature)                   | The code needs this part of features.pl. |
  | arithmetic                       | The clause has some. |
*/

%   `origin` is `own`, `library`, or `unplaced` for own code that is from no file. `findings` is
%   made by finding_table/2. `is_term` is true for a goal that stays a term until some built-in
%   calls it. `layer` is the module of the version.

:- record(in(clause:clause, findings:compound, origin:atom, on_cycle:oneof([fail, error]),
             is_term:boolean, layer:atom, epoch:nonneg)).

%!  in_term(+In:in, -Inner:in) is det.

in_term(#in{clause:Clause, findings:Findings, origin:Origin, on_cycle:OnCycle, layer:Layer,
            epoch:Epoch},
        #in{clause:Clause, findings:Findings, origin:Origin, on_cycle:OnCycle, layer:Layer,
            epoch:Epoch, is_term:true}).

%!  finding_table(+Findings:list, -Table:compound) is det.
%
%   Argument Id + 1 of Table is found(Site, Edge) for the goal Id. What it lacks is unbound.

finding_table(Findings, Table) :-
    last_goal(Findings, 0, Last),
    Size is Last + 1,
    functor(Table, findings, Size),
    fill_table(Findings, Table).

last_goal([], Last, Last).
last_goal([Finding|Findings], Last0, Last) :-
    finding(Finding, Id, _),
    Last1 is max(Last0, Id),
    last_goal(Findings, Last1, Last).

fill_table([], _).
fill_table([Finding|Findings], Table) :-
    finding(Finding, Id, Found),
    Position is Id + 1,
    arg(Position, Table, Found),
    fill_table(Findings, Table).

finding(Finding, Id, Found), Finding = #site{goal:Goal} => Id-Found = Goal-found(Finding, _).
finding(Finding, Id, Found), Finding = #edge{goal:Goal} => Id-Found = Goal-found(_, Finding).

found(Id, #in{findings:Table}, Found) :-
    Position is Id + 1,
    arg(Position, Table, Entry),
    nonvar(Entry),
    Found = Entry.

%!  goal_site(+Goal, +In:in, -Site:site) is semidet.
%!  goal_edge(+Goal, +In:in, -Node:positive_integer) is semidet.
%!  has_finding(+Id:nonneg, +In:in) is semidet.
%
%   Goal, or `head`, needs a check, or calls a node that leads to one.

goal_site(Goal, In, Site) :-
    (   Goal == head
    ->  Id = 0
    ;   goal_place(Goal, #at{id:Id})
    ),
    found(Id, In, found(Found, _)),
    nonvar(Found),
    Site = Found.

goal_edge(Goal, In, Node) :-
    goal_place(Goal, #at{id:Id}),
    found(Id, In, found(_, Edge)),
    nonvar(Edge),
    Edge = #edge{callee:Node}.

has_finding(Id, In) :-
    found(Id, In, _).

%!  note(+Note)// is det.
%!  check(+Goal, +How:atom, +In:in, -Policy)// is det.
%
%   Goal, or `head`, gets a check that follows Policy.

note(Note) --> [Note].

check(Goal, How, #in{origin:Origin, on_cycle:OnCycle}, Policy) -->
    [check(Goal, How)],
    (   { OnCycle == fail }
    ->  { Policy = fail }
    ;   { Policy = error(Place) },
        (   { Origin == own }
        ->  [place(Goal, Place)]
        ;   []
        )
    ).

%!  placed(+Policy, +In:in, +Call, -Goals:list, ?Tail:list)// is det.
%
%   Goals make a Call of code that may have no place of its own for an error. The user's code says
%   where it is. Library code sees to it that this is still known after the call.

placed(fail, _, Call, [Call|Tail], Tail) --> [].
placed(error(Place), #in{origin:Origin}, Call, Goals, Tail) -->
    { (   Origin == own
      ->  Goals = [b_setval('$sto_place', Place), Call|Tail]
      ;   Origin == library
      ->  Goals = [ ( nb_current('$sto_place', Latest) -> true ; Latest = [] ),
                    Call,
                    b_setval('$sto_place', Latest)
                  | Tail
                  ]
      ;   Goals = [Call|Tail]
      )
    }.
