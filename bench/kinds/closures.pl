% Closures that come with the input, and are handed a growing history.

input(Size, Commands) :-
    findall(Command,
            ( between(1, Size, Number),
              ( Number mod 4 =:= 0 -> Command = undo ; Command = type(Number) )
            ),
            Commands).

run(Commands, History) :-
    apply_all(Commands, [], History).

apply_all([], History, History).
apply_all([Command|Commands], History0, History) :-
    call(Command, History0, History1),
    apply_all(Commands, History1, History).

type(Key, History, [Key|History]).

undo([_|History], History).
