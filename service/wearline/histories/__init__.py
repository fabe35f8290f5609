"""Work orders in, a failure history per asset out. No statistics."""

from wearline.histories.model import AssetHistory, Cycle, Failure, Histories, TimeUnit
from wearline.histories.report import ReadingReport, ReadingWarning

__all__ = ["AssetHistory", "Cycle", "Failure", "Histories", "ReadingReport", "ReadingWarning", "TimeUnit"]
