"""The units of a life table that have not failed, which a forecast starts from."""

import numpy as np

from wearline.estimation.censored import Lifetimes

# Few enough to read and edit. A band is then 2% of the oldest age, and its units stand at their mean age.
MOST_AGES = 50


def survivors_by_age(data: Lifetimes) -> list[tuple[float, int]]:
    """Each age and its count, youngest first. Where there are too many ages, those in a band are pooled."""
    ages, counts = data.time[~data.failed], data.count[~data.failed]
    distinct, band = np.unique(ages, return_inverse=True)
    if len(distinct) > MOST_AGES:
        _, band = np.unique(
            np.minimum(ages / ages.max() * MOST_AGES // 1, MOST_AGES - 1), return_inverse=True
        )
        distinct = np.bincount(band, ages * counts) / np.bincount(band, counts)
    return [
        (float(age), round(count)) for age, count in zip(distinct, np.bincount(band, counts), strict=True)
    ]
