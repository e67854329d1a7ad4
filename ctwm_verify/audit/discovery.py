"""Which files hold claims. pytest imports this in every project, so it stays light."""

import os
import re
from pathlib import Path

_DECORATOR = re.compile(rb"^@(\w+\.)*(claim\(|(repaired|literal)\b)|\binclude\(theory\.", re.M)


def makes_claims(file: Path) -> bool:
    """Whether it has our decorators, and our package's name is in it or in a file beside it."""
    if file.suffix != ".py" or not _DECORATOR.search(file.read_bytes()):
        return False
    return any(map(_names_us, (file, *file.parent.glob("*.py"))))


def claim_files(folder: Path) -> list[Path]:
    """The files under a folder that make claims, and those at its top that may describe them."""
    found = []
    for root, folders, names in os.walk(folder):
        is_environment = lambda name, root=root: Path(root, name, "pyvenv.cfg").exists()
        folders[:] = [name for name in folders if name[0] != "." and not is_environment(name)]
        files = (Path(root, name) for name in names if name.endswith(".py") and name[0] != ".")
        found += [f for f in files if makes_claims(f) or (f.parent == folder and _describes(f))]
    return sorted(found)


def _describes(file: Path) -> bool:
    is_test = file.name == "conftest.py" or file.name.startswith("test_")
    return not is_test and _names_us(file)  # other scripts in the folder are left alone


def _names_us(file: Path) -> bool:
    return file.is_file() and b"ctwm_verify" in file.read_bytes()
