:- module(sto_builtins_purity,
          [ pure_class/2                % +Goal, ?Class
          ]).

/** <module> The built-ins that are safe to run for a program that is only being checked

Each has no side effect, calls no other goal, and gives the same answers every time. A model cannot
tell that, since it says nothing of output, of files or of the clock.
*/

%!  pure_class(+Goal:pair, ?Class) is semidet.
%
%   Goal is Module:Head, where Module defines Head. Class is one of:
%
%     | test       | Looks at its arguments, and binds nothing. |
%     | arithmetic | Evaluates expressions. Not every function is pure. |
%     | text       | Relates constants and lists of characters. |
%     | count      | Relates integers, and may have many answers. |
%     | term(Kind) | Has one answer, and may close a cycle. If an input is missing, it is of Kind. |
%     | order      | Likewise, and depends on the standard order of terms. |

pure_class(Module:Head, Class) :-
    module_property(Module, class(system)),
    functor(Head, Name, Arity),
    class(Class, Indicators),
    memberchk(Name/Arity, Indicators),
    !.

class(test,
      [ var/1, nonvar/1, atom/1, atomic/1, number/1, integer/1, float/1, rational/1, string/1,
        compound/1, callable/1, is_list/1, is_dict/1, ground/1, attvar/1, blob/2, (==)/2, (\==)/2,
        (=@=)/2, (\=@=)/2, acyclic_term/1, cyclic_term/1
      ]).
class(arithmetic, [(is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2]).
class(count, [between/3, succ/2, plus/3]).
class(text,
      [ atom_length/2, atom_chars/2, atom_codes/2, char_code/2, atom_number/2, number_codes/2,
        number_chars/2, atom_string/2, number_string/2, atom_concat/3, sub_atom/5, upcase_atom/2,
        downcase_atom/2, atomic_list_concat/2, atomic_list_concat/3, name/2, string_concat/3,
        string_length/2, string_chars/2, string_codes/2, string_code/3, sub_string/5,
        string_lower/2, string_upper/2, string_to_atom/2, text_concat/3, text_to_string/2,
        split_string/4, char_type/2, code_type/2
      ]).
class(term(term),
      [ functor/3, functor/4, (=..)/2, compound_name_arity/3, compound_name_arguments/3,
        copy_term/2, copy_term_nat/2, duplicate_term/2, nonground/2, term_variables/2,
        term_variables/3, (\=)/2, (?=)/2, unify_with_occurs_check/2, subsumes_term/2, unifiable/3,
        numbervars/3, get_dict/3, put_dict/3, put_dict/4, del_dict/4, (:<)/2, (>:<)/2,
        '$btree_find_node'/5, '$skip_list'/3, '$seek_list'/4
      ]).
class(term(list), [length/2, memberchk/2, dict_pairs/3, dict_create/3]).
class(order, [compare/3, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2, sort/2, sort/4, msort/2, keysort/2]).
