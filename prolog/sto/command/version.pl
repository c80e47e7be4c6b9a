:- module(sto_command_version,
          [ pack_version/1              % -Version
          ]).
:- use_module(library(readutil), [read_file_to_terms/3]).

/** <module> The version of the pack
*/

%!  pack_version(-Version:atom) is det.

pack_version(Version) :-
    module_property(sto_command_version, file(Here)),
    absolute_file_name('../../../pack.pl', Pack, [relative_to(Here)]),
    read_file_to_terms(Pack, Terms, []),
    memberchk(version(Version), Terms).
