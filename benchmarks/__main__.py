"""Run the benchmarks of speed and memory, the studies of accuracy, or those named.

Each is a module here with an `if __name__ == "__main__"` block, and gets a process of its own.
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path

_SERVERS = {"empty_route"}
# A study simulates many data sets to measure accuracy, and takes minutes. Its name ends in one of these.
_STUDIES = ("_study", "_bounds", "_choice", "_levels")


def benchmarks() -> list[str]:
    sources = {file.stem: file.read_text(encoding="utf-8") for file in Path(__file__).parent.glob("[!_]*.py")}
    return sorted(name for name, text in sources.items() if '"__main__"' in text and name not in _SERVERS)


def passes(name: str) -> bool:
    start = time.perf_counter()
    code = subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode
    print(f"         ({name} took {time.perf_counter() - start:.0f} s)", flush=True)
    return code == 0


if __name__ == "__main__":
    parser, known = argparse.ArgumentParser("make bench", description=__doc__), benchmarks()
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}")
    parser.add_argument("--studies", action="store_true", help="run the studies of accuracy instead")
    options = parser.parse_args()
    if unknown := set(options.names) - set(known):
        parser.error(f"there is no {', '.join(sorted(unknown))}; choose from {', '.join(known)}")
    names = options.names or [name for name in known if name.endswith(_STUDIES) == options.studies]
    failed = [name for name in names if not passes(name)]
    sys.exit(f"\nMissed a target or failed: {', '.join(failed)}" if failed else 0)
