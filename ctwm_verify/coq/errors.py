"""The ways in which evidence fails to become a Coq theorem."""


class NotCertified(Exception):
    """Its message is the reason, as a clause about the claim."""


class CannotCertify(NotCertified):
    """The evidence is of a kind that has no Coq proof. Nothing is wrong with it."""


class Unfinished(NotCertified):
    """The check did not come to an end, so it says nothing of the evidence."""


class Rejected(NotCertified):
    """The evidence does not show what it should."""
