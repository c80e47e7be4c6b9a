:- module(sto_sound_loader, []).
