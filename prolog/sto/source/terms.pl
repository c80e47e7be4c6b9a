:- module(sto_source_terms,
          [ clause_source/2,            % +Ref, -Source
            source_is_as_loaded/1,      % +Ref
            source_term/3,              % +Source, +Line, -Read
            source_unifying_rule/3,     % +Source, +Line, -Rule
            source_place/4,             % +Source, +Offset, -Line, -Column
            source_line/3,              % +Source, +Line, -Text
            source_text/2               % +Source, -Text
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- autoload(library(modules), [in_temporary_module/3]).
:- use_module(text, [file_text/4, with_line_feeds/2]).

/** <module> The terms of a source file, found by line

A file is read once in each thread, and again when it changes. No directive runs and no term is
expanded, so nothing here has a side effect on the program. A _source_ is

    source(Module, Text, LineStarts, Spans)

where argument N of Spans lists `span(From, To, Syntax, Unifies)` for the terms that start on line
N, and Syntax is `syntax(ReadOptions, Operators)` as the directives above the term left it.
*/

%!  clause_source(+Ref, -Source) is semidet.
%
%   Source is the present content of the file that the clause Ref was read from.

clause_source(Ref, Source) :-
    clause_property(Ref, file(File)),
    catch((time_file(File, Time), size_file(File, Size)), error(_, _), fail),
    (   clause_property(Ref, source(Owner))
    ->  true
    ;   Owner = File
    ),
    atomic_list_concat(['sto source', Owner, File], ' ', Key),
    (   nb_current(Key, cached(Time, Size, Cached))
    ->  Source = Cached
    ;   reading_module(Owner, Module),
        exists_file(File),
        catch(read_source(File, Module, Read), error(Formal, Where), unreadable(Formal, Where)),
        nb_setval(Key, cached(Time, Size, Read)),
        nb_getval(Key, cached(_, _, Source))
    ).

% A full Prolog stack says nothing about the file. A full C stack says that it is too deep to read.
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

read_source(File, Module, source(Module, Text, LineStarts, Spans)) :-
    file_text(File, _, _, Raw),
    with_line_feeds(Raw, Text),
    findall(Start, (Start = 0 ; sub_string(Text, Before, _, _, "\n"), Start is Before + 1), Starts),
    compound_name_arguments(LineStarts, starts, Starts),
    length(Starts, Count),
    compound_name_arity(Spans, spans, Count),
    setup_call_cleanup(open_string(Text, In),
                       ( skip_script_line(In),
                         read_spans(In, Module, syntax([], []), Spans)
                       ),
                       close(In)).

skip_script_line(In) :-
    (   peek_char(In, #)
    ->  skip(In, 0'\n)
    ;   true
    ).

read_spans(In, Module, Syntax, Spans) :-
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
        add_span(Line, Spans, span(From, To, Syntax, Unifies)),
        syntax_after(Term, Module, Syntax, Next),
        read_spans(In, Module, Next, Spans)
    ;   read_spans(In, Module, Syntax, Spans)
    ).

add_span(Line, Spans, Span) :-
    (   arg(Line, Spans, Earlier)
    ->  (   var(Earlier)
        ->  Earlier = [Span]
        ;   setarg(Line, Spans, [Span|Earlier])
        )
    ;   true
    ).

read_with(In, Module, syntax(Flags, []), Term, Options) =>
    append(Options, Flags, All),
    catch(read_term(In, Term, [module(Module), quasi_quotations(_)|All]),
          error(syntax_error(_), _),
          fail).
read_with(In, Module, syntax(Flags, Operators), Term, Options) =>
    reverse(Operators, InOrder),
    in_temporary_module(Scratch,
                        sto_source_terms:declare_operators(Scratch, Module, InOrder),
                        sto_source_terms:read_with(In, Scratch, syntax(Flags, []), Term, Options)).

declare_operators(Scratch, Module, Operators) :-
    set_module(Scratch:base(Module)),
    forall(member(op(Priority, Type, Name), Operators),
           catch(op(Priority, Type, Scratch:Name), error(_, _), true)).

% The module has the operators that the end of the file left. Only others need to be remembered.
syntax_after((:- Directive), Module, Syntax0, Syntax) =>
    directive_syntax(Directive, Module, Syntax0, Syntax).
syntax_after(_, _, Syntax0, Syntax) =>
    Syntax = Syntax0.

directive_syntax((First, Second), Module, Syntax0, Syntax) =>
    directive_syntax(First, Module, Syntax0, Syntax1),
    directive_syntax(Second, Module, Syntax1, Syntax).
directive_syntax(op(Priority, Type, Names), Module, syntax(Flags, Operators), Syntax),
        \+ (Operators == [], has_operators(Module, Priority, Type, Names)) =>
    Syntax = syntax(Flags, [op(Priority, Type, Names)|Operators]).
directive_syntax(set_prolog_flag(Flag, Value), _, syntax(Flags, Operators), Syntax),
        atom(Flag), atom(Value), reading_flag(Flag, Values), memberchk(Value, Values) =>
    Option =.. [Flag, Value],
    findall(Other, (member(Other, Flags), \+ functor(Other, Flag, 1)), Others),
    Syntax = syntax([Option|Others], Operators).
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

%!  source_term(+Source, +Line:integer, -Read) is nondet.
%
%   Read is read(Term, Offset, Positions, Names) for a term that starts on Line. Its subterm
%   positions count from Offset.

source_term(Source, Line, read(Term, From, Positions, Names)) :-
    line_span(Source, Line, Span),
    Span = span(From, _, _, _),
    read_span(Source, Span, Term, [subterm_positions(Positions), variable_names(Names)]).

%!  source_unifying_rule(+Source, +Line:integer, -Rule) is nondet.
%
%   Rule starts on Line, and is a grammar rule or has a unification among its first goals.

source_unifying_rule(Source, Line, Rule) :-
    Span = span(_, _, _, true),
    line_span(Source, Line, Span),
    read_span(Source, Span, Rule, []).

line_span(source(_, _, _, Spans), Line, Span) :-
    arg(Line, Spans, Reversed),
    nonvar(Reversed),
    reverse(Reversed, OnLine),
    member(Span, OnLine).

read_span(source(Module, Text, _, _), span(From, To, Syntax, _), Term, Options) :-
    Length is To - From,
    sub_string(Text, From, Length, _, Piece),
    setup_call_cleanup(open_string(Piece, In),
                       read_with(In, Module, Syntax, Term, Options),
                       close(In)).

%!  source_place(+Source, +Offset:integer, -Line:integer, -Column:integer) is det.
%
%   Lines and columns count from 1, in characters.

source_place(source(_, _, LineStarts, _), Offset, Line, Column) :-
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

%!  source_line(+Source, +Line:integer, -Text:string) is semidet.

source_line(source(_, Whole, LineStarts, _), Line, Text) :-
    arg(Line, LineStarts, Start),
    Next is Line + 1,
    (   arg(Next, LineStarts, End)
    ->  Length is End - Start - 1,
        sub_string(Whole, Start, Length, _, Text)
    ;   sub_string(Whole, Start, _, 0, Text)
    ).

%!  source_text(+Source, -Text:string) is det.
%
%   The text that offsets refer to. Each line end is one line feed.

source_text(source(_, Text, _, _), Text).
