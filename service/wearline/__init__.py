"""Wearline: repair this machine again, or replace it, and when?

The public Python interface is the names in `__all__`, for logs and life data, and `wearline.solver`, for the
policies. Every other module is internal.
"""

from typing import TYPE_CHECKING, Any

from wearline.errors import InputError

if TYPE_CHECKING:
    from wearline.notebook.calls import advise, fit, plan, report

__all__ = ["InputError", "advise", "fit", "plan", "report"]
__version__ = "0.1.0"

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """The functions load SciPy and every schema, which `wearline --help` should not wait for."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from wearline.notebook import calls

        return getattr(calls, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
