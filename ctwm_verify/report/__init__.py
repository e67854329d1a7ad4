"""An audit's record, rendered for readers. Each function takes the report.json document.

`sections` decides what is said, as the `blocks` of one document; `formats` turns those into files.
"""

from collections.abc import Callable
from dataclasses import replace

from ctwm_verify.audit.store import FIGURES
from ctwm_verify.report.blocks import Items, Report, Section
from ctwm_verify.report.briefs import findings_blocks, terminal_lines
from ctwm_verify.report.formats.html import html
from ctwm_verify.report.formats.markdown import markdown, page
from ctwm_verify.report.formats.pdf import pdf
from ctwm_verify.report.letter import letter
from ctwm_verify.report.pictures.dependencies import dependency_svg
from ctwm_verify.report.record import Audit, Record
from ctwm_verify.report.sections.outline import compose
from ctwm_verify.report.sections.writer import Writer

__all__ = ["dependency_graph", "findings_page", "render", "summary_table"]


def render(
    document: Record, warn: Callable[[str], None] = lambda problem: None, *, caveat: str = ""
) -> dict[str, str | bytes]:
    """The report's files, by their names in the audit's folder.

    A picture or a PDF that cannot be made is left out. The report then says so, and so does `warn`.
    A `caveat` is put before everything else.
    """
    writer = Writer(Audit(document))
    report = compose(writer, caveat)
    printed: dict[str, bytes] = {}
    try:
        printed["report.pdf"] = pdf(_with_problems(report, writer.problems))
    except ImportError:
        writer.problems.append('No PDF was made: it needs `pip install ".[pdf]"` in the checkout.')
    except Exception as error:
        writer.problems.append(f"No PDF was made: Typst failed with {error!r}.")
    for problem in writer.problems:
        warn(problem)
    report = _with_problems(report, writer.problems)
    figures = {f"{FIGURES}/{picture.name}": picture.svg for picture in writer.pictures}
    pages = {"report.md": markdown(report), "report.html": html(report)}
    return {**pages, **printed, "letter.txt": letter(writer, caveat), **figures}


def summary_table(document: Record) -> str:
    """The verdicts, a tally and the findings, for a terminal of 100 columns."""
    return "\n".join(terminal_lines(Writer(Audit(document))))


def findings_page(document: Record) -> str:
    """A short page of Markdown that changes only when a verdict or a claim's words do."""
    return page("Findings", findings_blocks(Writer(Audit(document))), linked=False)


def dependency_graph(document: Record) -> str:
    """The results, their verdicts and what each relies on, as an SVG file."""
    return dependency_svg(Audit(document))


def _with_problems(report: Report, problems: list[str]) -> Report:
    missing = Section("missing", ["Missing from this report"], [Items([[[p]] for p in problems])])
    return replace(report, body=[*report.body, missing]) if problems else report
