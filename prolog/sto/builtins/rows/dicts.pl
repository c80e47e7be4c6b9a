:- module(sto_builtins_dicts, []).

/** <module> Built-ins for dicts
*/

:- include(topic).

row(is_dict(Dict), nonvar(Dict)).
row(is_dict(Dict, Tag), (nonvar(Dict), part(Dict, New), Tag = New)).
row(get_dict(Key, Dict, Value), (nonvar(Dict), part(Dict, New), Value = New, atomic(Key))).
row('$get_dict_ex'(Key, Dict, Value),
    (nonvar(Dict), part(Dict, New), Value = New, atomic(Key))).
row(get_dict(Key, Dict, Old, Out, Value),       % The manual has Out and Value the other way round.
    (atomic(Key), part(Dict, Found), Old = Found, Model)) :-
    rebuilt(Dict-Value, Out, Model).
row(put_dict(Pairs, Dict, Out), Model) :- rebuilt(Pairs-Dict, Out, Model).
row(put_dict(Key, Dict, Value, Out), (atomic(Key), Model)) :- rebuilt(Dict-Value, Out, Model).
row(del_dict(Key, Dict, Value, Out), (Model, atomic(Key))) :- rebuilt(Dict, Value-Out, Model).
row(dict_create(Dict, Tag, Pairs), (part(Tag-Pairs, New), Dict = New, nonvar(Dict))).
row(dict_pairs(Dict, Tag, Pairs),
    ( nonvar(Dict), Model
    ; var(Dict), part(Tag-Pairs, Built), Dict = Built, nonvar(Dict)
    )) :-
    rebuilt(Dict, Tag-Pairs, Model).
row(Select :< From, (part(Select, Left), Model)) :- rebuilt(From, Left, Model).
row(Dict1 >:< Dict2, (part(Dict1, Left), Model)) :- rebuilt(Dict2, Left, Model).
row(select_dict(Select, From, Rest), (part(Select, Left), Model)) :-
    rebuilt(From, Left-Rest, Model).
row('$get_dict_kv'(_, Dict, Key, Value), (part(Dict, New), Key-Value = New)).
row('$get_dict_kv'(_, A, B, Key, InA, InB), (part(A-B, New), Key-InA-InB = New)).
row('$get_dict_kv'(_, A, B, C, Key, InA, InB, InC), (part(A-B-C, New), Key-InA-InB-InC = New)).
row(b_set_dict(Key, Dict, Value),
    (atomic(Key), (assign(Dict, Value) ; part(Dict, Old), var(Old), Old = Value))).
row(nb_link_dict(Key, Dict, Value), (atomic(Key), assign(Dict, Value), link(Value))).
row(nb_set_dict(Key, Dict, Value),
    (atomic(Key), (assign_copy(Dict, Value) ; var(Value), assign(Dict, Value), link(Value)))).

signature(dict_same_keys(fresh, fresh)).

property(get_dict(_, _, _), output_name("Value")).
property(put_dict(_, _, _), output_name("Dict")).
property(put_dict(_, _, _, _), output_name("Dict")).

modes(is_dict(+any)).
modes(get_dict(+any, +any, -any)).
modes(get_dict(+any, +ground, -ground)).
modes(get_dict(-atomic, +any, -any)).
modes(get_dict(-atomic, +ground, -ground)).
modes(dict_pairs(+any, -any, -any)).
modes(dict_pairs(-any, +any, +any)).
modes(dict_pairs(-ground, +ground, +ground)).
modes(dict_create(-any, +any, +any)).
modes(dict_create(-ground, +ground, +ground)).

%   Out is made of parts of Terms. A list may stand for a dict, and then the tag is a new variable.

rebuilt(Terms, Out, (linear(Tag), part(Terms-Tag, New), Out = New)).

%   Dict.Function calls a predicate in the module that the tag names, unless it is predefined.

row(.(Dict, Function, Value), unknown(Dict-Function-Value)).

case(.(_, Written, _), .(Dict, Function, Value), Model) :-
    nonvar(Written),
    (   atomic(Written)
    ->  Model = (part(Dict, New), Value = New)
    ;   compound_name_arity(Written, Name, Arity),
        function(Name/Arity, Dict, Function, Value, Model)
    ).

function(get/1, Dict, Get, Value, (part(Dict, New), Value = New, ground(Get))).
function(get/2, Dict, Get, Value,
         ( bind(Get, get(Key, Default)),
           ( part(Dict, New), Value = New, ground(Key)
           ; Value = Default
           )
         )).
function(put/1, Dict, Put, Value, Model) :- rebuilt(Dict-Put, Value, Model).
function(put/2, Dict, Put, Value, Model) :- rebuilt(Dict-Put, Value, Model).
