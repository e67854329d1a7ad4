"""Rewrite the generated parts of the manual: `python docs/update.py [DIR...]`.

A folder is a whole audit, a default sweep of `reproduce pinning`, or the two public data sets.
"""

import json
import re
import sys
from importlib import import_module
from pathlib import Path

from ctwm_verify import reproduce_inertia
from ctwm_verify.experiments.wording import wilcoxon_answer
from ctwm_verify.report import dependency_graph, findings_page
from ctwm_verify.theory import FACTS

DOCS = Path(__file__).parent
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


def pinning_table(sweep: dict) -> str:
    head = "Reading | Pins at link probability 0.1, 0.3, 0.6 | Denser is harder"
    lines = {
        "": f"{head} | Pins at rewiring 0, 1 | Less clustered is harder",
        "-": "---" + " | ---" * 4,
    }
    for test in sweep["tests"]:
        means = sweep["means"][test["model"]][test["reading"]]
        shown = {"er": ("0.1", "0.3", "0.6"), "ws": ("0.0", "1.0")}[test["model"]]
        trend = "supported" if test["supported"] else "reversed" if test["opposite"] else "unclear"
        p = test["opposite_p_value"] if test["opposite"] else test["p_value"]
        cells = (
            ", ".join(f"{means[at]:.2f}" for at in shown),
            f"{trend}, τ = {test['statistic']:.2f} ({p:.0e})",
        )
        start = lines.get(test["reading"], test["reading"].capitalize())
        lines[test["reading"]] = " | ".join([start, *cells]).replace("= -", "= −")
    return "".join(f"| {line} |\n" for line in lines.values())


def kept_of(sweep: dict) -> dict:
    """What figure-2.json keeps of a sweep: enough for the table."""
    fields = (
        "model",
        "reading",
        "supported",
        "opposite",
        "statistic",
        "p_value",
        "opposite_p_value",
    )
    means: dict = {}
    for test in sweep["tests"]:
        same = ("model", "directed", "self_loops")
        rows = (row for row in sweep["rows"] if all(row[key] == test[key] for key in same))
        means.setdefault(test["model"], {})[test["reading"]] = {
            str(row["p"]): round(row["mean"], 4) for row in rows
        }
    return {
        "means": means,
        "tests": [{key: test[key] for key in fields} for test in sweep["tests"]],
    }


def inertia_table(folder: Path) -> str:
    lorenz = {
        "path": folder / "lorenz2011.csv",
        "where": ["network=Decentralized_ full_info"],
        "pool": "all",
    }
    gurcay = {"path": folder / "gurcay2015.csv", "where": ["condition!=C"]}
    studies = {
        "Lorenz": lorenz,
        "Lorenz, `--error log`": lorenz | {"error": "log"},
        "Gürçay": gurcay,
        "Gürçay, `--where question.type=percentage`": gurcay
        | {"where": ["condition!=C", "question.type=percentage"]},
        "Gürçay, `--error log`": gurcay | {"error": "log"},
        "Gürçay, `--error log --pool all`": gurcay | {"error": "log", "pool": "all"},
    }
    short = {"no significant difference": "unclear", "no, it does worse": "worse"}

    size = lambda error: f"{error:,.0f}" if error >= 100 else f"{error:#.3g}"

    def answer(test: dict) -> str:
        words = wilcoxon_answer(test)
        return f"{short.get(words, words.partition(',')[0])} ({test['p_value']:.2g})"

    head = "Data, further options | Median with inertia | Average with inertia | Median alone"
    lines = [f"{head} | Median beats average? | Inertia helps?", "---" + " | ---" * 5]
    for name, options in studies.items():
        result = reproduce_inertia(**options)
        errors = (
            result["errors"][model] for model in ("median_inertia", "average_inertia", "median")
        )
        tests = (result["tests"][test] for test in ("median_vs_average", "inertia_vs_none"))
        cells = [f"{size(error['mean'])}; {size(error['median'])}" for error in errors]
        cells += [f"{answer(test)}; {answer(test['by_group'])}" for test in tests]
        lines.append(" | ".join([name, *cells]))
    return "".join(f"| {line} |\n" for line in lines)


def write(name: str, text: str) -> None:
    (DOCS / name).write_bytes(text.encode())


def replace_table(table: str) -> None:
    """The table in experiments.md that has the same head."""
    page, head = (DOCS / "experiments.md").read_text("utf-8"), table.partition("\n")[0]
    write("experiments.md", re.sub(rf"{re.escape(head)}\n(\|.*\n)*", lambda _: table, page))


if __name__ == "__main__":
    write("theory.md", theory_page())
    for folder in map(Path, sys.argv[1:]):
        if (folder / "report.json").exists():
            document = json.loads((folder / "report.json").read_bytes())
            write("findings.md", findings_page(document))
            write("results.svg", dependency_graph(document))
        elif (folder / "pinning.json").exists():
            sweep = kept_of(json.loads((folder / "pinning.json").read_bytes()))
            write("figure-2.json", json.dumps(sweep) + "\n")
            write("figure-2.svg", (folder / "pinning.svg").read_text("utf-8"))
            replace_table(pinning_table(sweep))
        else:
            replace_table(inertia_table(folder))
