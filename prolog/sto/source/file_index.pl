:- module(sto_file_index,
          [ clause_index/2,             % +Ref, -Index
            source_is_as_loaded/1,      % +Ref
            indexed_term/3,             % +Index, +Line, -Read
            indexed_unifying_rule/3,    % +Index, +Line, -Rule
            indexed_place/4,            % +Index, +Offset, -Line, -Column
            indexed_line/3              % +Index, +Line, -Text
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- autoload(library(modules), [in_temporary_module/3]).
:- use_module('../base/record').
:- use_module('../base/thread_cache', [cache/2, cached/2]).
:- use_module(text, [file_text/4, with_line_feeds/2]).

/** <module> The terms of a source file, found by line

A file is read once in each thread, and again when it changes. No directive runs and no term is
expanded, so nothing here has a side effect on the program. Offsets count characters from 0.
*/

%   How the directives above a term have changed the syntax: options for read_term/3, and op/3 goals
%   with the latest first.

:- record(syntax(options:list, operators:list)).

%   The text of one term of the file. `unifies` tells whether the term may be a rule that starts
%   with a unification.

:- record(sentence(from:nonneg, to:nonneg, syntax:syntax, unifies:boolean)).

%   In `text`, each line ends in one line feed. Argument N of `line_starts` is the offset of line N.
%   Argument N of `sentences` lists those that start on line N, the last first, or is unbound.

:- record(file_index(module:atom, text:string, line_starts:compound, sentences:compound)).

%   A term with the subterm_positions and variable_names of read_term/3. Positions count from
%   `offset`.

:- record(term_read(term:any, offset:nonneg, positions:compound, names:list)).

%!  clause_index(+Ref, -Index:file_index) is semidet.
%
%   Index is of the present content of the file that the clause Ref was read from.

clause_index(Ref, Index) :-
    clause_property(Ref, file(File)),
    catch((time_file(File, Time), size_file(File, Size)), error(_, _), fail),
    (   clause_property(Ref, source(Owner))
    ->  true
    ;   Owner = File
    ),
    Key = file_index(Owner, File),
    (   cached(Key, read(Time, Size, Cached))
    ->  Index = Cached
    ;   reading_module(Owner, Module),
        exists_file(File),
        catch(read_index(File, Module, Read), error(Formal, Where), unreadable(Formal, Where)),
        cache(Key, read(Time, Size, Read)),
        cached(Key, read(_, _, Index))
    ).

% Fails if the file is to blame for the error. A full C stack means that a term is too deep to read,
% but any other lack of resources is passed on.
unreadable(Formal, Where) :-
    subsumes_term(resource_error(_), Formal),
    Formal \== resource_error(c_stack),
    throw(error(Formal, Where)).

reading_module(Owner, Module) :-
    (   source_file_property(Owner, module(Own))
    ->  Module = Own
    ;   source_file_property(Owner, load_context(Context, _, _))
    ->  Module = Context
    ;   Module = user
    ).

%!  source_is_as_loaded(+Ref) is semidet.
%
%   The file of the clause Ref has not been written since it was loaded.

source_is_as_loaded(Ref) :-
    clause_property(Ref, file(File)),
    time_file(File, Now),
    (   source_file_property(File, modified(Then))
    ;   source_file_property(_, includes(File, Then))
    ),
    abs(Now - Then) < 0.001,
    !.

read_index(File, Module, Index) :-
    Index = #file_index{module:Module, text:Text, line_starts:LineStarts, sentences:Sentences},
    file_text(File, _, _, Raw),
    with_line_feeds(Raw, Text),
    findall(Start, (Start = 0 ; sub_string(Text, Before, _, _, "\n"), Start is Before + 1), Starts),
    compound_name_arguments(LineStarts, starts, Starts),
    length(Starts, Count),
    compound_name_arity(Sentences, sentences, Count),
    setup_call_cleanup(open_string(Text, In),
                       ( skip_script_line(In),
                         read_sentences(In, Module, #syntax{options:[], operators:[]}, Sentences)
                       ),
                       close(In)).

skip_script_line(In) :-
    (   peek_char(In, #)
    ->  skip(In, 0'\n)
    ;   true
    ).

read_sentences(In, Module, Syntax, Sentences) :-
    (   at_end_of_stream(In)
    ->  true
    ;   read_with(In, Module, Syntax, Term, [term_position(Position)])
    ->  stream_position_data(line_count, Position, Line),
        stream_position_data(char_count, Position, From),
        character_count(In, To),
        (   may_unify_first(Term)
        ->  Unifies = true
        ;   Unifies = false
        ),
        add_sentence(Line, Sentences, #sentence{from:From, to:To, syntax:Syntax, unifies:Unifies}),
        syntax_after(Term, Module, Syntax, Next),
        read_sentences(In, Module, Next, Sentences)
    ;   read_sentences(In, Module, Syntax, Sentences)
    ).

add_sentence(Line, Sentences, Sentence) :-
    (   arg(Line, Sentences, Earlier)
    ->  (   var(Earlier)
        ->  Earlier = [Sentence]
        ;   setarg(Line, Sentences, [Sentence|Earlier])
        )
    ;   true
    ).

read_with(In, Module, #syntax{options:Flags, operators:[]}, Term, Options) =>
    append(Options, Flags, All),
    catch(read_term(In, Term, [module(Module), quasi_quotations(_)|All]),
          error(syntax_error(_), _),
          fail).
read_with(In, Module, #syntax{options:Flags, operators:Operators}, Term, Options) =>
    Plain = #syntax{options:Flags, operators:[]},
    reverse(Operators, InOrder),
    in_temporary_module(Scratch,
                        sto_file_index:declare_operators(Scratch, Module, InOrder),
                        sto_file_index:read_with(In, Scratch, Plain, Term, Options)).

declare_operators(Scratch, Module, Operators) :-
    set_module(Scratch:base(Module)),
    forall(member(op(Priority, Type, Name), Operators),
           catch(op(Priority, Type, Scratch:Name), error(_, _), true)).

% The loaded module has the operators that held at the end of the file. An op/3 directive that
% agrees with those need not be remembered, which saves a temporary module for each term.
syntax_after((:- Directive), Module, Syntax0, Syntax) =>
    directive_syntax(Directive, Module, Syntax0, Syntax).
syntax_after(_, _, Syntax0, Syntax) =>
    Syntax = Syntax0.

directive_syntax((First, Second), Module, Syntax0, Syntax) =>
    directive_syntax(First, Module, Syntax0, Syntax1),
    directive_syntax(Second, Module, Syntax1, Syntax).
directive_syntax(op(Priority, Type, Names), Module, Syntax0, Syntax),
        Syntax0 = #syntax{options:Flags, operators:Operators},
        \+ (Operators == [], has_operators(Module, Priority, Type, Names)) =>
    Syntax = #syntax{options:Flags, operators:[op(Priority, Type, Names)|Operators]}.
directive_syntax(set_prolog_flag(Flag, Value), _, Syntax0, Syntax),
        Syntax0 = #syntax{options:Flags, operators:Operators},
        atom(Flag), atom(Value), reading_flag(Flag, Values), memberchk(Value, Values) =>
    Option =.. [Flag, Value],
    findall(Other, (member(Other, Flags), \+ functor(Other, Flag, 1)), Others),
    Syntax = #syntax{options:[Option|Others], operators:Operators}.
directive_syntax(_, _, Syntax0, Syntax) =>
    Syntax = Syntax0.

reading_flag(double_quotes, [codes, chars, atom, string]).
reading_flag(back_quotes, [codes, chars, string, symbol_char]).
reading_flag(var_prefix, [true, false]).
reading_flag(character_escapes, [true, false]).

has_operators(Module, Priority, Type, Names) :-
    (   is_list(Names)
    ->  maplist(has_operators(Module, Priority, Type), Names)
    ;   catch(current_op(Priority, Type, Module:Names), error(_, _), fail)
    ).

may_unify_first(_:Rule) => may_unify_first(Rule).
may_unify_first((_ :- Body)) => starts_with_unification(Body).
may_unify_first(((_, Guard) => _)) => starts_with_unification(Guard).
may_unify_first((_ --> _)) => true.
may_unify_first(==>(_, _)) => true.
may_unify_first(_) => fail.

starts_with_unification(_ = _) => true.
starts_with_unification((First, _)), var(First) => true.
starts_with_unification((true, Rest)) => starts_with_unification(Rest).
starts_with_unification(((First, Second), Rest)) => starts_with_unification((First, Second, Rest)).
starts_with_unification((First, _)) => starts_with_unification(First).
starts_with_unification(_) => fail.

%!  indexed_term(+Index:file_index, +Line:integer, -Read:term_read) is nondet.
%
%   Read is a term that starts on Line.

indexed_term(Index, Line, #term_read{term:Term, offset:From, positions:Positions, names:Names}) :-
    line_sentence(Index, Line, Sentence),
    Sentence = #sentence{from:From},
    read_sentence(Index, Sentence, Term, [subterm_positions(Positions), variable_names(Names)]).

%!  indexed_unifying_rule(+Index:file_index, +Line:integer, -Rule) is nondet.
%
%   Rule starts on Line, and is a grammar rule or has a unification among its first goals.

indexed_unifying_rule(Index, Line, Rule) :-
    Sentence = #sentence{unifies:true},
    line_sentence(Index, Line, Sentence),
    read_sentence(Index, Sentence, Rule, []).

line_sentence(#file_index{sentences:Sentences}, Line, Sentence) :-
    arg(Line, Sentences, Reversed),
    nonvar(Reversed),
    reverse(Reversed, OnLine),
    member(Sentence, OnLine).

read_sentence(#file_index{module:Module, text:Text}, Sentence, Term, Options) :-
    Sentence = #sentence{from:From, to:To, syntax:Syntax},
    Length is To - From,
    sub_string(Text, From, Length, _, Piece),
    setup_call_cleanup(open_string(Piece, In),
                       read_with(In, Module, Syntax, Term, Options),
                       close(In)).

%!  indexed_place(+Index:file_index, +Offset:integer, -Line:integer, -Column:integer) is det.
%
%   Lines and columns count from 1, in characters.

indexed_place(#file_index{line_starts:LineStarts}, Offset, Line, Column) :-
    functor(LineStarts, _, Last),
    line_of(LineStarts, Offset, 1, Last, Line),
    arg(Line, LineStarts, Start),
    Column is Offset - Start + 1.

line_of(_, _, Line, Line, Line) :- !.
line_of(LineStarts, Offset, Low, High, Line) :-
    Middle is (Low + High + 1) // 2,
    arg(Middle, LineStarts, Start),
    (   Start =< Offset
    ->  line_of(LineStarts, Offset, Middle, High, Line)
    ;   Below is Middle - 1,
        line_of(LineStarts, Offset, Low, Below, Line)
    ).

%!  indexed_line(+Index:file_index, +Line:integer, -Text:string) is semidet.
%
%   Text is that line without its end.

indexed_line(#file_index{text:Whole, line_starts:LineStarts}, Line, Text) :-
    arg(Line, LineStarts, Start),
    Next is Line + 1,
    (   arg(Next, LineStarts, End)
    ->  Length is End - Start - 1,
        sub_string(Whole, Start, Length, _, Text)
    ;   sub_string(Whole, Start, _, 0, Text)
    ).
