"""What pandas, NetworkX, igraph and R write reads back the same, perhaps by an error's hint."""

import json
import random
import re
import shlex
import shutil
import subprocess
from dataclasses import astuple, dataclass
from fractions import Fraction
from functools import cache, cached_property

import networkx as nx
import numpy as np
import pytest

from ctwm_verify import InputError, Network, read_network
from ctwm_verify.files import read_opinions

pd = pytest.importorskip("pandas")

NAMES = [
    "Ann Lee",
    "Bo Ray",
    "Cy Fox",
    "Di Day",
    "Ed Orr",
    "Flo Poe",
    "Gus Kay",
    "Hal May",
    "I Roe",
]
LABELS = {
    "from 0": lambda n: list(range(n)),
    "from 1": lambda n: list(range(1, n + 1)),
    "names": lambda n: [name.split()[0] for name in NAMES[:n]],
    "spaced": lambda n: NAMES[:n],
}
SEEDS = range(2)


@dataclass(eq=False)
class Sample:
    labels: list
    links: list
    opinions: list

    @cached_property
    def graph(self):
        graph = nx.DiGraph()
        graph.add_nodes_from(self.labels)
        graph.add_weighted_edges_from(self.links)
        return graph

    @cache  # noqa: B019
    def edges(self, names=("source", "target", "weight")):
        return pd.DataFrame([link[: len(names or "uvw")] for link in self.links], columns=names)

    @cached_property
    def matrix(self):
        return nx.to_pandas_adjacency(self.graph)

    def igraph(self):
        index = self.labels.index
        graph = pytest.importorskip("igraph").Graph(
            len(self.labels), [(index(a), index(b)) for a, b, _ in self.links], directed=True
        )
        graph.vs["name"], graph.es["weight"] = [*map(str, self.labels)], [w for *_, w in self.links]
        return graph

    @cache  # noqa: B019
    def expected(self, loses):
        """The links by label, less what the writer loses: weights, or the labels for numbers."""
        numbered = {"0": "{0}", "1": "{1}", "V": "V{1}"}.get(loses.rstrip("w"), "{2}")
        name = lambda a: numbered.format(k := self.labels.index(a), k + 1, a)
        graph = nx.DiGraph()
        graph.add_weighted_edges_from(
            (name(a), name(b), 1 if "w" in loses else w) for a, b, w in self.links
        )
        return by_label(Network(graph))


@cache
def samples():
    def sample(style, seed):
        chance = random.Random(f"{style} {seed}")
        labels = LABELS[style](n := chance.randint(3, 9))
        pairs = {(i, (i + 1) % n) for i in range(n)} | {
            tuple(chance.sample(range(n), 2)) for _ in range(chance.randint(1, 2 * n))
        }
        pairs = chance.sample(sorted(pairs), len(pairs)) if seed % 3 else sorted(pairs)
        weight = lambda: chance.randint(1, 9) if seed % 2 else chance.randint(1, 99) / 8
        links = [(labels[i], labels[j], weight()) for i, j in pairs]
        return Sample(labels, links, [chance.randint(-99, 99) / 4 for _ in labels])

    return [sample(style, seed) for style in LABELS for seed in SEEDS]


def by_label(network):
    """Each row in lowest whole numbers, whatever the order of the nodes."""
    labels = network.labels
    rows = (zip(*network.row(i)[:2], strict=True) for i in range(len(labels)))
    return {a: {labels[j]: w for j, w in row} for a, row in zip(labels, rows, strict=True)}


def hinted(message):
    """The flags that a message suggests, as keywords."""
    for flag, value in re.findall(r"--([a-z-]+)(?: ('[^']*'|[^\s;]*[^\s;,]))?", message):
        if flag in ("header", "no-header", "reverse", "undirected"):
            yield {flag.removeprefix("no-"): not flag.startswith("no-")}
        elif value != "NAME":
            yield {flag: shlex.split(value)[0]}


def check(path, expected, cause=None):
    """Read without flags; if that is refused, some chain of its hints must give the network."""

    def outcomes(options):
        try:
            yield by_label(read_network(path, **options))
        except InputError as error:
            yield str(error)
            for hint in hinted(str(error)):
                if hint.keys().isdisjoint(options):
                    yield from outcomes(options | hint)

    first, *others = outcomes({})
    named = isinstance(first, str) and cause and re.search(cause, first)
    assert named or expected in (first, *others), f"{first}: {path.read_bytes()[:600]}"


def dumped(convert):
    return lambda s, path: path.write_text(json.dumps(convert(s.graph)))


def edges_to_csv(names=("source", "target", "weight"), **options):
    return lambda s, path: s.edges(names).to_csv(path, **options)


def matrix_to_csv(**options):
    return lambda s, path: s.matrix.to_csv(path, **options)


def networkx(name, **options):
    return lambda s, path: getattr(nx, "write_" + name)(s.graph, path, **options)


def igraph(format):
    return lambda s, path: s.igraph().write(str(path), format=format)


WHO = ("who", "whom", "times")
SPACES = "hold spaces"
# The file's name: how it is written, what it loses (see `expected`), and a cause for refusing it.
WRITERS = {
    "edges.csv": (edges_to_csv(), "", None),
    "edges-plain.csv": (edges_to_csv(index=False), "", None),
    "edges-who.csv": (edges_to_csv(WHO), "", None),
    "edges-who-plain.csv": (edges_to_csv(WHO, index=False), "", None),
    "edges-unnamed.csv": (edges_to_csv(None), "", None),
    "edges-pairs.csv": (edges_to_csv(WHO[:2]), "w", None),
    "edges-bare.csv": (edges_to_csv(index=False, header=False), "", None),
    "edges-index-only.csv": (edges_to_csv(header=False), "", None),
    "edges.tsv": (edges_to_csv(sep="\t"), "", None),
    "edges-spaces.txt": (edges_to_csv(sep=" ", index=False), "", None),
    "edges-european.csv": (edges_to_csv(sep=";", decimal=","), "", None),
    "edges-twice.csv": (
        lambda s, p: s.edges(WHO).reset_index(names="Unnamed: 0").to_csv(p),
        "",
        None,
    ),
    "edges.xlsx": (lambda s, p: s.edges().to_excel(p), "", None),
    "matrix.csv": (matrix_to_csv(), "", None),
    "matrix-no-index.csv": (matrix_to_csv(index=False), "", None),
    "matrix-bare.csv": (matrix_to_csv(index=False, header=False), "1", None),
    "matrix-european.csv": (matrix_to_csv(sep=";", decimal=","), "", None),
    "matrix-truths.csv": (lambda s, p: (s.matrix > 0).to_csv(p), "w", None),
    **{
        f"{table}-{orient}.json": (
            lambda s, p, o=orient, frame=frame: frame(s).to_json(p, orient=o),
            "",
            None,
        )
        for table, frame in (("edges", Sample.edges), ("matrix", lambda s: s.matrix))
        for orient in ("columns", "index", "split", "records", "table")
    },
    "nx.edgelist": (networkx("edgelist"), "", SPACES),
    "nx-commas.csv": (networkx("edgelist", delimiter=","), "", None),
    "nx-tabs.txt": (networkx("edgelist", delimiter="\t"), "", None),
    "nx-pairs.txt": (networkx("edgelist", data=False), "w", SPACES),
    "nx-weighted.txt": (networkx("weighted_edgelist"), "", SPACES),
    "nx-adjlist.txt": (networkx("adjlist"), "w", SPACES),
    "nx-adjlist.csv": (networkx("adjlist", delimiter=","), "w", None),
    "nx-multiline.txt": (networkx("multiline_adjlist"), "", "multiline"),
    **{f"nx.{name}": (networkx(name), "", None) for name in ("gml", "graphml", "gexf", "pajek")},
    "nx-node-link.json": (dumped(lambda g: nx.node_link_data(g, edges="edges")), "", None),
    "nx-adjacency.json": (dumped(nx.adjacency_data), "", None),
    "nx-cytoscape.json": (dumped(nx.cytoscape_data), "", None),
    "nx-dicts.json": (dumped(nx.to_dict_of_dicts), "", None),
    "nx-lists.json": (dumped(nx.to_dict_of_lists), "w", None),
    "nx.dot": (lambda s, p: nx.nx_pydot.write_dot(s.graph, p), "", None),
    **{
        f"igraph-{name}": (igraph(name), "", None)
        for name in ("gml", "graphml", "graphmlz", "pajek", "dot")
    },
    "igraph-edgelist": (igraph("edgelist"), "0w", None),
    "igraph-adjacency": (igraph("adjacency"), "1w", None),
    "igraph-ncol": (igraph("ncol"), "", None),
    "igraph-lgl": (igraph("lgl"), "", "LGL"),
    "igraph-leda": (igraph("leda"), "", "LEDA"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_networks_from_python(tmp_path, name):
    write, loses, cause = WRITERS[name]
    for sample in samples()[:: 5 if name.endswith(("dot", "xlsx")) else 1]:
        if not (" " in str(sample.labels[0]) and name.endswith(("ncol", "lgl"))):  # igraph refuses
            write(sample, tmp_path / name)
            check(tmp_path / name, sample.expected(loses), cause)


OPINIONS = {
    "series.csv": lambda x, p: x.to_csv(p),
    "series-bare.csv": lambda x, p: x.to_csv(p, header=False),
    "series-named.csv": lambda x, p: x.rename("score").rename_axis("who").to_csv(p),
    "series-values.csv": lambda x, p: x.sort_index().to_csv(p, index=False),
    "frame.csv": lambda x, p: x.rename("opinion").rename_axis("node").reset_index().to_csv(p),
    "frame-who.csv": lambda x, p: x.rename("score").rename_axis("who").reset_index().to_csv(p),
    "frame-row.csv": lambda x, p: x.to_frame().T.to_csv(p),
    "frame-european.csv": lambda x, p: x.to_csv(p, sep=";", decimal=","),
    **{
        f"series-{o}.json": lambda x, p, o=o: x.to_json(p, orient=o)
        for o in ("index", "split", "table")
    },
    **{
        f"frame-{o}.json": lambda x, p, o=o: (
            x.rename("opinion").rename_axis("node").reset_index().to_json(p, orient=o)
        )
        for o in ("columns", "index", "split", "records", "table", "values")
    },
    **{
        f"indexed-{o}.json": lambda x, p, o=o: x.to_frame("x").to_json(p, orient=o)
        for o in ("columns", "index")
    },
}


@pytest.mark.parametrize("name", OPINIONS)
def test_opinions_from_pandas(tmp_path, name):
    for sample in samples():
        labels, opinions = sample.labels, sample.opinions
        OPINIONS[name](pd.Series(opinions, labels)[::-1], tmp_path / name)
        found = read_opinions(tmp_path / name, Network(np.eye(len(labels)), labels))
        assert found == list(map(Fraction, opinions)), (tmp_path / name).read_text()


FROM_R = {
    **{
        f"{write}({table}, path{options})": loses
        for write in ("write.csv", "write.csv2", "write.table")
        for table, loses in {
            "edges": "",
            "who": "",
            "who[1:2]": "w",
            "W": "",
            "W > 0": "w",
            "data.frame(W)": "",
            "x": "",
            "setNames(x$opinion, x$node)": "",
        }.items()
        for options in ("", ", row.names=FALSE")
        if not (options and table.startswith(("setNames", "data.frame")))
    },
    "write.csv(edges, path, quote=FALSE)": "",
    "write.table(edges, path, sep=',')": "",
    "write.table(edges, path, sep='\\t', quote=FALSE)": "",
    "write.table(edges, path, row.names=FALSE, col.names=FALSE)": "",
    "write.csv(unname(as.matrix(edges[1:2])), path)": "w",
    "write.csv(unname(as.matrix(edges[1:2])), path, row.names=FALSE)": "w",
    "write.csv(as.data.frame(as.table(W)), path)": "",
    "write.table(W, path, sep='\\t', quote=FALSE)": "",
    "write.table(W, path, sep='\\t', col.names=NA)": "",
    "write.csv(unname(W), path)": "V",
    "write.table(unname(W), path)": "V",
    "write.table(W, path, row.names=FALSE, col.names=FALSE)": "1",
}


@pytest.fixture(scope="module")
def written_by_r(tmp_path_factory):
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    folder, lines = tmp_path_factory.mktemp("r"), []
    vector = lambda values: f"c({', '.join(map(json.dumps, values))})"
    for k, (labels, links, opinions) in enumerate(map(astuple, samples())):
        lines += [
            "edges <- data.frame(from={}, to={}, weight={})".format(
                *map(vector, zip(*links, strict=True))
            ),
            f"who <- setNames(edges, {vector(WHO)}); nodes <- {vector(labels)}",
            "W <- matrix(0, length(nodes), length(nodes), dimnames=list(nodes, nodes))",
            "W[cbind(match(edges$from, nodes), match(edges$to, nodes))] <- edges$weight",
            f"x <- data.frame(node=rev(nodes), opinion=rev({vector(opinions)}))",
            *(f"path <- '{k}-{j}'; {call}" for j, call in enumerate(FROM_R)),
        ]
    (folder / "write.R").write_text("\n".join(lines))
    command = ["Rscript", "--vanilla", "--default-packages=utils,stats", "write.R"]
    subprocess.run(command, cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("call", FROM_R)
def test_files_from_r(written_by_r, call):
    for k, sample in enumerate(samples()):
        path = written_by_r / f"{k}-{list(FROM_R).index(call)}"
        if re.search(r"\(x\W", call):
            found = read_opinions(path, Network(sample.graph))
            assert found == list(map(Fraction, sample.opinions)), path.read_text()
        else:
            check(path, sample.expected(FROM_R[call]))
