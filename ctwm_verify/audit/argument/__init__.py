"""A kernel proof, retold as a few steps that a person can follow. No verdict rests on this.

`inference` asks the solver what follows from what, and `knowledge` keeps what has been said.
`telling` puts the steps in order, in the words of `reasons`, `prose` and `formulas`.
"""

from ctwm_verify.audit.argument.telling import argument

__all__ = ["argument"]
