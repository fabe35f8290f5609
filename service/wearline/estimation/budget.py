"""The solvers' allowance of work, counted in likelihood terms."""

from wearline.solver.work import Work

# A term is one observation under one set of Weibull parameters.
_TERMS_PER_UNIT = 30
# What a round of NumPy calls costs before it touches any data, in terms.
_CALL_OVERHEAD = 10_000
_REMEDY = "Send fewer rows, groups, models or families at a time."


class Budget:
    """`pointer` names the field to blame when the allowance runs out."""

    def __init__(self, work_factor: float = 1.0, pointer: str = "") -> None:
        self._work = Work(work_factor, pointer)

    def spend(self, terms: float) -> None:
        self._work.spend((terms + _CALL_OVERHEAD) / _TERMS_PER_UNIT, _REMEDY)
