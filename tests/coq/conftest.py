import pytest

from ctwm_verify.coq.project import Part
from ctwm_verify.coq.replay import Replay, readably


@pytest.fixture
def add_proof():
    """Add to a project a statement, with a proof that uses rules and no lemma."""
    rules = {}

    def add(project, title, statement, steps=()):
        replay = Replay(statement, steps, {})
        cited = [
            rules.setdefault((project, rule), Part(f"the rule {rule.rule}", rule.theorem()))
            for rule in replay.cited
        ]
        name = project.state(title, statement)
        proof = Part(f"the proof {title}", replay.text, cited)
        return project.prove(name, Part(title, readably(statement, name), [proof]))

    return add
