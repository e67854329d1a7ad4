"""Hints for the prover, which are never trusted, and symbolic checks. Importing attaches them."""

from importlib import import_module
from pkgutil import iter_modules

for module in iter_modules(__path__):
    import_module(f"{__name__}.{module.name}")
