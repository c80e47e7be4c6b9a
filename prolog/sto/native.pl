:- module(sto_native, []).

/** <module> The foreign library

Its predicates are defined in this module. The Prolog module that wraps one documents it.
*/

:- prolog_load_context(directory, Directory),
   atom_concat(Directory, '/../../build/sto', Library),
   use_foreign_library(Library).
