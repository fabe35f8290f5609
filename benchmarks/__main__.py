"""Run every benchmark, or those named, each in a process of its own."""

import subprocess
import sys

ALL = ("fleets", "single_request", "working_age", "fitting", "advice_scaling", "latency", "advice_study")

codes = [
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode for name in sys.argv[1:] or ALL
]
sys.exit(any(codes))
