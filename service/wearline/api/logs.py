"""One JSON object per line on standard error, with nothing in it that a caller sent but a request id.

An exception's message, a warning or a library's log line can quote the data that caused it. For those
the log gives the kind and the place in the code, and withholds the text.
"""

import json
import logging
import os
import re
import sys
import time
import traceback
from contextlib import suppress
from functools import lru_cache
from typing import Any

logger = logging.getLogger("wearline")

_TRUSTED = ("wearline", "uvicorn")
_WARNING_PLACE = re.compile(r".*?:\d+: \w+")


def log_config(level: str) -> dict[str, Any]:
    """For `logging.config.dictConfig`."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": f"{__name__}.JsonFormatter"}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {name: {"level": level.upper()} for name in _TRUSTED},
    }


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, Any] = {
            "time": _timestamp(record.created),
            "level": record.levelname.lower(),
            "process": record.process,
            "message": _message(record),
        }
        if request_id := getattr(record, "request_id", None):
            line["request_id"] = request_id
        if record.exc_info and record.exc_info[1]:
            line["exceptions"] = _exceptions(record.exc_info[1])
        return json.dumps(line, separators=(",", ":"))


def log_request(request_id: str, method: str, route: str, status: int, seconds: float) -> None:
    """No argument needs escaping. Written directly, as `logging` would slow a small request by a tenth."""
    if logger.isEnabledFor(logging.INFO):
        # A full disk or a closed pipe must not fail requests.
        with suppress(OSError):
            sys.stderr.write(
                f'{{"time":"{_timestamp(time.time())}","level":"info","process":{os.getpid()},'
                f'"message":"request","request_id":"{request_id}","method":"{method}","route":"{route}",'
                f'"status":{status},"seconds":{seconds:.6f}}}\n'
            )


def _message(record: logging.LogRecord) -> str:
    if record.name.partition(".")[0] in _TRUSTED:
        return record.getMessage().strip()
    if record.name == "py.warnings" and (place := _WARNING_PLACE.match(record.getMessage())):
        return place[0]
    return f"A message from {record.name} at {record.filename}:{record.lineno}"


def _exceptions(error: BaseException | None) -> list[dict[str, Any]]:
    """The exception and those that led to it, each with its stack."""
    chain: list[dict[str, Any]] = []
    while error is not None and len(chain) < 10:
        frames = traceback.walk_tb(error.__traceback__)
        stack = [f"{frame.f_code.co_filename}:{line} in {frame.f_code.co_name}" for frame, line in frames]
        chain.append({"type": type(error).__name__, "stack": stack})
        error = error.__cause__ or error.__context__
    return chain


def _timestamp(now: float) -> str:
    return f"{_whole_second(int(now))}.{int(now % 1 * 1000):03d}Z"


@lru_cache(maxsize=1)
def _whole_second(second: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(second))
