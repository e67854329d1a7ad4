"""The trusted part of the prover: its rules, the abstraction, and the issuing of proofs."""
