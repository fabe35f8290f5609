"""`wearline serve`: run the HTTP service."""

import argparse


def add_command(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser("serve", help="run the HTTP service", allow_abbrev=False)
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="the port (default: %(default)s)")
    parser.add_argument("--workers", type=int, default=1, help="server processes (default: %(default)s)")
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    import uvicorn

    uvicorn.run(
        "wearline.api.app:create_app",
        factory=True,
        host=options.host,
        port=options.port,
        workers=options.workers,
    )
    return 0
