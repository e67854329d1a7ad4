"""Rewrite the generated pages: `python docs/update.py [DIR]`, where DIR holds a whole audit."""

import json
import re
import sys
from importlib import import_module
from pathlib import Path

from ctwm_verify.report import dependency_graph, findings_page
from ctwm_verify.theory import FACTS

BAR = r"\|"
SUBJECTS = "median cohesion equilibria links flow convergence limits pinning"
OPENING = """# Facts about the model

These hold on every network, whatever the paper says. They are in `ctwm_verify.theory`, and a
[proof](writing-claims.md) cites one by calling it: `yield theory.flow_converges(W, x)`. Parameters
left out range over all values. `ctwm-verify search flow-converges` proves one afresh, and
`include(theory.flow_converges)` in a file of claims puts it in that file's report.

Four notions come with them. `pinned(γ)` is the set of nodes with γ > 0, and
`pins_every_cohesive_set(W, γ)` says that it meets each cohesive set. `pushed_up(W, x, C)` and
`pushed_down(W, x, M)` are the two repulsive classes of the paper's Appendix D.

`python docs/update.py` writes this page.
"""


def theory_page() -> str:
    names, lines = {fact: name for name, fact in FACTS.items()}, [OPENING]
    for module in (import_module(f"ctwm_verify.theory.{name}") for name in SUBJECTS.split()):
        lines.append(f"## {str(module.__doc__).split('.')[0]}\n\n| Fact | Says |\n| --- | --- |")
        for fact in module.__claims__:
            parameters = ", ".join(["W", *fact.statement.parameters])
            words = re.sub(r"_\((\w+)\)", r"_\1", fact.text).replace("$", "`")
            lines.append(f"| `{names[fact]}({parameters})` | {words.replace('|', BAR)} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    pages = {"theory.md": theory_page()}
    for folder in sys.argv[1:]:
        document = json.loads(Path(folder, "report.json").read_bytes())
        pages |= {"findings.md": findings_page(document), "results.svg": dependency_graph(document)}
    for name, text in pages.items():
        Path(__file__).with_name(name).write_bytes(text.encode())
