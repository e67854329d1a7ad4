"""Encodings, packing, limits, and files that try to do more than be read."""

import bz2
import gc
import gzip
import io
import lzma
import os
import pickle
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.io

from ctwm_verify import InputError, Network, read_network
from ctwm_verify.files import limits, read_opinions, source

TEXT = "from,to\nZoë,José\nJosé,Zoë\n"


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("ë", "e\u0308", 1),
        *(pack(TEXT.encode()) for pack in (gzip.compress, bz2.compress, lzma.compress)),
        zipped(net=TEXT),
    ],
    ids=range(13),
)
def test_saved_another_way(read, links, data):
    assert links(read(data)) == "Zoë>José:1 José>Zoë:1"


def test_a_code_page_is_reported_or_asked_for(read, refusal):
    assert "cp1252" in " ".join(read(TEXT.encode("cp1252")).notes)
    russian = "from,to\nАнна,Борис".encode("cp1251")
    assert "line 2" in refusal(russian) and "--encoding" in refusal(russian)
    assert read(russian, encoding="cp1251").labels == ("Анна", "Борис")
    assert "not a known text encoding" in refusal(russian, encoding="klingon")
    assert "two encodings" in refusal(TEXT.encode() + TEXT.encode("cp1252"))


def test_xml_declares_its_encoding(read):
    text = (
        '<?xml version="1.0" encoding="koi8-r"?><graphml><graph><node id="Анна"/></graph></graphml>'
    )
    assert read(text.encode("koi8-r")).labels == ("Анна",)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (gzip.compress(TEXT.encode())[:-9], "compressed"),
        (zipped(one=TEXT, two=TEXT), "one, two"),
        (b"\xd0\xcf\x11\xe0" + bytes(20), "Excel"),
        ("a,b\nb,a\0", "line 2 holds a NUL"),
        ("a b 1e999999999", "exponent"),
        ("[[1e999999999]]", "exponent"),
        ("a b " + "7" * 5000, "digits"),
        ("*Vertices 99999999999", "limit"),
        ("dl n=99999999999\ndata:\n", "limit"),
        ("dl n=1000000 nm=999999999999\ndata:\n1", "NM="),
        ("% sym\n% 1 99999999999 99999999999\n1 2", "limit"),
        ("%%MatrixMarket matrix coordinate real general\n9999999999 9999999999 0", "limit"),
        ("%%MatrixMarket matrix array real general\n1000000 1000000\n1", "1 follow"),
        ("[" * 100_000, "nested"),
        ("graph [" + " a [" * 100_000, "cut short"),
    ],
    ids=range(16),
)
def test_refused_at_once(refusal, content, cause):
    assert cause in refusal(content)


def test_paths_that_cannot_be_read(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(InputError, match="cannot read it"):
            read_network(path)


def test_a_refusal_leaves_the_garbage_collector_on(refusal):
    refusal("a b -1")
    assert gc.isenabled()


def test_size_limits(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    large = b"a b\n" * 2**19
    assert "size is past the limit of 1 MiB" in refusal(large)
    for packed in (gzip.compress(large), zipped(net=large)):
        assert "unpacked size is past the limit" in refusal(packed)
    monkeypatch.setattr(limits, "MAX_LINES", 3)
    assert "4 lines are past the limit" in refusal("a b\n" * 4)
    monkeypatch.setattr(limits, "MAX_NODES", 2)
    assert "3 nodes are past the limit" in refusal("a b\nb c")


def test_a_matlab_file_cannot_unpack_without_end(refusal, monkeypatch):
    buffer = io.BytesIO()
    scipy.io.savemat(buffer, {"W": np.zeros((500, 500))}, do_compression=True)
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    assert "unpacked size is past the limit" in refusal(buffer.getvalue())


def test_a_library_that_crashes_takes_only_its_own_process(monkeypatch):
    monkeypatch.undo()
    with pytest.raises(InputError, match="damaged"):
        source.apart(os._exit, 1, "a MATLAB file")


def test_a_workbook_of_scattered_cells(refusal, monkeypatch):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["XFD1"] = book.active["XFD2"] = 1
    book.save(buffer)
    monkeypatch.setattr(limits, "MAX_CELLS", 20_000)
    assert "cells are past the limit of 20,000" in refusal(buffer.getvalue())


def test_pickles_are_never_loaded(refusal, tmp_path):
    trace = tmp_path / "ran"

    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(trace),)

    buffer = io.BytesIO()
    np.save(buffer, np.array([[MakesAFolder()]]))
    assert "pickle" in refusal(buffer.getvalue())
    assert "pickle" in refusal(pickle.dumps(MakesAFolder()))
    assert not trace.exists()


def test_entities_are_never_followed_or_expanded(refusal, saved):
    secret = saved("private words", "other.txt")
    for entity in (f'SYSTEM "{secret.as_uri()}"', '"private words"'):
        message = refusal(
            f"<!DOCTYPE graphml [<!ENTITY e {entity}>]>"
            '<graphml><graph><node id="a"><data key="label">&e;</data></node></graph></graphml>'
        )
        assert "entities" in message and "private" not in message


@pytest.mark.parametrize(
    "text",
    [
        '*We2tices 3 1l n=3\nlabels:\n"Ann","Bo b",\n*Edges\n1\nlabe:\n0 0.5 1/3\n1 0","Zoë"\n'
        "data:\n0 0.5 1/3\n1 0  2\n1 3 2",
        "a;b;c\nFaLse;True;False\n2alse;ÔFalse;Trgh\n05\n0.e",
        "0\n1 0",
        "n1;n1;n1;id\nid;TRUE;n1;id\nid;Ann;TRUE;n1\na;from;unknown;2\nid;x;b;start\n-;3;a;-99",
    ],
)
def test_what_fuzzing_found(saved, text):
    with pytest.raises(InputError):
        read_network(saved(text))
    with pytest.raises(InputError):
        read_opinions(saved(text), Network(np.eye(3), ["Ann", "1", "2"]))


@pytest.mark.parametrize("line", ["{0} {1}", '"a{0}", "b{1}", 0.5', "{0};{0};{1};7"])
def test_too_many_nodes_are_refused_before_the_rows_are_split(refusal, read, monkeypatch, line):
    header = "index;from;to;weight\n" * (";" in line)
    text = header + "".join(line.format(2 * k, 2 * k + 1) + "\n" for k in range(8000))
    monkeypatch.setattr(limits, "MAX_NODES", 16_000)
    assert len(read(text)) == 16_000
    monkeypatch.setattr(limits, "MAX_NODES", 15_999)
    monkeypatch.setattr(limits, "MAX_CELLS", 15_999)  # splitting all the rows would pass this first
    assert "16,000 nodes are past the limit" in refusal(text)
