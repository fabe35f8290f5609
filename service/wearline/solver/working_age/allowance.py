"""The work that one request may do. It is counted, not timed, so that every server gives the same answer."""

from dataclasses import dataclass

from wearline.errors import InputError

# A unit of work takes about a nanosecond on one core of a recent server.
STANDARD_WORK = 5e9


class TooMuchWorkError(InputError):
    """A request that cannot be solved to full accuracy within its allowance."""

    def __init__(self, cause: str, pointer: str = "/working") -> None:
        super().__init__(
            pointer, f"This needs more work than the server allows (WEARLINE_WORK_FACTOR): {cause}."
        )


TOO_MANY_STAGES = (
    "too many failures fit into one cycle. Use working-age with a max_failures of a few thousand at most, "
    "or use failure-count"
)
TOO_SHARP = (
    "the cost changes too sharply with age. Give the working times more spread, set a lower max_failures, "
    "or use failure-count"
)


@dataclass
class Allowance:
    left: float = STANDARD_WORK

    def require(self, work: float, cause: str) -> None:
        """Refuse before starting on work that cannot be finished."""
        if work > self.left:
            raise TooMuchWorkError(cause)

    def spend(self, work: float, cause: str) -> None:
        self.require(work, cause)
        self.left -= work

    def share(self, fraction: float) -> "Allowance":
        """A part of what is left, set aside for work that the answer can do without."""
        part = Allowance(self.left * fraction)
        self.left -= part.left
        return part

    def cut_to(self, work: float) -> None:
        self.left = min(self.left, work)
