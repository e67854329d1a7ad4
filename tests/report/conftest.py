import copy
import functools
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ctwm_verify.audit.loading import load
from ctwm_verify.audit.runner import audit
from ctwm_verify.claims.declaration import Settings
from ctwm_verify.report import render

collect_ignore = ["small_paper.py"]  # its claims are false on purpose

AWKWARD = [
    '<script>document.title="x"</script> <b>b</b> &amp; </title></svg> <!-- c',
    "a | b *c* **d** _e_ `f` ~~g~~ [h](i) ![j](k) ] www.example.com",
    '#panic("x") #[y] $z$ @label <tag> // c /* d */ {{ 7 * 7 }} {% raw %}',
    "\\ \\* \\u{41} \\n end\\",
    "1. first\n# second\n\n- third\n```\n    fourth\n===",
]


@pytest.fixture(scope="session")
def audited():
    """The record of a real audit of small_paper.py, taken as that of a whole paper."""
    collection = load(Path(__file__).with_name("small_paper.py"))
    return audit(collection, collection.claims, Settings()).document | {"source": "paper"}


@pytest.fixture(scope="module", autouse=True)
def _one_plot_for_each_study():
    """Most tests change the record elsewhere, and Matplotlib would take most of their time."""
    from ctwm_verify.report.sections import experiments

    figures, draw, image = {}, experiments.pinning_figure, experiments.image
    figure = lambda rows: figures.get(repr(rows)) or figures.setdefault(repr(rows), draw(rows))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(experiments, "pinning_figure", figure)
        patch.setattr(experiments, "image", functools.cache(image))
        yield


@pytest.fixture(scope="session")
def rendered(audited):
    return render(audited)


@pytest.fixture
def document(audited):
    """A copy that a test may change."""
    return copy.deepcopy(audited)


@pytest.fixture
def without_typst(monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)


@pytest.fixture(scope="session", params=AWKWARD, ids=["html", "md", "typst", "slashes", "lines"])
def awkward(request, audited):
    """A text, and the report of a user who wrote it everywhere, after the name of the place."""
    text, document = request.param, copy.deepcopy(audited)
    marked = lambda *names: {name: f"{name.upper()} {text}" for name in names}
    document["source"] = "user"
    document["paper"] = {"title": f"PAPER {text}", "typeset": False}
    document["paper"] |= marked("authors", "reference")
    document["notes"] = [{"where": text, **marked("remark")}]
    document["run"] |= marked("command")
    for claim in document["claims"]:
        claim |= {"title": text, **marked("where", "text", "scope")}
        claim["cause"] = claim["cause"] and {"title": f"CAUSE {text}"} | marked(
            "explanation", "fix"
        )
        if "description" in claim.get("witness", ()):
            claim["witness"] |= marked("description")
    places = "PAPER AUTHORS REFERENCE REMARK COMMAND WHERE TEXT SCOPE CAUSE EXPLANATION FIX"
    problems = []
    files = render(document, problems.append)
    assert [problem for problem in problems if "pip install" not in problem] == []
    return text, [f"{place} {text}" for place in [*places.split(), "DESCRIPTION"]], files


@pytest.fixture
def pdf_pages():
    """The text on each page of a report's PDF."""
    pytest.importorskip("typst")
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")

    def read(files):
        command = ["pdftotext", "-raw", "-enc", "UTF-8", "-", "-"]
        done = subprocess.run(command, input=files["report.pdf"], capture_output=True, check=True)
        return done.stdout.decode().split("\f")[:-1]

    return read
