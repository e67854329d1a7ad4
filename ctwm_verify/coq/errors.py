"""The two ways in which evidence fails to become a Coq theorem."""


class CannotCertify(Exception):
    """The evidence is of a kind that has no Coq proof. Nothing is wrong with it."""


class Rejected(Exception):
    """The evidence does not show what it should."""
