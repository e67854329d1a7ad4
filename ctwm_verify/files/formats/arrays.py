"""NumPy and MATLAB files, through NumPy and SciPy. Pickled objects are never loaded."""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.edges import Edges, numbered_labels
from ctwm_verify.files.source import Source, apart, choose, damage_reported, require
from ctwm_verify.files.text import shown, tidy
from ctwm_verify.model.network import some
from ctwm_verify.model.sources import links_of

_COMPRESSED = 15  # the MAT-file tag of a zlib stream


def read_arrays(source: Source) -> Edges:
    """The file's one square matrix, labelled by its one list of as many names, if it has that."""
    arrays = variables(source)
    square = [name for name, array in arrays.items() if _is_square(array)]
    if not square:
        found = some([f"{name} of shape {array.shape}" for name, array in arrays.items()])
        raise InputError(f"there is no square matrix of real numbers, only: {found or 'nothing'}")
    if source.options.relation is None:
        square = [name for name in square if arrays[name].shape[0] > 1] or square
    name = square[choose(square, source.options.relation, "variable", "--relation")]
    source.options.relation, labels = None, numbered_labels(arrays[name].shape[0])
    if len(arrays) > 1:
        source.notes.append(f"The matrix is the variable {shown(name)}.")
    if len(names := lists_of_names(arrays, len(labels))) == 1:
        variable, labels = names.popitem()
        source.notes.append(f"The labels are the variable {shown(variable)}.")
    edges = Edges("a MATLAB file" if _is_matlab(source) else "a NumPy file", labels, is_matrix=True)
    links = links_of(arrays[name])
    edges.sources, edges.targets = links.sources, links.targets
    edges.attributes["weight"] = links.weights
    return edges


def variables(source: Source) -> dict[str, Any]:
    """The arrays of a NumPy or MATLAB file, by name."""
    if not _is_matlab(source):
        with damage_reported("a NumPy file of plain numbers"):
            return _numpy_variables(source.data)
    if source.data.startswith(b"MATLAB 7.3"):
        require("h5py", "MATLAB's version 7.3")
        return dict(apart(_hdf5_variables, source.data, "a MATLAB file"))
    with damage_reported("a MATLAB file"):
        _check_unpacked_size(source.data)
    return dict(apart(_matlab_variables, source.data, "a MATLAB file"))


def lists_of_names(arrays: dict[str, Any], n: int) -> dict[str, list[str]]:
    return {
        name: list(map(tidy, array.ravel()))
        for name, array in arrays.items()
        if array.dtype.kind == "U" and array.size == n
    }


def _is_matlab(source: Source) -> bool:
    return (source.options.format or source.container) == "mat"


def _is_square(array: Any) -> bool:
    shape = array.shape
    return len(shape) == 2 and shape[0] == shape[1] > 0 and array.dtype.kind in "biuf"


def _numpy_variables(data: bytes) -> dict[str, Any]:
    if not data.startswith((b"\x93NUMPY", b"PK")):
        raise InputError("it does not start like a NumPy file")
    loaded = np.load(io.BytesIO(data), allow_pickle=False)
    if isinstance(loaded, np.ndarray):
        return {"an array": loaded}
    if {"format", "shape", "data"} <= set(loaded):
        from scipy.sparse import load_npz

        limits.check_nodes(int(loaded["shape"].max()))
        return {"a sparse matrix": _checked(load_npz(io.BytesIO(data)))}
    return {name: np.asarray(array) for name, array in loaded.items()}


def _checked(sparse: Any) -> Any:
    """SciPy trusts a sparse matrix's indices unless it is asked to check them."""
    limits.check_nodes(max(sparse.shape))
    if hasattr(sparse, "check_format"):
        sparse.check_format(full_check=True)
    return sparse.tocoo()


def _matlab_variables(data: bytes) -> Iterator[tuple[str, Any]]:
    from scipy.io import loadmat

    with damage_reported("a MATLAB file"):
        for name, value in loadmat(io.BytesIO(data)).items():
            if not name.startswith("__"):
                yield from _flattened(name, value)


def _hdf5_variables(data: bytes) -> Iterator[tuple[str, Any]]:
    """Version 7.3 is HDF5, with each array transposed and each cell a reference."""
    import h5py
    from scipy.sparse import csc_array

    unpacked = 0

    def array(item: Any) -> Any:
        nonlocal unpacked
        limits.check_bytes(unpacked := unpacked + item.nbytes, "the unpacked size")
        if item.external or item.is_virtual:
            raise InputError("it refers to data in other files, which are never opened")
        return item[()].T

    def value(item: Any) -> Any:
        if "MATLAB_sparse" in item.attrs:
            parts: Any = [
                array(item[part]) if part in item else [] for part in ("data", "ir", "jc")
            ]
            return csc_array(tuple(parts), (int(item.attrs["MATLAB_sparse"]), len(parts[2]) - 1))
        if isinstance(item, h5py.Group) or item.attrs.get("MATLAB_empty"):
            return None
        if item.attrs.get("MATLAB_class") in (b"char", "char"):
            return np.array(
                [row.astype("<u2").tobytes().decode("utf-16-le") for row in array(item)]
            )
        if h5py.check_ref_dtype(item.dtype):
            return np.frompyfunc(lambda reference: value(file[reference]), 1, 1)(array(item))
        return array(item)

    with damage_reported("a MATLAB file"), h5py.File(io.BytesIO(data)) as file:
        names: list[str] = []
        file.visit(names.append)
        for name in names:
            if not name.startswith("#") and "MATLAB_sparse" not in file[name].parent.attrs:
                yield from _flattened(name.replace("/", "."), value(file[name]))


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Arrays as they are, a struct field by field, and a cell array as its names or its cells."""
    if hasattr(value, "tocoo"):
        yield name, _checked(value)
    elif not isinstance(value, np.ndarray):
        return
    elif value.dtype.names:
        for field in value.dtype.names if value.size == 1 else ():
            yield from _flattened(f"{name}.{field}", value[field].item())
    elif value.dtype.kind != "O":
        yield name, value
    elif all(
        getattr(cell, "shape", None) == (1,) and cell.dtype.kind == "U" for cell in value.flat
    ):
        yield name, np.array([cell.item() for cell in value.flat], dtype=str)
    else:
        for k, cell in enumerate(value.ravel(order="F"), 1):
            yield from _flattened(f"{name}{{{k}}}", cell)


def _check_unpacked_size(data: bytes) -> None:
    order = {b"IM": "<", b"MI": ">"}.get(data[126:128])
    position, total = 128, 0
    while order and position + 8 <= len(data):
        tag, size = struct.unpack_from(order + "II", data, position)
        position += 8 + size
        if tag == _COMPRESSED:
            packed = data[position - size : position]
            total += len(zlib.decompressobj().decompress(packed, limits.MAX_BYTES - total + 1))
            limits.check_bytes(total, "the unpacked size")
