"""Round trips through every reader of our own, and damaged files."""

import contextlib
import html
import io
import json
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from ctwm_verify import InputError, Network
from ctwm_verify.files import csv_text, read_opinions, read_table
from ctwm_verify.files.notation import is_word
from ctwm_verify.files.text import tidy

WEIGHTS = ["0", "0", "1", "2", "0.5", "0.1", "1/3", "1250.5", "1e-3"]
ANY_LABEL = st.text("abuv12 ,;|\t\n\"'#%=-*[{<é中.", min_size=1, max_size=6).map(tidy).filter(bool)
PLAIN_LABEL = st.text("abuv12 ,;'#%=-&[<é中.", min_size=1, max_size=6).map(tidy).filter(bool)


@st.composite
def matrices(draw, label):
    labels = draw(st.lists(label, min_size=1, max_size=5, unique=True))
    chance = draw(st.randoms(use_true_random=True))  # seeded, and far quicker than a draw each
    return labels, [chance.choices(WEIGHTS, k=len(labels)) for _ in labels]


def entries(W):
    return [(i, j, w) for i, row in enumerate(W) for j, w in enumerate(row) if w != "0"]


def as_matrix(labels, W):
    return csv_text([["node", *labels], *([a, *row] for a, row in zip(labels, W, strict=True))])


def as_edge_list(labels, W):
    pairs = product(enumerate(labels), repeat=2)
    return csv_text(
        [("source", "target", "weight"), *((a, b, W[i][j]) for (i, a), (j, b) in pairs)]
    )


def as_json(labels, W):
    return json.dumps({"labels": labels, "W": W})


def as_gml(labels, W):
    nodes = (f'node [ id {i} label "{html.escape(a)}" ]' for i, a in enumerate(labels))
    edges = (f"edge [ source {i} target {j} weight {w} ]" for i, j, w in entries(W))
    return "\n".join(["graph [", "directed 1", *nodes, *edges, "]"])


def as_graphml(labels, W):
    ids = [html.escape(label) for label in labels]
    nodes = "".join(f'<node id="{a}"/>' for a in ids)
    edges = "".join(
        f'<edge source="{ids[i]}" target="{ids[j]}"><data key="k">{w}</data></edge>'
        for i, j, w in entries(W)
    )
    key = '<key id="k" for="edge" attr.name="weight"/>'
    return f'<graphml>{key}<graph edgedefault="directed">{nodes}{edges}</graph></graphml>'


def as_gexf(labels, W):
    nodes = "".join(f'<node id="{i}" label="{html.escape(a)}"/>' for i, a in enumerate(labels))
    edges = "".join(f'<edge source="{i}" target="{j}" weight="{w}"/>' for i, j, w in entries(W))
    return f'<gexf><graph defaultedgetype="directed">{nodes}{edges}</graph></gexf>'


def as_pajek(labels, W):
    vertices = (f'{i} "{a}"' for i, a in enumerate(labels, 1))
    arcs = (f"{i + 1} {j + 1} {w}" for i, j, w in entries(W))
    return "\n".join([f"*Vertices {len(W)}", *vertices, "*Arcs", *arcs])


def as_dl(labels, W):
    names = ",".join(f'"{label}"' for label in labels)
    return "\n".join([f"dl n={len(W)}", "labels:", names, "data:", *map(" ".join, W)])


def as_matrix_market(labels, W):
    lines = [f"{i + 1} {j + 1} {w}" for i, j, w in entries(W)]
    banner = "%%MatrixMarket matrix coordinate real general"
    return "\n".join([banner, f"{len(W)} {len(W)} {len(lines)}", *lines])


FREE = [as_matrix, as_edge_list, as_json]
STRICT = [as_gml, as_graphml, as_gexf, as_pajek, as_dl, as_matrix_market]
WRITERS = FREE + STRICT


def by_label(network):
    rows = enumerate(map(network.row, range(len(network))))
    name = network.labels.__getitem__
    return {name(i): dict(zip(map(name, r.neighbours), r.weights, strict=True)) for i, r in rows}


@pytest.mark.parametrize(("writers", "label"), [(FREE, ANY_LABEL), (STRICT, PLAIN_LABEL)])
@given(data=st.data())
def test_networks_come_back(read, writers, label, data):
    labels, W = data.draw(matrices(label))
    labelled = Network(W, labels)
    for write in writers:
        expected = Network(W) if write is as_matrix_market else labelled
        network = read(text := write(labels, W))
        assert (by_label(network), network.links) == (by_label(expected), expected.links), text


@given(
    matrix=matrices(st.sampled_from(["Ann Lee", "Bo", "Zoë", "O'Neil", "7", "x.y"])),
    write=st.sampled_from([as_matrix, as_edge_list]),
    separator=st.sampled_from(";\t"),
    title=st.sampled_from(["", "Advice, wave 2\n", "Survey\nof May 2024\n\n"]),
    newline=st.sampled_from(["\n", "\r\n", "\n\n"]),
    encoding=st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_european_spreadsheet_reads_the_same(
    read, matrix, write, separator, title, newline, encoding
):
    clean = write(*matrix)
    text = clean.replace('"', "").replace(",", separator).replace(".5", ",5").replace(".1", ",1")
    other = (title + text).replace("\n", newline).encode(encoding)
    assert by_label(read(other)) == by_label(read(clean))


@pytest.mark.parametrize("n", range(1, 13))
def test_witnesses_come_back(read, saved, n):
    chance, labels = random.Random(n), list(range(1, n + 1))
    for _ in range(20):
        W = [
            [chance.choice(["0", "1", "1/3"][: chance.randint(1, 3)]) for _ in labels]
            for _ in labels
        ]
        x = [Fraction(chance.randint(-1, 3), chance.choice([1, 1, 1, 3])) for _ in labels]
        expected = by_label(Network(W))
        for text in (as_matrix(labels, W), json.dumps({"W": W, "x": list(map(str, x))})):
            network = read(text)
            assert by_label(network) == expected
        rows = [("label", "value"), *zip(labels, x, strict=True)]
        assert read_opinions(saved(csv_text(rows)), network) == x


@given(
    opinions=st.dictionaries(ANY_LABEL, st.fractions(max_denominator=99), min_size=1, max_size=5)
)
def test_opinions_come_back(saved, opinions):
    network = Network(np.eye(len(opinions)), list(opinions))
    text = csv_text([("label", "value"), *reversed(opinions.items())])
    assert read_opinions(saved(text), network) == list(opinions.values())


@given(data=st.data(), width=st.integers(1, 4))
def test_tables_come_back(saved, data, width):
    header = data.draw(st.lists(ANY_LABEL.filter(is_word), min_size=width, max_size=width))
    rows = data.draw(
        st.lists(st.lists(ANY_LABEL, min_size=width, max_size=width), min_size=1, max_size=4)
    )
    table = read_table(saved(csv_text([header, *rows])))
    assert [list(table.header), *(row.cells for row in table.rows)] == [header, *rows]


def damaged(data, chance):
    """Cut the file short, or overwrite, drop, repeat or insert a few of its bytes."""
    start = chance.randrange(len(data))
    end = start + chance.choice([1, 1, 3, 12])
    noise = chance.choice(
        [b"\n", b'"', b",", b" ", b"[", b"]", b"-", b"9" * 30, b"\xff", b"*", b":"]
    )
    middle = chance.choice([b"", noise, noise + data[start:end], data[start:end] * 2])
    return data[:start] + middle + (data[end:] if chance.random() < 0.9 else b"")


SAMPLE = ["Ann", "Bo b", "Zoë"], [["0", "0.5", "1/3"], ["1", "0", "2"], ["1", "0", "0"]]


@pytest.mark.parametrize("write", WRITERS)
def test_damage_gives_a_network_or_a_message(read, write):
    chance, refused = random.Random(write.__name__), 0
    data = write(*SAMPLE).encode()
    for _ in range(400):
        try:
            network = read(damaged(data, chance))
        except InputError as error:
            refused += 1
            assert "data.txt: " in str(error)
        else:
            assert all(sum(row) == 1 and min(row) >= 0 for row in network.matrix())
    assert refused > 25


@pytest.mark.parametrize("write", [as_json, as_gml, as_graphml, as_gexf, as_dl, as_matrix_market])
def test_a_file_cut_short_never_loses_a_link(read, write):
    text = write(*SAMPLE)
    for length in range(12, len(text)):
        with pytest.raises(InputError):
            read(text[:length], format=write.__name__[3:].replace("matrix_market", "mtx"))


def test_damaged_opinions_and_tables(saved):
    chance, network = random.Random(0), Network(SAMPLE[1], SAMPLE[0])
    for text in ("label,value\nAnn,1\nBo b,0.5\nZoë,2", "0,5\n1\n2", '{"x": [1, 2, 3]}') * 200:
        path = saved(damaged(text.encode(), chance))
        with contextlib.suppress(InputError):
            assert len(read_opinions(path, network)) == 3
        with contextlib.suppress(InputError):
            table = read_table(path)
            assert {len(row.cells) for row in table.rows} == {len(table.header)}


@pytest.mark.parametrize(("format", "tries"), [("npy", 200), ("mat", 6)])
def test_damaged_arrays(read, format, tries):
    buffer, chance, refused = io.BytesIO(), random.Random(1), 0
    if format == "npy":
        np.save(buffer, np.eye(3))
    else:
        scipy.io.savemat(buffer, {"W": scipy.sparse.csc_array(np.eye(3))})
    for _ in range(tries):
        try:
            assert len(read(damaged(buffer.getvalue(), chance), format=format)) == 3
        except InputError:
            refused += 1
    assert refused > tries / 2
