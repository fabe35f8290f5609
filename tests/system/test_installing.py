"""Each way of installing gives a working `wearline` outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.api.servers import ROUTE, SMALL, environment_with, local_client, serving

ROOT = Path(__file__).parents[2]
WEB = ROOT / "service" / "wearline" / "web"


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout


def check_whole(server, venv, web=WEB):
    where = run(venv / "bin/python", "-c", "import wearline; print(wearline.__file__)", cwd=venv)
    assert Path(where.strip()).is_relative_to(venv)
    run(venv / "bin/wearline", "smoke", server.url, cwd=venv, env=environment_with())
    with local_client(server.port) as client:
        assets = re.findall(r'"(/static-offline-docs/[^"]+)"', client.get("/docs").text)
        assert {client.get(path).status_code for path in assets} == {200}
        assert client.get("/").content == (web / "index.html").read_bytes()
        for file in filter(Path.is_file, (web / "static").rglob("*")):
            assert client.get(f"/{file.relative_to(web).as_posix()}").content == file.read_bytes(), file
        assert client.post(ROUTE, content=SMALL, headers={"Accept": "image/png"}).content.startswith(
            b"\x89PNG"
        )


def test_the_dockerfiles_own_commands(tmp_path):
    """Without Docker: this cannot show the base image, the user or the mounts."""
    venv, source = tmp_path / "venv", tmp_path / "src"
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").replace("/opt/wearline", str(venv))
    _, build, final = re.split(r"^FROM .*", text, flags=re.MULTILINE)
    allowed = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), flags=re.MULTILINE)
    source.mkdir()
    for instruction, rest in re.findall(r"^(COPY|RUN) (.*)", build, flags=re.MULTILINE):
        if instruction == "RUN":
            path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
            run("sh", "-c", rest, cwd=source, env=environment_with(PATH=path))
            continue
        *names, target = rest.split()
        for name in names:
            assert name in allowed
            (source / target).parent.mkdir(exist_ok=True)
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / target)
    web = shutil.copytree(source / WEB.relative_to(ROOT), tmp_path / "web")
    shutil.rmtree(source)

    health, start = (json.loads(command) for command in re.findall(r"CMD (\[.*)", final))
    variables = {"PATH": str(venv / "bin"), "HOME": os.devnull, "MPLCONFIGDIR": str(tmp_path / "matplotlib")}
    with serving("--host", "127.0.0.1", command=start, **variables) as server:
        health = [part.replace(":8000", f":{server.port}") for part in health]
        run(*health, env=variables)
        check_whole(server, venv, web)
    assert subprocess.run(health, env=variables, capture_output=True).returncode == 1


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    """Empty at first, so the package's own metadata must bring all that it needs."""
    directory = tmp_path_factory.mktemp("venv")
    run(sys.executable, "-m", "venv", directory)
    return directory


def install_and_check(venv, requirement, web=WEB):
    run(venv / "bin/pip", "uninstall", "--yes", "wearline")
    run(venv / "bin/pip", "install", "--no-compile", "-c", ROOT / "requirements/runtime.txt", requirement)
    with serving(command=(venv / "bin/wearline", "serve")) as server:
        check_whole(server, venv, web)


def test_a_wheel_built_from_the_source_archive(venv, tmp_path):
    run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
    install_and_check(venv, *tmp_path.glob("*.whl"))


def test_a_git_url(venv, tmp_path):
    """This installs the last commit, without changes that are not committed."""
    run("git", "clone", "--quiet", ROOT, tmp_path)
    install_and_check(venv, f"git+{tmp_path.as_uri()}", tmp_path / WEB.relative_to(ROOT))
