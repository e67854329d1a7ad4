"""Proofs for every n. `axioms`, `analysis`, `abstraction` and `kernel` are trusted; the rest is not."""
