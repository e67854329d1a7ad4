"""A kernel proof, retold as a few steps that a person can follow. No verdict rests on this.

`inference` asks what follows from what, `formulas` writes terms as a reader would, `reasons` has
the words for each rule, and `telling` puts the steps in order.
"""

from ctwm_verify.audit.argument.telling import argument

__all__ = ["argument"]
