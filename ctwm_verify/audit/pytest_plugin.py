"""Let pytest collect claims, one test per claim and reading.

A file is collected if it uses `@claim`. If a `verdicts.toml` lies beside it, the test asserts the
verdict recorded there; otherwise it asserts that the claim stands. The audit never reads that file.
"""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from ctwm_verify.audit.discovery import makes_claims

_STANDING = ("proved", "conditional", "bounded", "tested", "reproduced")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
    return ClaimFile.from_parent(parent, path=file_path) if makes_claims(file_path) else None


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from ctwm_verify.audit.importing import import_file
        from ctwm_verify.audit.loading import claims_in
        from ctwm_verify.errors import InputError

        try:
            module = import_file(self.path)
        except InputError as error:
            raise self.CollectError(str(error)) from None
        for claim in claims_in(module):
            yield ClaimTest.from_parent(self, name=f"{claim.id}[{claim.reading}]", claim=claim)


class ClaimTest(pytest.Item):
    def __init__(self, *, claim: Any, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.claim = claim

    def runtest(self) -> None:
        from ctwm_verify.audit.runner import audit_here
        from ctwm_verify.audit.witnesses import as_text

        record, expected = audit_here(self.claim), self._expected()
        if record["verdict"] not in ([expected] if expected else _STANDING):
            wanted = f"was recorded as {expected}, but " if expected else ""
            witness = f"\n\n{as_text(record['witness'])}" if "witness" in record else ""
            message = f"{self.name} {wanted}is {record['verdict']}. {record['scope']}{witness}"
            pytest.fail(message, pytrace=False)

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
