"""Let pytest collect claims, one test per claim and reading.

A file is collected if it uses `@claim`. If a `verdicts.toml` lies beside it, the test asserts the
verdict recorded there, or for a user's claim a stronger one; otherwise it asserts that the claim
stands. The audit never reads that file.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pytest

from ctwm_verify.audit.discovery import makes_claims

_STANDING = ("proved", "conditional", "bounded", "tested", "reproduced")
_WORKSHOP = pytest.StashKey[Any]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("ctwm-verify").addoption(
        "--claim-time-limit",
        type=float,
        default=300,
        metavar="S",
        help="seconds for each claim, after which it is undecided (300)",
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
    return ClaimFile.from_parent(parent, path=file_path) if makes_claims(file_path) else None


def _is_the_papers(file: Path) -> bool:
    from ctwm_verify.audit.importing import paper_folder

    return file.resolve().parent == paper_folder().resolve()


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from ctwm_verify.audit.importing import import_file
        from ctwm_verify.audit.loading import claims_in, collected
        from ctwm_verify.errors import InputError

        try:
            collection = collected(claims_in(import_file(self.path)), str(self.path))
        except InputError as error:
            raise self.CollectError(str(error)) from None
        collection = replace(collection, is_users=not _is_the_papers(self.path))
        for claim in collection.claims:
            name = f"{claim.id}[{claim.reading}]"
            yield ClaimTest.from_parent(self, name=name, claim=claim, collection=collection)


class ClaimTest(pytest.Item):
    def __init__(self, *, claim: Any, collection: Any, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.claim, self.collection = claim, collection

    def runtest(self) -> None:
        from ctwm_verify.audit.verdicts import STRENGTH
        from ctwm_verify.audit.witnesses import as_text

        expected = self._expected()
        accepted: tuple[str, ...] = (expected,) if expected else _STANDING
        if expected in STRENGTH and self.collection.is_users:
            accepted = STRENGTH[STRENGTH.index(expected) :]
        record = self._judged()
        if record["verdict"] not in accepted:
            wanted = f"was recorded as {expected}, but " if expected else ""
            witness = f"\n\n{as_text(record['witness'])}" if "witness" in record else ""
            message = f"{self.name} {wanted}is {record['verdict']}. {record['scope']}{witness}"
            pytest.fail(message, pytrace=False)

    def _judged(self) -> dict[str, Any]:
        """Its verdict, from worker processes that the whole session shares."""
        from ctwm_verify.audit.plan import Inquiry, subject_of
        from ctwm_verify.audit.search import Search, Workshop
        from ctwm_verify.audit.wording import judged
        from ctwm_verify.claims.declaration import Settings

        if _WORKSHOP not in self.config.stash:
            self.config.stash[_WORKSHOP] = Workshop()
            self.config.add_cleanup(self.config.stash[_WORKSHOP].close)
        inquiry = Inquiry(self.claim, subject_of(self.claim), Settings(), self.collection.library)
        seconds = self.config.getoption("claim_time_limit")
        with Search(inquiry, self.config.stash[_WORKSHOP], seconds) as search:
            search.follow(inquiry.symbolic() if inquiry.subject else ())
            search.settle()
            search.follow(inquiry.larger_cases())
        if inquiry.evidence.record.get("stopped") == "interrupted":
            raise KeyboardInterrupt
        return judged(inquiry.evidence.record)

    def _expected(self) -> str | None:
        table = self.path.with_name("verdicts.toml")
        if not table.is_file():
            return None
        try:
            recorded = tomllib.loads(table.read_text(encoding="utf-8-sig"))
        except ValueError as error:
            pytest.fail(f"{table}: {error}", pytrace=False)
        verdict = recorded.get(self.claim.reading, {}).get(self.claim.id)
        if not isinstance(verdict, str):
            entry = f'"{self.claim.id}" under [{self.claim.reading}]'
            pytest.fail(f"{table} has no verdict for {entry}", pytrace=False)
        return verdict

    def reportinfo(self) -> tuple[Path, None, str]:
        return self.path, None, self.name
