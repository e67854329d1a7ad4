import io
from fractions import Fraction

import numpy as np
import openpyxl
import pytest

from ctwm_verify import InputError, Network
from ctwm_verify.files import read_opinions

NAMED = Network(np.eye(3), ["Ann Lee", "Bo", "Zoë"])
NUMBERED = Network(np.eye(3))
X = [Fraction(1, 2), Fraction(-1, 4), 3]


@pytest.mark.parametrize(
    "text",
    [
        "Bo,-0.25\nZoë,3\nAnn Lee,1/2",
        "label,value\nAnn Lee,0.5\nBo,-0.25\nZoë,3",
        "Wave 2\n\nWho;Score\nann lee;0,5\nBO;−0,25\nZoë;3\n;\n",
        "Exported,2024\nValue,Age,Label\n0.5,30,Ann Lee\n-0.25,31,Bo\n3,32,Zoë",
        ",0\nAnn Lee,0.5\nBo,-0.25\nZoë,3",
        '"Ann Lee" 0.5\nBo -0.25\nZoë 3',
        "Bo,Ann Lee,Zoë\n-0.25,0.5,3",
        "0.5\n-0.25\n3",
        "Opinions before the debate\nscore\n0.5\n-0.25\n3",
        "0,5\n-0,25\n3",
        "0.5 -0.25 3",
        "0.5,-0.25,3",
        '["1/2", -0.25, 3]',
        '{"Bo": -0.25, "Ann Lee": 0.5, "Zoë": 3}',
        '{"W": [], "x": ["1/2", "-1/4", "3"]}',
        '{"state": {"Bo": -0.25, "Ann Lee": 0.5, "Zoë": 3}, "error_bound": 0}',
    ],
)
def test_layouts(saved, text):
    assert read_opinions(saved(text), NAMED) == X


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("2,7\n1,5\n3,1", {}, "5 7 1"),
        ("2,7\n1,5\n3,1", {"decimal": "comma"}, "2.7 1.5 3.1"),
        ("label,value\n2,7\n1,5\n3,1", {"decimal": "comma"}, "5 7 1"),
        ("value\n2,7\n1,5\n3,1", {}, "2.7 1.5 3.1"),
        ("0,7\n0,5\n0,1", {}, "0.7 0.5 0.1"),
        ("2.0 7\n1.0 5\n3.0 1", {}, "5 7 1"),
        ("3\n2\n1", {}, "3 2 1"),
    ],
)
def test_numbered_nodes(saved, text, options, expected):
    assert read_opinions(saved(text), NUMBERED, **options) == list(map(Fraction, expected.split()))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,5\n2,7\n4,1", "--decimal comma"),
        ("1,5\n2,7", "no opinion is given for 3"),
        ("1,0.5\n2,0.7\n3,0.1\n4,0.2", "line 4: there is no node '4'"),
        ("4,0.2\n1,0.5\n2,0.7\n3,0.1", "line 1: there is no node '4'"),
        ("1,0.5\n2,0.7\n2,0.1\n3,0", "line 3: node '2' is given a second opinion"),
        ("1,0.5\n2,\n3,0.1", "line 2, the opinion of node 2: the number is missing"),
        ("0.5\n0.7", "2 opinions for 3 nodes"),
        ("NaN\n0.5\n0.7\n1", "4 opinions for 3 nodes"),
        ("high\n0.5\n0.7", "line 1, the opinion of node 1: 'high' is not a number"),
        ("0.5\nNA\n0.7", "line 2, the opinion of node 2"),
        ("1,0.5,7\n2,0.7,8\n3,0.1,9", "`label` and `value`"),
        ("1;1,500\n2;3\n3;4", "--decimal"),
    ],
)
def test_refusals_name_the_cause(saved, text, cause):
    with pytest.raises(InputError) as caught:
        read_opinions(saved(text), NUMBERED)
    assert "data.txt: " in str(caught.value) and cause in str(caught.value)


def test_labels_settle_a_comma_after_a_digit(saved):
    network = Network(np.eye(2), ["Agent 1", "Agent 2"])
    assert read_opinions(saved("Agent 2,3\nAgent 1,4"), network) == [4, 3]


def test_matching_by_position_is_reported(saved):
    notes = []
    read_opinions(saved("1\n2\n3"), NAMED, tell=notes.append)
    assert "by position to the nodes Ann Lee, Bo, Zoë" in notes[0]


def test_binary_files(saved):
    array, sheet, book = io.BytesIO(), io.BytesIO(), openpyxl.Workbook()
    np.save(array, np.array(X, dtype=float))
    for label, value in zip(NAMED.labels, X, strict=True):
        book.active.append([label, float(value)])
    book.save(sheet)
    for buffer in (array, sheet):
        assert read_opinions(saved(buffer.getvalue()), NAMED) == X
