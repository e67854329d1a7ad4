"""Rewrite findings.md and the README's picture from a whole audit: `python docs/update.py DIR`."""

import json
import sys
from pathlib import Path

from ctwm_verify.report import dependency_graph, findings_page

if __name__ == "__main__":
    document = json.loads(Path(sys.argv[1], "report.json").read_bytes())
    for name, render in (("findings.md", findings_page), ("results.svg", dependency_graph)):
        Path(__file__).with_name(name).write_bytes(render(document).encode())
