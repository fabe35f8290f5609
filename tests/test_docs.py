"""The commands, requests and Python that the docs show must work, and give the answers that the docs quote.

Blocks marked `sh` and `python` are run. One marked `console` is only shown.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.measure import server

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A block, and the quotation or sample of its output that follows it, if any.
BLOCK = re.compile(
    r"^```(sh|python)\n(.*?)^```\n(?:\n((?:> [^\n]*\n)+)|\n```(?:text|json)\n(.*?)^```)?", re.M | re.S
)
BLOCKS = [
    pytest.param(*block, id=f"{page.name}-{number}")
    for page in PAGES
    for number, block in enumerate(BLOCK.findall(page.read_text(encoding="utf-8")), 1)
]


@pytest.fixture(scope="module")
def running():
    with server() as started:
        yield started


@pytest.mark.parametrize(("language", "code", "quotation", "sample"), BLOCKS)
def test_each_block_runs_and_says_what_the_page_says(running, tmp_path, language, code, quotation, sample):
    if "curl" in code and not shutil.which("curl"):
        assert not os.environ.get("WEARLINE_TESTS_NEED_TOOLS"), "curl is missing"
        pytest.skip("curl is not installed")
    script = re.sub(r"(localhost|127\.0\.0\.1):8000", f"127.0.0.1:{running.port}", code)
    script = script.replace("/tmp/", f"{tmp_path}/")
    command = [sys.executable, "-c", script] if language == "python" else ["sh", "-ec", script]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "no_proxy": "*"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    shows_a_problem = '"type":"about:blank"' in sample.replace(" ", "")
    assert ('"type":"about:blank"' in done.stdout) == shows_a_problem, done.stdout
    printed = "".join(done.stdout.split())
    for part in re.split(r"…|\.\.\.", re.sub(r"^> ", "", quotation, flags=re.M) + sample):
        assert "".join(part.split()) in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]
