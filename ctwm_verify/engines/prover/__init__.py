"""Proofs for every n. Only `axioms`, `analysis`, `abstraction` and `kernel` are trusted."""
