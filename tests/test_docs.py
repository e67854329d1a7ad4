"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import ctwm_verify
from ctwm_verify import claims

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.M | re.S)


def blocks(page):
    found = BLOCK.findall(page.read_text("utf-8"))
    return [
        (kind, title, body) for kind, title, body in found if title or kind in ("pycon", "console")
    ]


@pytest.mark.parametrize("page", [*filter(blocks, PAGES)], ids=lambda page: page.name)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, title, body in blocks(page):
        if title:
            Path(title).write_text(body, encoding="utf-8")
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            complaints = []
            doctest.DocTestRunner().run(test, out=complaints.append, clear_globs=False)
            assert not complaints, "".join(complaints)
            names = test.globs
        else:
            for command, *lines in map(str.splitlines, body.split("$ ctwm-verify ")[1:]):
                result = cli(*shlex.split(command))
                pieces = [piece for line in lines for piece in line.split("...")]
                assert result.status in (0, 1), result.err
                assert re.search(".*?".join(map(re.escape, pieces)), result.out, re.S), result.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    ("module", "page"), [(ctwm_verify, "commands"), (claims, "writing-claims")]
)
def test_every_public_name_is_in_the_manual(module, page):
    text = (ROOT / "docs" / f"{page}.md").read_text("utf-8")
    assert [name for name in module.__all__ if not re.search(rf"\b{name}\b", text)] == []
