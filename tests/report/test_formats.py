"""Each format holds the same words, whatever a user wrote."""

import json
import os
import re
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from ctwm_verify.audit.store import digest
from ctwm_verify.report import render


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.ids, self.targets, self.text = [], [], [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.ids += [value for name, value in attributes if name == "id"]
        self.targets += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def page_of(files, name):
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    return Page(parser.render(files[name]) if name.endswith(".md") else files[name])


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", text)


@pytest.mark.parametrize("name", ["report.md", "report.html"])
def test_awkward_text_stays_text(awkward, rendered, name):
    _, places, files = awkward
    page, usual = page_of(files, name), page_of(rendered, name)
    assert [place for place in places if squeezed(place) not in squeezed(page.text)] == []
    assert set(page.tags) <= set(usual.tags)
    assert page.tags.count("script") == usual.tags.count("script")
    assert set(page.targets) - set(usual.targets) == set()


def test_awkward_text_stays_text_in_the_pdf(awkward, pdf_pages):
    _, places, files = awkward
    unnumbered = (re.sub(r"\d+\s*$", "", page) for page in pdf_pages(files))
    printed = squeezed("".join(unnumbered))
    assert [place for place in places if squeezed(place) not in printed] == []


def test_awkward_text_stays_text_in_the_graph(awkward, rendered):
    text, _, files = awkward
    name = "report-figures/dependencies.svg"
    graph, usual = (list(ElementTree.fromstring(each[name]).iter()) for each in (files, rendered))
    assert {part.tag for part in graph} == {part.tag for part in usual}
    assert f"{text}: refuted" in [part.text for part in graph]


def test_characters_that_no_format_holds_are_spelled_out(document):
    document["claims"][0]["title"] = "a\x00b\x1b[31m\ud800"
    problems = []
    files = render(document, problems.append)
    assert r"a\x00b\x1b[31m\ud800" in page_of(files, "report.md").text
    assert ElementTree.fromstring(files["report-figures/dependencies.svg"].encode()) is not None
    assert [problem for problem in problems if "pip install" not in problem] == []


def test_broken_mathematics_does_not_cost_the_pdf(document, pdf_pages):
    document["claims"][0]["text"] = 'Start $_$ $x^$ $x_(a$ $#x & \\ "$ $ $ $x_()^^2$ $é̂ 😀$ end $'
    assert "end $" in "".join(pdf_pages(render(document)))


@pytest.mark.parametrize("name", ["report.md", "report.html"])
def test_every_link_leads_somewhere(audited, rendered, name):
    page = page_of(rendered, name)
    assert len(set(page.ids)) == len(page.ids)
    known = {*(f"#{id}" for id in page.ids), *rendered, *audited["files"]}
    targets = [target for target in page.targets if not target.startswith("data:")]
    assert len(targets) > len(audited["claims"])
    assert set(targets) - known == set()


def test_the_first_page_says_what_is_wrong_and_how_to_fix_it(rendered, pdf_pages):
    first = pdf_pages(rendered)[0]
    for words in ("major revision", "Nodes listen to others", "Fix: Bound it.", "Lemma A is false"):
        assert words in first


def test_another_process_renders_the_same_bytes(audited, rendered):
    script = (
        "import json, sys\n"
        "from ctwm_verify.audit.store import digest\n"
        "from ctwm_verify.report import render\n"
        "files = render(json.load(sys.stdin))\n"
        "print(json.dumps({name: digest(repr(content)) for name, content in files.items()}))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        input=json.dumps(audited),
        env=os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert json.loads(done.stdout) == {k: digest(repr(v)) for k, v in rendered.items()}


def test_without_typst_the_report_says_how_to_get_a_pdf(document, without_typst):
    problems = []
    files = render(document, problems.append)
    assert "report.pdf" not in files
    [problem] = problems
    assert "[pdf]" in problem
    assert problem in page_of(files, "report.md").text
    assert problem in page_of(files, "report.html").text


def test_a_picture_that_fails_is_named_and_the_rest_is_kept(document, rendered, monkeypatch):
    monkeypatch.setattr("ctwm_verify.report.pictures.witnesses.network_svg", lambda W, **_: 1 / 0)
    files = render(document)
    assert rendered.keys() - files.keys() == {name for name in rendered if "-network" in name}
    assert "still.stated-network could not be drawn" in files["report.md"]
