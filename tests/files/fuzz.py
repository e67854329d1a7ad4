"""Fuzz our own readers: any bytes must give a result or an `InputError`, and soon.

After `pip install atheris`, with sample files in the folder CORPUS:

    python tests/files/fuzz.py CORPUS -max_total_time=60 -timeout=20 -rss_limit_mb=2000

A file's last byte picks the flags. What this finds goes into `test_source.py`.
"""

import re
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

FLAGS = [
    *[{}] * 8,
    *({"format": name} for name in ("matrix", "edges", "neighbours", "json", "mtx", "gml")),
    *({"format": name} for name in ("graphml", "pajek", "dl")),
    *({"header": True}, {"header": False}, {"missing": 0}, {"undirected": True}),
    *({"ends": "2,3"}, {"weight": "none"}, {"relation": "1"}, {"decimal": "comma"}),
]


def main():
    import atheris

    with atheris.instrument_imports(include=["ctwm_verify"]):
        from ctwm_verify import InputError, Network
        from ctwm_verify.files import read_network, read_opinions, read_table

    team = Network([[1] * 3] * 3, ["Ann", "1", "2"])

    def read(data):
        if data.startswith((b"MATLAB", b"PK", b"\xd0")) or re.search(rb"graph[^{<\[]*{", data):
            return  # these are the libraries' formats
        path.write_bytes(data[:-1])
        with suppress(InputError):
            network = read_network(path, **FLAGS[sum(data[-1:]) % len(FLAGS)])
            assert min(network.row(0).weights) > 0
        with suppress(InputError):
            assert len(read_opinions(path, team)) == 3
        with suppress(InputError):
            read_table(path)

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data")
        atheris.Setup(sys.argv, read)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
