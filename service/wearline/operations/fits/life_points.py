"""The points of a lifetime fit's curves and plots."""

from pydantic import Field

from wearline.operations.shared.base import ResponseModel


class SurvivalPoint(ResponseModel):
    time: float = Field(description="The age.")
    survival: float = Field(description="The share still working, of those that reach the earliest entry.")


class KaplanMeierPoint(SurvivalPoint):
    at_risk: int = Field(description="The units watched, and not known to have failed, just before this age.")


class Percentile(ResponseModel):
    percent: float = Field(description="The share of new units that have failed, in percent.")
    time: float | None = Field(description="The age by which they have; null if too large for a number.")
    low: float | None = Field(description="Its lower bound; null if too large for a number.")
    high: float | None = Field(description="Its upper bound; null if there is none.")


class SurvivalAt(ResponseModel):
    time: float = Field(description="The age.")
    survival: float = Field(description="The chance that a new unit reaches it.")
    low: float = Field(description="Its lower bound.")
    high: float = Field(description="Its upper bound.")


class PaperLevel(ResponseModel):
    percent: float = Field(description="The share failed, in percent.")
    height: float = Field(description="Where that share lies on the vertical axis.")


class PaperPoint(PaperLevel):
    time: float = Field(description="The age.")


class PaperLinePoint(PaperPoint):
    low: float | None = Field(description="The lower bound on the age; null if too large for a number.")
    high: float | None = Field(description="The upper bound on the age; null if there is none.")


class ProbabilityPlot(ResponseModel):
    """Draw `height` against the log of `time`, and the fit is a straight line."""

    points: list[PaperPoint] = Field(
        description="Up to 100 failure ages. With covariates they are moved to the values in `at`."
    )
    line: list[PaperLinePoint] = Field(description="The fit, with its bounds.")
    rulings: list[PaperLevel] = Field(description="Round percents to label the vertical axis with.")
