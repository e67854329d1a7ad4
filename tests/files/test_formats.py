"""The graph formats and binary formats, on small files of our own and on the public ones."""

import io
import json
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

from ctwm_verify import InputError, Network, read_network
from ctwm_verify.model.numbers import exact, rounded

GML = 'graph [ directed 1 node [id 0 label "a"] node [id 1 label "b"] node [id 2 label "c"] {} ]'
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}
<graph edgedefault="directed"><node id="a"/><node id="b"/>{}</graph></graphml>"""
GEXF = """<gexf><graph {}><nodes><node id="0" label="a"/><node id="1" label="b"/></nodes>
<edges>{}</edges></graph></gexf>"""
PAJEK = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
TWO_RELATIONS = PAJEK + '*Arcs :1 "likes"\n1 2\n*Arcs :2 "asks"\n2 3 2\n2 1\n'
W = np.array([[1 / 3, 1 / 6, 1 / 2], [0, 0, 1], [1, 0, 0]])
W_LINKS = "1>1:2 1>2:1 1>3:3 2>3:1 3>1:1"


def gml(*edges):
    return GML.format(" ".join(f"edge [ {edge} ]" for edge in edges))


def written(save, *args, **kwargs):
    buffer = io.BytesIO()
    save(buffer, *args, **kwargs)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def test_a_repeated_gml_edge_adds_up(read):
    network = read(gml("source 0 target 1", "source 0 target 1", "source 0 target 2"))
    assert network.matrix()[0] == [0, Fraction(2, 3), Fraction(1, 3)]
    assert "Repeated links" in " ".join(network.notes)


def test_repeated_decimals_add_up_exactly_beside_those_that_stay_text(read):
    network = read("a b 0.1\na c 0.3\na b 0.2\nb c 0.75\nb a 0.25")
    assert network.balance(0, lambda j: j == 1) == 0 and network.row(1).weights == (1, 3)
    assert network.shares.tolist() == [0.5, 0.5, 0.25, 0.75, 1]


@pytest.mark.parametrize("text", [TWO_RELATIONS, PAJEK + "*Arcs\n1 2\n*Arcs\n2 3 2\n2 1"])
def test_a_second_arcs_header_asks_which_relation(read, refusal, links, text):
    assert "2 relations" in refusal(text) and "--relation" in refusal(text)
    assert links(read(text, relation="2")) == "a>a:1 b>a:1 b>c:2 c>c:1"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (gml("source 0 target 1 value 2", "source 0 target 0 value 1"), {}, "a>a:1 a>b:2"),
        (gml("source 0 target 1 n 2", "source 0 target 0 n 1"), {"weight": "n"}, "a>a:1 a>b:2"),
        ('graph [ node [id 1 label "Zo&#235; &amp; é"] ]', {}, "Zoë & é>Zoë & é:1"),
        ('graph [ node [id 1 label "x"] node [id 2 label "x"] ]', {}, "1>1:1 2>2:1"),
        ('Creator "x" graph [ node [id 1] node [id 2] edge [source 1 target 2] ]', {}, "1>2:1 2>1"),
        (
            GRAPHML.format(
                '<key id="k" for="edge" attr.name="weight"><default>3</default></key>',
                '<edge source="a" target="b" directed="false"/>'
                '<edge source="a" target="a"><data key="k">1</data></edge>',
            ),
            {},
            "a>a:1 a>b:3 b>a:1",
        ),
        (GEXF.format("", '<edge source="0" target="1"/>'), {}, "a>b:1 b>a:1"),
        (
            GEXF.format(
                'defaultedgetype="directed"',
                '<edge source="0" target="1"/><edge source="0" target="0" weight="0.5"/>',
            ),
            {},
            "a>a:1 a>b:2 b>b:1",
        ),
        (TWO_RELATIONS, {"relation": "LIKES"}, "a>b:1 b>b:1 c>c:1"),
        (TWO_RELATIONS, {"relation": "all"}, "a>b:1 b>a:1 b>c:2 c>c:1"),
        (PAJEK + "*Arcs\n1 2 c Blue\n*Edges\n1 3 2 w 4", {}, "a>b:1 a>c:2 b>b:1 c>a:1"),
        (PAJEK + "*Arcslist\n1 2 3\n*Partition x\n*Vertices 3\n1\n1\n2", {}, "a>b:1 a>c:1 b>b:1"),
        (PAJEK + "*Arcs\n1: 1 2\n2: 1 3", {"relation": "2"}, "a>c:1 b>b:1"),
        ("*vertices 2\n*matrix\n0 1\n0.5 1", {}, "1>2:1 2>1:1 2>2:2"),
        ('dl n=2\nlabels:\nann,"bo b"\ndata:\n0 1\n1 2', {}, "ann>bo b:1 bo b>ann:1 bo b>bo b:2"),
        ("DL N = 2 labels embedded data:\na b\na 0 1\nb 1 0", {}, "a>b:1 b>a:1"),
        ("dl n=3 format=lowerhalf diagonal=absent\ndata:\n1\n2 0", {}, "1>2:1 1>3:2 2>1:1 3>1:1"),
        ("dl n=3 format=nodelist1\nlabels embedded:\ndata:\na b c", {}, "a>b:1 a>c:1 b>b:1"),
        ("dl n=2 nm=2 format=el1\ndata:\n1 2\n!\n2 1", {"relation": "2"}, "1>1:1 2>1:1"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n1\n1\n2", {}, "1>2:1 2>1:1 2>2:2"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1e-400", {}, "1>2:1 2>2:1"),
        ('{"W": [["1"]], "x": ["0"]}', {}, "1>1:1"),
        ('{"labels": ["a", "b"], "W": [["1/3", "2/3"], [0, 1]], "edges": []}', {}, "a>a:1 a>b:2"),
        ('{"found": true, "witness": {"W": [["0", "1"], ["1", "0"]]}}', {}, "1>2:1 2>1:1"),
        ("[[0, 1, 2], [0, 1, 0], [0, 0, 1]]", {}, "1>2:1 1>3:2 2>2:1"),
        ('[["a", "b", 2], ["a", "a", 1]]', {}, "a>a:1 a>b:2 b>b:1"),
        ('{"edges": [[1, 2], [2, 1]]}', {}, "1>2:1 2>1:1"),
        ('{"a": {"a": 1, "b": {"weight": 2}}, "b": {}}', {}, "a>a:1 a>b:2 b>b:1"),
        ('{"a": ["b"], "b": []}', {}, "a>b:1 b>b:1"),
        (
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}',
            {},
            "a>a:1 b>a:1",
        ),
    ],
)
def test_text_formats(read, links, text, options, expected):
    assert links(read(text, **options)).startswith(expected)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (gml("source 0 target 9"), {}, "'9', is not among the nodes"),
        (gml("source 0 target 1 weight 1", "source 0 target 2"), {}, "row a, column c"),
        (gml("source 0 target 1 weight 1 weight 2"), {}, "'1 and 2' is not a number"),
        (gml("source 0 target 1 n 1"), {"weight": "m"}, "the choice is n"),
        (gml("source 0 target 1"), {"relation": "x"}, "no relation 'x'"),
        (gml("source 0 target 1")[:-2], {}, "cut short"),
        ("graph [ node [id 1] node [id 1] ]", {}, "two nodes have the id"),
        (GRAPHML.format("", "<hyperedge/>"), {}, "hyperedges"),
        (GRAPHML.format("", "<edge"), {}, "line 2"),
        (PAJEK + "*Arcs\n1 4", {}, "line 6: node 4 is not among 1 to 3"),
        (PAJEK + "*Arcs\n1 2 heavy", {}, "'heavy' is not a number"),
        (PAJEK + PAJEK, {}, "second network"),
        ("dl n=2\ndata:\n0 1 1", {}, "calls for 4 items of data, but 3 follow"),
        ("dl nr=2 nc=3\ndata:\n0 1 1 0 1 1", {}, "differ in number"),
        ("dl n=2 format=blockmatrix\ndata:\n", {}, "'blockmatrix'"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1", {}, "2 entries, but 1"),
        ("%%MatrixMarket matrix coordinate complex general\n1 1 0", {}, "complex"),
        ("[[0, NaN], [1, 0]]", {}, "row 1, column 2"),
        ("[[0, null], [1, 0]]", {}, "row 1, column 2"),
        ("[[0, 1], [1]]", {}, "row 2 has 1 entries"),
        ('{"a": {"b": 1, "b": 2}}', {}, "'b' twice"),
        ('{"x": [1, 2]}', {}, "no network"),
        ("[[0, 1], [1, 0]]", {"weight": "none"}, "does not apply"),
    ],
)
def test_refusals_name_the_cause(refusal, text, options, cause):
    assert cause in refusal(text, **options)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("format", ["gml", "graphml", "gexf", "pajek", "json"])
def test_what_networkx_writes(read, links, kind, format):
    graph = kind()
    graph.add_weighted_edges_from([("Zoë", "b c", 0.5), ("Zoë", "Zoë", 1 / 3), ("b c", "d", 2)])
    graph.add_node("alone")
    if format == "json":
        data = json.dumps(nx.node_link_data(graph, edges="links"))
    else:
        data = written(lambda file: getattr(nx, f"write_{format}")(graph, file))
    assert links(read(data)) == links(Network(graph))


@pytest.mark.parametrize(
    "data",
    [
        written(np.save, W),
        written(np.save, W.astype(np.float32)),
        written(np.savez_compressed, W=W, x=np.arange(3)),
        written(scipy.sparse.save_npz, scipy.sparse.csr_array(W)),
        written(scipy.io.savemat, {"n": 3, "W": W}),
        written(
            scipy.io.savemat, {"Problem": {"A": scipy.sparse.csc_array(W)}}, do_compression=True
        ),
        written(scipy.io.mmwrite, scipy.sparse.coo_array(W)),
        written(np.savetxt, W),
        workbook(W=W.tolist()),
    ],
    ids=["npy", "float32", "npz", "sparse", "mat", "struct", "mtx", "savetxt", "xlsx"],
)
def test_floats_keep_their_ties_in_every_format(read, links, data):
    assert links(read(data)) == W_LINKS


def test_matlab_variables_and_labels(read, refusal):
    names = np.array(["Ann", "Bo", "Cy"], dtype=object)
    data = written(scipy.io.savemat, {"A": np.eye(3), "B": W, "names": names})
    assert "A, B; choose one with --relation" in refusal(data)
    network = read(data, relation="B")
    assert (network.labels, network.links) == (("Ann", "Bo", "Cy"), 5)


def test_gaps_in_an_array(read, refusal, links):
    data = written(np.save, np.array([[np.nan, 1], [1, 1]]))
    assert "row 1, column 1" in refusal(data)
    assert links(read(data, missing=0)) == "1>2:1 2>1:1 2>2:1"
    assert "no square matrix" in refusal(written(np.save, np.ones((4, 2))))


def test_workbooks(read, refusal, links):
    edges = [["Survey"], [], ["From", "To", "Weight"], [1, 2, 1.234], [1, 1, "0.617"]]
    data = workbook(about=[["Notes"]], links=edges, old=edges)
    assert "links, old; choose one with --sheet" in refusal(data)
    assert links(read(data, sheet="Links")) == "1>1:1 1>2:2 2>2:1"
    assert "only 'links' is read" in " ".join(read(workbook(about=[["Notes"]], links=edges)).notes)
    unsaved = workbook(links=[["a", "b", "=1/3"], ["b", "a", "=2/3"]])
    assert "row 1, column 3: the formula has no saved value" in refusal(unsaved)


@pytest.mark.parametrize(
    ("name", "nodes", "count"),
    [
        ("karate.gml", 34, 156),
        ("karate_club.graphml", 34, 156),
        ("football.gml", 115, 1226),
        ("soc-dolphins.mtx", 62, 318),
        ("dolphins_adj.mat", 62, 318),
        ("LesMiserables.gexf", 77, 254),
        ("StudentGov.net", 11, 41),
        ("Freeman_EIES_Messages.dl", 32, 460),
        ("out.moreno_highschool_highschool", 70, 366),
        ("email-Eu-core.txt", 1005, 25571),
        ("CA-GrQc.txt", 5242, 28980),
        ("retweet-digraph.edges.gz", 18470, 48365),
    ],
)
def test_public_networks(shared_data, name, nodes, count):
    network = read_network(shared_data / "networks" / name)
    assert (len(network), network.links) == (nodes, count)


def test_sampson_needs_its_relation(shared_data):
    path = shared_data / "networks" / "SAMPSON.DAT"
    with pytest.raises(InputError, match=r"10 relations.*SAMPIN"):
        read_network(path)
    network = read_network(path, relation="SAMPIN")
    assert (len(network), network.links) == (18, 53)


def test_dot(read, links):
    pytest.importorskip("pydot")
    text = """strict digraph "g" { edge [weight=2]; 7 [name="a x"]; 7:port -> b -> c [weight=1]
        subgraph s { edge [weight=4] 7 -> {c d} } 7 -> c; d -> b [dir=both] }"""
    assert links(read(text)) == "a x>b:1 a x>c:2 a x>d:4 b>c:1 b>d:2 c>c:1 d>b:1"
    assert links(read("graph\n{ a -- b }")) == "a>b:1 b>a:1"


def old_workbook(rows):
    book = pytest.importorskip("xlwt").Workbook()
    sheet = book.add_sheet("W")
    for (i, j), value in np.ndenumerate(rows):
        sheet.write(i + 1, j, value)
    return written(book.save)


def open_workbook(rows):
    pytest.importorskip("odf")
    frame = pytest.importorskip("pandas").DataFrame(rows)
    return written(frame.to_excel, engine="odf", index=False, header=False)


def matlab_73(rows):
    """A dense matrix, a sparse one in a struct and a cell array of names, in MATLAB's layout."""
    h5py, buffer = pytest.importorskip("h5py"), io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:
        file["W"], sparse = rows.T, scipy.sparse.csc_array(rows)
        for name, part in (("data", sparse.data), ("ir", sparse.indices), ("jc", sparse.indptr)):
            file[f"Problem/A/{name}"] = part
        file["Problem/A"].attrs["MATLAB_sparse"] = len(rows)
        for name in "123":
            file[f"#refs#/{name}"] = np.array([[ord(name)]], np.uint16)
            file[f"#refs#/{name}"].attrs["MATLAB_class"] = np.bytes_("char")
        file["names"] = np.array([[file[f"#refs#/{k}"].ref for k in "123"]], h5py.ref_dtype)
    return b"MATLAB 7.3 MAT-file" + buffer.getvalue()[19:]


@pytest.mark.parametrize(
    ("write", "library", "options"),
    [
        (old_workbook, "python_calamine", {}),
        (open_workbook, "python_calamine", {}),
        (matlab_73, "h5py", {"relation": "W"}),
        (matlab_73, "h5py", {"relation": "Problem.A"}),
        (
            lambda rows: "digraph { 1 -> 1 [weight=2] 1 -> 2; 1 -> 3 [weight=3] 2 -> 3 -> 1 }",
            "pydot",
            {},
        ),
    ],
)
def test_optional_formats(read, refusal, links, monkeypatch, write, library, options):
    pytest.importorskip(library)
    network = read(data := write(W), **options)
    assert links(network) == W_LINKS
    assert ("'names'" in " ".join(network.notes)) == (write is matlab_73)
    monkeypatch.setitem(sys.modules, library, None)
    assert "[formats]" in refusal(data, **options)


def test_long_decimals_are_made_exact_only_when_needed(read):
    """The floats that stand in for them until then must be as near as the simulator assumes."""
    values = np.random.default_rng(0).random((12, 12)) + 1
    for style in ("%.18e", "%.17g", "%.16g", "%.15g", "%.14g"):
        network = read(written(np.savetxt, values, style))
        expected = Network([[exact(style % value) for value in row] for row in values])
        assert network.matrix() == expected.matrix()
        floats = rounded(texts := [style % value for value in values.flat])
        assert all(
            abs(Fraction(x) / exact(t) - 1) <= 4 * 2.0**-52
            for x, t in zip(floats, texts, strict=True)
        )
