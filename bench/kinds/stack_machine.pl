% A machine whose stack is the business of another module.

:- use_module(parts/stack).

input(Size, Code) :-
    findall(push(Number), between(0, Size, Number), Pushes),
    findall(add, between(1, Size, _), Additions),
    append(Pushes, Additions, Code).

run(Code, Top) :-
    empty_stack(Empty),
    execute(Code, Empty, Stack),
    pop(Top, Stack, _).

execute([], Stack, Stack).
execute([Instruction|Code], Stack0, Stack) :-
    step(Instruction, Stack0, Stack1),
    execute(Code, Stack1, Stack).

step(push(Number), Stack0, Stack) :-
    push(Number, Stack0, Stack).
step(add, Stack0, Stack) :-
    pop(A, Stack0, Stack1),
    pop(B, Stack1, Stack2),
    Sum is A + B,
    push(Sum, Stack2, Stack).
