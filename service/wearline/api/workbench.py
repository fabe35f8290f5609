"""The workbench page at /."""

from fastapi import FastAPI


def add_workbench(app: FastAPI) -> None:
    """Serve the page and its files."""
