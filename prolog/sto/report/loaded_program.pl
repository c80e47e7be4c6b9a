:- module(sto_listing,
          [ print_occurs_checks/1       % :Options
          ]).
:- use_module(library(apply), [include/3, maplist/2]).
:- use_module(library(error), [domain_error/2, existence_error/2, must_be/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module('../base/own_syntax', [is_pack_file/1]).
:- use_module('../program/entries', [read_entries/2]).
:- use_module(finding, [excerpt/3, site_finding/2]).
:- use_module(ranking, [sorted_findings/2]).
:- use_module(records).
:- use_module(summary, [findings_count/2]).
:- use_module(survey, [survey/3]).
:- use_module(text, [finding_details/2]).
:- use_module(units, [module_unit/2]).

/** <module> The findings of `sto check`, as messages

Each is printed as sto(finding(Finding)), with the dict that report/finding.pl describes.
*/

%!  print_occurs_checks(+Options:pair) is det.
%
%   Options is Module:List. The list may have
%
%     - entries(+Entries)
%       Start from these, which are read in Module, and not from each module's own.
%     - module(+Module)
%       Look at this module only.
%     - module_class(+Classes)
%       Look at the modules of these classes. The default is `[user]`.
%     - iso(+Boolean)
%       Also report the unifications that are subject to occurs check as they are written.
%     - search(+Steps)
%       The budget of the search for queries. 0 turns the search off.

print_occurs_checks(Qualified) :-
    must_be(acyclic, Qualified),
    strip_module(Qualified, Context, Options),
    must_be(list, Options),
    maplist(must_be_option, Options),
    findall(Finding, finding(Context, Options, Finding), Unsorted),
    sorted_findings(Unsorted, Findings),
    forall(( member(Finding, Findings), get_dict(severity, Finding, Severity) ),
           print_message(Severity, sto(finding(Finding)))),
    (   Findings == []
    ->  true
    ;   print_message(informational, sto(findings(Findings)))
    ).

must_be_option(entries(_)) => true.
must_be_option(module(Module)) =>
    must_be(atom, Module),
    (   current_module(Module)
    ->  true
    ;   existence_error(module, Module)
    ).
must_be_option(module_class(Classes)) => must_be(list(atom), Classes).
must_be_option(iso(Boolean)) => must_be(boolean, Boolean).
must_be_option(search(Steps)) => must_be(nonneg, Steps).
must_be_option(Option) =>
    must_be(nonvar, Option),
    domain_error(list_occurs_checks_option, Option).

finding(Context, Options, Finding) :-
    scope(Context, Options, Module, Given),
    module_unit(Module, Unit),
    Subjects = [#subject{unit:Unit, files:[], directives:[], sets_flag:false, given:Given}],
    (   Given == default
    ->  Unit \= #unit{predicates:[]},
        catch(survey(Subjects, [confirm(true)|Options], Survey), error(Formal, Where),
              unanalysed(Module, error(Formal, Where)))
    ;   survey(Subjects, [confirm(true)|Options], Survey)
    ),
    get_dict(sites, Survey, Sites),
    member(Site, Sites),
    site_finding(Site, Finding).

scope(Context, Options, Module, Given) :-
    (   option(entries(Entries), Options)
    ->  option(module(Module), Options, Context),
        read_entries(Module:Entries, _),
        strip_module(Module:Entries, Reader, Plain),
        findall(Reader:Entry, ( is_list(Plain) -> member(Entry, Plain) ; Entry = Plain ), List),
        Given = given(List)
    ;   Given = default,
        (   option(module(Module), Options)
        ->  true
        ;   option(module_class(Classes), Options, [user]),
            findall(Each, current_module(Each), All),
            include(is_wanted(Classes), All, Modules),
            member(Module, Modules)
        )
    ).

is_wanted(Classes, Module) :-
    module_property(Module, class(Class)),
    memberchk(Class, Classes),
    (   module_property(Module, file(File))
    ->  \+ is_pack_file(File)
    ;   \+ memberchk(Module, [prolog, check, sandbox]),
        \+ sub_atom(Module, 0, _, _, sto_)
    ).

% A faulty declaration in one module must not end check/0.
unanalysed(Module, Error) :-
    print_message(warning, sto(unanalysed(Module, Error))),
    fail.

:- multifile prolog:message//1.

prolog:message(sto(finding(Finding))) -->
    { _{message:Message, kind:Kind} :< Finding,
      finding_details(Finding, Details)
    },
    place(Finding),
    ['~w [~w]'-[Message, Kind]],
    (   { excerpt(Finding, Line, Underline) }
    ->  indented([Line, Underline])
    ;   []
    ),
    indented(Details).
prolog:message(sto(findings(Findings))) -->
    { findings_count(Findings, Text) },
    ['~w about the occurs check'-[Text]].
prolog:message(sto(unanalysed(Module, Error))) -->
    ['Module ~q was not checked for cyclic terms:'-[Module], nl],
    prolog:translate_message(Error).

place(Finding) -->
    (   { _{file:File, line:Line, column:Column} :< Finding }
    ->  [url(File:Line:Column), ': ']
    ;   { _{file:File, line:Line} :< Finding }
    ->  [url(File:Line), ': ']
    ;   []
    ).

indented([]) --> [].
indented([Line|Lines]) -->
    [nl, '    ~w'-[Line]],
    indented(Lines).
