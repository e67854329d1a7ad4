"""A PDF through Typst. The report goes to page.typ as JSON data, so no text is ever run as code."""

import json
import re
from dataclasses import fields, is_dataclass
from importlib.resources import files
from typing import Any

from ctwm_verify.report.blocks import Math, Picture, Report
from ctwm_verify.report.formulas import atoms
from ctwm_verify.report.pictures.svg import COLOURS


def pdf(report: Report) -> bytes:
    """Raises ImportError without the optional `typst` package."""
    import typst

    template = files(__package__).joinpath("page.typ").read_bytes()
    data = json.dumps({"report": report, "colours": COLOURS}, default=_data)
    compiled = typst.compile(template, format="pdf", sys_inputs={"data": data})
    assert isinstance(compiled, bytes)
    return compiled


def _data(part: Any) -> dict[str, Any]:
    assert is_dataclass(part)
    data = {"kind": type(part).__name__} | {f.name: getattr(part, f.name) for f in fields(part)}
    if isinstance(part, Math):
        data["atoms"] = atoms(part.source)
    if isinstance(part, Picture) and (size := re.search(r'\bwidth="([\d.]+)(pt)?"', part.svg)):
        data["points"] = float(size[1]) * (1 if size[2] else 0.75)
    return data
