name(sto).
version('0.1.0').
title('Sound unification: constrain a variable, check a program, or fix a file').
keywords([occurs_check, unification, sto, modes, abstract_interpretation]).
pack_version(2).
