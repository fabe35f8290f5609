"""A warning as it is declared, and as an answer carries it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field

Severity = Literal["serious", "check", "note"]


class Caution(BaseModel):
    """Something to know before acting on an answer."""

    model_config = ConfigDict(allow_inf_nan=False, frozen=True)

    code: str = Field(description="A stable name for programs to test. New codes may be added.")
    message: str = Field(description="The same for people. Its wording may change.")
    severity: Severity = Field(
        default="check",
        description="`serious`: the answer may be wrong until this is settled. `check`: worth a look. "
        "`note`: for the record.",
    )
    assets: list[str] = Field(
        default_factory=list,
        description="The ids that it concerns. Empty if it concerns them all, or all in `groups`.",
    )
    groups: list[str | None] = Field(
        default_factory=list, description="The groups that it concerns, where the log has several."
    )
    remedy: dict[str, Any] | None = Field(
        default=None,
        description="Request fields that would settle it, ready to send with the others. Null if it takes "
        "a figure that only you have, or a change to the data.",
    )


@dataclass(frozen=True)
class WarningKind:
    """`wording` says what was found and `remedy` what to do. Both may hold {facts}, as in `str.format`."""

    code: str
    severity: Severity
    wording: str
    remedy: str = ""

    def found(
        self,
        *,
        severity: Severity | None = None,
        assets: Iterable[str] = (),
        send: Mapping[str, Any] | None = None,
        **facts: object,
    ) -> Caution:
        """`send` has the request fields that would settle it."""
        return Caution(
            code=self.code,
            message=f"{self.wording} {self.remedy}".format(**facts).strip(),
            severity=severity or self.severity,
            assets=list(assets),
            remedy=None if send is None else dict(send),
        )


def by_severity(warnings: Iterable[Caution]) -> list[Caution]:
    """Most serious first, and otherwise in the order given."""
    return sorted(warnings, key=lambda warning: get_args(Severity).index(warning.severity))
