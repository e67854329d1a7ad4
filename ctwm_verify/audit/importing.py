"""Run a file of claims, and report a mistake in it at its line."""

import importlib.util
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import ModuleType

from ctwm_verify.claims import __all__ as vocabulary
from ctwm_verify.errors import InputError
from ctwm_verify.logic.symbols import StatementError

_OURS = ("ctwm_verify", "proofs_checks", "__main__", "__init__")


def paper_folder() -> Path:
    """Found without importing it, which would build all of the paper's claims."""
    return Path(str(getattr(importlib.util.find_spec("proofs_checks"), "origin", ""))).parent


def import_file(file: Path) -> ModuleType:
    try:
        with redirect_stdout(sys.stderr):  # standard output may be promised to JSON
            return _import(file.resolve())
    except (Exception, SystemExit) as error:
        raise InputError(_located(error, file)) from None


def _import(file: Path) -> ModuleType:
    if file.parent == paper_folder().resolve():
        return importlib.import_module(f"proofs_checks.{file.stem}".removesuffix(".__init__"))
    module = ModuleType("users_claims")
    module.__file__ = str(file)
    module.__package__ = file.parent.name if (file.parent / "__init__.py").exists() else ""
    with _own_neighbours(file.parent, module):
        exec(compile(file.read_bytes(), str(file), "exec", dont_inherit=True), vars(module))
    return module


@contextmanager
def _own_neighbours(folder: Path, module: ModuleType) -> Iterator[None]:
    """Let a file import the modules beside it as they are now, and forget them afterwards.

    A module kept by name could be another folder's, or an older version, and a verdict would then
    be about some other claim. What is forgotten goes to the workers by value.
    """
    entries = (entry for entry in folder.iterdir() if entry.suffix == ".py" or entry.is_dir())
    names = {module.__name__, module.__package__, *(entry.stem for entry in entries)}
    names -= {*_OURS, *sys.stdlib_module_names}

    def forget() -> dict[str, ModuleType]:
        local = [name for name in sys.modules if name.partition(".")[0] in names]
        return {name: sys.modules.pop(name) for name in local if not _is_installed(name)}

    hidden, path, no_bytecode = forget(), list(sys.path), sys.dont_write_bytecode
    sys.path[:0] = map(str, [folder, folder.parent] if module.__package__ else [folder])
    sys.modules[module.__name__], sys.dont_write_bytecode = module, True
    importlib.invalidate_caches()
    try:
        yield
    finally:
        forget()
        sys.modules.update(hidden)
        sys.path[:], sys.dont_write_bytecode = path, no_bytecode


def _is_installed(name: str) -> bool:
    origin = getattr(sys.modules[name], "__file__", None) or ""
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(origin).parts)


def _located(error: BaseException, file: Path) -> str:
    if isinstance(error, SyntaxError):
        return f"{error.filename or file}:{error.lineno or 1}: {error.msg}"
    folder = file.resolve().parent
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if Path(frame.filename).parent == folder]
    cause = str(error) if isinstance(error, StatementError) else f"{type(error).__name__}: {error}"
    if isinstance(error, NameError | ImportError) and any(f"'{w}'" in cause for w in vocabulary):
        cause += "; it comes from ctwm_verify.claims"
    if not own:
        return f"{file}: {cause}"
    place = file.with_name(Path(own[-1].filename).name)
    return f"{place}:{own[-1].lineno}: {cause}\n    {own[-1].line}"
