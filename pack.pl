name(sto).
version('0.2.0').
title('Sound unification: constrain a variable, check a program, or fix a file').
keywords([occurs_check, unification, sto, modes, abstract_interpretation]).
pack_version(2).
requires(prolog >= '9.0.4').
