import json
import socket
import subprocess
import sys

import pytest

from tests.api.servers import ROUTE, SMALL, environment_with, local_client, serving
from wearline.cli.main import main

# The checks and the warnings before the start are real; only the listening is left out.
WITHOUT_LISTENING = (
    "import sys, uvicorn; from wearline.cli.main import main; "
    "uvicorn.Server.run = lambda *_, **__: None; sys.exit(main(sys.argv[1:]))"
)


def warnings_at_start(*flags, **variables):
    command = [sys.executable, "-c", WITHOUT_LISTENING, "serve", "--port", "0", *flags]
    result = subprocess.run(command, env=environment_with(**variables), capture_output=True, check=True)
    return [json.loads(line)["message"] for line in result.stderr.splitlines()]


def error_line(capsys, *flags):
    assert main(["serve", *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    return line


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("WEARLINE_MAX_ROWS", "many"),
        ("WEARLINE_MAX_BODY_BYTES", "0"),
        ("WEARLINE_WORK_FACTOR", "nan"),
        ("WEARLINE_LOG_LEVEL", "loud"),
        ("WEARLINE_CORS_ORIGINS", "erp.example.com"),
        ("WEARLINE_API_KEYS", " , "),
        ("WEARLINE_API_KEYS", "confidential key"),
    ],
)
def test_a_bad_setting_is_one_line_that_names_it(capsys, monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    line = error_line(capsys)
    assert variable in line
    assert "confidential" not in line


@pytest.mark.parametrize("flags", [("--port", "70000"), ("--port", "x"), ("--workers", "0")])
def test_a_bad_flag_is_named(capsys, flags):
    with pytest.raises(SystemExit, match="2"):
        main(["serve", *flags])
    assert f"{flags[0]}: '{flags[1]}' is not a whole number" in capsys.readouterr().err


def test_a_port_in_use_is_one_line(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert f"cannot listen on 127.0.0.1:{port}" in error_line(capsys, "--port", port)


def test_a_malformed_host_is_one_line(capsys):
    assert "--host" in error_line(capsys, "--host", "two..dots")


def test_it_warns_only_when_open_beyond_loopback():
    (warning,) = warnings_at_start("--host", "0.0.0.0", WEARLINE_API_KEYS="")
    assert "WEARLINE_API_KEYS" in warning
    assert warnings_at_start("--host", "0.0.0.0", WEARLINE_API_KEYS="key") == []
    assert warnings_at_start("--host", "localhost") == []


def test_it_warns_of_a_misspelt_setting():
    assert warnings_at_start(WEARLINE_API_KEY="key", WEARLINE_SERVICE_HOST="set by Kubernetes") == [
        "WEARLINE_API_KEY is not a setting of the server. Is WEARLINE_API_KEYS meant?"
    ]


def test_the_log_is_json_with_request_ids_and_none_of_the_callers_data():
    with serving(WEARLINE_API_KEYS="secret-key") as server:
        with local_client(server.port, headers={"X-API-Key": "secret-key"}) as client:
            responses = [
                client.post(ROUTE, content=SMALL),
                client.post(ROUTE, json={"secret": "secret"}),
                client.post(f"{ROUTE}/batch?sheet=secret", files={"file": ("secret.csv", b"secret\n1")}),
                client.get("/secret?key=secret-key"),
                client.get("/v1/models", headers={"X-API-Key": "wrong-secret"}),
            ]
        with socket.create_connection(("127.0.0.1", server.port)) as connection:
            connection.sendall(b"secret nonsense\r\n\r\n")
            assert connection.recv(100).startswith(b"HTTP/1.1 400")
        server.process.terminate()
        assert server.process.wait(30) == 0
        log = server.log()
    assert "secret" not in json.dumps(log)
    assert [(line["request_id"], line["status"]) for line in log if "status" in line] == [
        (response.headers["x-request-id"], response.status_code) for response in responses
    ]
    assert any("Uvicorn running" in line["message"] for line in log)
