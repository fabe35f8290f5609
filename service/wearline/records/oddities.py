"""What looks like a fault of the records, but may be real. These are pointed out, and nothing is changed.

The limits are judgements, set so that each finding is large enough to move the advice.
"""

import numpy as np

from wearline.records.arrays import Histories

# A hole is this share of the log, and longer than it takes so many failures to come on either side of it.
_HOLE_SHARE, _FAILURES_BESIDE = 0.05, 20
# Seasons and shutdowns recur, so a hole must also be far longer than any other pause.
_TIMES_NEXT_PAUSE = 3
_FEWEST_SHARING, _TIMES_NEXT_AGE = 3, 2


def hole(log: Histories) -> tuple[float, float] | None:
    """The start and end of a stretch in which no asset failed, as when an export lacks a year."""
    moments = np.sort(log.failures.failed_at)
    if len(moments) <= 2 * _FAILURES_BESIDE:
        return None
    pauses = np.diff(moments)
    at = int(pauses.argmax())
    if not _FAILURES_BESIDE <= at < len(pauses) - _FAILURES_BESIDE:
        return None
    ordinary = (
        _HOLE_SHARE * pauses.sum(),
        _TIMES_NEXT_PAUSE * np.delete(pauses, at).max(),
        pauses[at - _FAILURES_BESIDE : at].sum(),
        pauses[at + 1 : at + 1 + _FAILURES_BESIDE].sum(),
    )
    return (float(moments[at]), float(moments[at + 1])) if pauses[at] > max(ordinary) else None


def stand_in_install_date(log: Histories) -> tuple[float, int] | None:
    """A date such as 1970-01-01 that some units share, far before all others; and how many they are."""
    moments, counts = np.unique(log.units.born_at[~np.isnan(log.units.born_at)], return_counts=True)
    ages = log.as_of.timestamp() - moments
    if len(moments) < 3 or counts[0] < _FEWEST_SHARING or ages[0] < _TIMES_NEXT_AGE * ages[1]:
        return None
    # Machines that were bought together, and whose youth the log shows, are just the first of the fleet.
    return (float(moments[0]), int(counts[0])) if log.starts_at - moments[0] > ages[0] / 2 else None
