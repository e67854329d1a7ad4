"""Proofs and refutations as a Coq project. Only `printer` and library/Model.v are trusted."""
