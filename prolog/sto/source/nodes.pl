:- module(sto_source_nodes,
          [ term_node/4,                % +Term, +Positions, +Offset, -Node
            rule_parts/3,               % +Node, -Head, -Goals
            goal_nodes/3                % +Node, -Goals, ?Tail
          ]).
:- use_module(library(apply), [foldl/4, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3]).

/** <module> A term as read, with the extent of each part

A _node_ is `node(From, To, Kind)`, with offsets that leave out enclosing parentheses. Kind is

  | var(Variable)             | |
  | atomic(Constant)          | |
  | compound(Name, Nodes)     | Lists, braces and dicts too. |
  | dot(Dict, Key, Variable)  | Functional notation, which expansion replaces by a variable. |
  | implied(Name, Nodes)      | A goal that expansion makes of the text. |
  | state                     | A list argument that a grammar rule hides. |
*/

%!  term_node(+Term, +Positions, +Offset:integer, -Node) is det.
%
%   Positions are the subterm positions of Term, counted from Offset.

term_node(Term, parentheses_term_position(_, _, Inner), Offset, Node) =>
    term_node(Term, Inner, Offset, Node).
term_node(Term, Positions, Offset, Node) =>
    arg(1, Positions, Start),
    arg(2, Positions, End),
    From is Offset + Start,
    To is Offset + End,
    Node = node(From, To, Kind),
    (   compound(Term),
        compound_kind(Positions, Term, Offset, Found)
    ->  Kind = Found
    ;   uniform_node(From, To, Term, Node)
    ).

compound_kind(term_position(_, _, _, _, Places), Term, Offset, Kind) :-
    compound_name_arguments(Term, Name, Arguments),
    maplist(argument_node(Offset), Arguments, Places, Nodes),
    (   Name == '.',
        Nodes = [Dict, Key]
    ->  Kind = dot(Dict, Key, _)
    ;   Kind = compound(Name, Nodes)
    ).
compound_kind(brace_term_position(_, _, Place), {Inner}, Offset, compound({}, [Node])) :-
    term_node(Inner, Place, Offset, Node).
compound_kind(list_position(_, End, Places, TailPlace), List, Offset, Kind) :-
    To is Offset + End,
    list_node(Places, TailPlace, List, Offset, To, node(_, _, Kind)).
compound_kind(dict_position(_, _, TagFrom, TagTo, Places), Dict, Offset, compound(Name, Nodes)) :-
    compound_name_arguments(Dict, Name, [Tag|Entries]),
    term_node(Tag, TagFrom-TagTo, Offset, TagNode),
    entry_nodes(Entries, Places, Offset, EntryNodes),
    Nodes = [TagNode|EntryNodes].

argument_node(Offset, Term, Place, Node) :-
    term_node(Term, Place, Offset, Node).

list_node([], TailPlace, Tail, Offset, To, Node) :-
    (   TailPlace == none
    ->  From is To - 1,
        Node = node(From, To, atomic([]))
    ;   term_node(Tail, TailPlace, Offset, Node)
    ).
list_node([Place|Places], TailPlace, [Element|Tail], Offset, To,
          node(From, To, compound('[|]', [First, Rest]))) :-
    term_node(Element, Place, Offset, First),
    First = node(From, _, _),
    list_node(Places, TailPlace, Tail, Offset, To, Rest).

entry_nodes([], _, _, []).
entry_nodes([Value, Key|Entries], Places, Offset, [ValueNode, KeyNode|Nodes]) :-
    memberchk(key_value_position(_, _, _, _, Key, KeyPlace, ValuePlace), Places),
    term_node(Value, ValuePlace, Offset, ValueNode),
    term_node(Key, KeyPlace, Offset, KeyNode),
    entry_nodes(Entries, Places, Offset, Nodes).

% Every part has the same extent, as in a string that was read as a list.
uniform_node(From, To, Term, node(From, To, Kind)) :-
    (   var(Term)
    ->  Kind = var(Term)
    ;   atomic(Term)
    ->  Kind = atomic(Term)
    ;   compound_name_arguments(Term, Name, Arguments),
        Kind = compound(Name, Nodes),
        maplist(uniform_node(From, To), Arguments, Nodes)
    ).

%!  rule_parts(+Node, -Head, -Goals:list) is det.
%
%   The head and the simple goals, in order, of the clause that Node stands for.

rule_parts(node(_, _, compound(:, [_, Rule])), Head, Goals) =>
    rule_parts(Rule, Head, Goals).
rule_parts(node(_, _, compound(Neck, [Left, Body])), Head, Goals), memberchk(Neck, [:-, =>]) =>
    head_and_more(Left, Head, More),
    evaluations(Head, Goals, Guard),
    foldl(goal_nodes, More, Guard, Rest),
    goal_nodes(Body, Rest, []).
rule_parts(node(_, _, compound(Neck, [Left, Body])), Head, Goals), memberchk(Neck, [-->, ==>]) =>
    head_and_more(Left, NonTerminal, More),
    extended(NonTerminal, Head),
    (   Neck == (-->)
    ->  foldl(grammar_nodes, [Body|More], Goals, [])
    ;   foldl(goal_nodes, More, Goals, Rest),
        grammar_nodes(Body, Rest, [])
    ).
rule_parts(Fact, Head, Goals) =>
    Head = Fact,
    evaluations(Fact, Goals, []).

head_and_more(node(_, _, compound(',', [Left, Right])), Head, More) =>
    More = [Right],
    head_and_more(Left, Head, _).
head_and_more(node(_, _, compound(:, [_, Inner])), Head, More) =>
    head_and_more(Inner, Head, More).
head_and_more(Node, Head, More) =>
    Head = Node,
    More = [].

%!  goal_nodes(+Body, -Goals:list, ?Tail) is det.

goal_nodes(Node, Goals, Tail) :-
    (   control_parts(Node, Parts)
    ->  foldl(goal_nodes, Parts, Goals, Tail)
    ;   evaluations(Node, Goals, [Node|Tail])
    ).

control_parts(node(_, _, compound(Name, Nodes)), Parts) :-
    (   Nodes = [_, _],
        memberchk(Name, [',', ;, '|', ->, *->])
    ->  Parts = Nodes
    ;   Name-Nodes = (\+)-[_]
    ->  Parts = Nodes
    ;   Name-Nodes = (:)-[_, Goal],
        Parts = [Goal]
    ).

evaluations(node(From, To, dot(Dict, Key, Value)), Goals, Tail) =>
    Call = node(From, To, implied('.', [Dict, Key, node(From, To, var(Value))])),
    foldl(evaluations, [Dict, Key], Goals, [Call|Tail]).
evaluations(node(_, _, compound(_, Nodes)), Goals, Tail) =>
    foldl(evaluations, Nodes, Goals, Tail).
evaluations(_, Goals, Tail) =>
    Goals = Tail.

grammar_nodes(Node, Goals, Tail), control_parts(Node, Parts) =>
    (   Node = node(_, _, compound(\+, _))
    ->  passing_on(Node, Rest, Tail)
    ;   Rest = Tail
    ),
    foldl(grammar_nodes, Parts, Goals, Rest).
grammar_nodes(Node, Goals, Tail), Node = node(_, _, compound({}, [Body])) =>
    goal_nodes(Body, Goals, Rest),
    passing_on(Node, Rest, Tail).
grammar_nodes(Node, Goals, Tail), Node = node(_, _, atomic(!)) =>
    Goals = [Node|Rest],
    passing_on(Node, Rest, Tail).
grammar_nodes(Node, Goals, Tail), terminals(Node, Open) =>
    Node = node(From, To, _),
    evaluations(Node, Goals, [node(From, To, implied(=, [node(From, To, state), Open]))|Tail]).
grammar_nodes(Node, Goals, Tail) =>
    extended(Node, Goal),
    evaluations(Node, Goals, [Goal|Tail]).

passing_on(node(From, To, _), [node(From, To, implied(=, [State, State]))|Tail], Tail) :-
    State = node(From, To, state).

terminals(node(From, To, Kind), Open) :-
    (   Kind == atomic([])
    ->  Open = node(From, To, state)
    ;   Kind = atomic(String),
        string(String)
    ->  string_codes(String, Codes),
        uniform_node(From, To, Codes, List),
        terminals(List, Open)
    ;   Kind = compound('[|]', [First, Rest]),
        Open = node(From, To, compound('[|]', [First, OpenRest])),
        terminals(Rest, OpenRest)
    ).

extended(Node, node(From, To, implied(Name, Nodes))) :-
    Node = node(From, To, Kind),
    (   Kind = compound(Name, Written) -> true
    ;   Kind = atomic(Name) -> Written = []
    ;   Name = phrase,
        Written = [Node]
    ),
    State = node(From, To, state),
    append(Written, [State, State], Nodes).
