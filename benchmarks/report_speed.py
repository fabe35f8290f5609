"""A whole reliability report from the bytes of a simulated log, against the standard library's parsing."""

import sys

from benchmarks.measure import Report
from benchmarks.reading import log_of, parse, processor_seconds, read
from wearline.limits import Limits
from wearline.operations.reports.run import report_from_file
from wearline.operations.reports.schema import ReportUploadFields


def main() -> int:
    report, log = Report("A reliability report"), log_of(100_000)
    whole, reading, plain = processor_seconds(
        lambda: report_from_file({"file": log}, ReportUploadFields(), Limits()),
        lambda: read(log),
        lambda: parse(log),
        repeats=7,
    )
    report.note(f"100,000 orders: {whole:.3f} s, of which reading {reading:.3f}; a bare parse {plain:.3f}")
    report.at_most("time over that of the standard library", whole / plain, 3)
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main())
