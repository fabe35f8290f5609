"""What programs can depend on. `python -m tests.release.surface` prints it, to record a release."""

import argparse
import dataclasses
import inspect
import json
from unittest import mock

import wearline
from wearline import solver
from wearline.api.app import create_app
from wearline.api.settings import Settings
from wearline.cli.main import main

_PROSE = {"description", "summary", "title", "examples"}


def _without_prose(node, names=False):
    """Under `properties` the keys are names of fields, which may be any word."""
    if isinstance(node, list):
        return [_without_prose(item) for item in node]
    if not isinstance(node, dict):
        return node
    return {
        key: _without_prose(value, key == "properties" and not names)
        for key, value in node.items()
        if names or key not in _PROSE
    }


def _commands():
    parsers = []

    def keep(parser, arguments):
        parsers.append(parser)
        raise KeyboardInterrupt

    with mock.patch.object(argparse.ArgumentParser, "parse_args", keep), mock.patch("sys.stderr"):
        main([])
    commands = {}
    for name, parser in parsers[0]._subparsers._group_actions[0].choices.items():
        # A command defines its flags when it first parses.
        with mock.patch.object(argparse.ArgumentParser, "parse_known_args"):
            parser.parse_known_args([])
        commands[name] = {
            flag: {
                "required": action.required,
                "default": repr(action.default),
                "choices": list(action.choices or []),
            }
            for action in parser._actions
            for flag in action.option_strings or [action.dest]
        }
    return commands


def _parameters(function):
    return [
        {
            "name": one.name,
            "kind": one.kind.name,
            "default": None if one.default is one.empty else repr(one.default),
        }
        for one in inspect.signature(function).parameters.values()
    ]


def _python():
    found = {}
    for name in solver.__all__:
        thing = getattr(solver, name)
        found[name] = _parameters(thing)
        if inspect.isclass(thing):
            fields = (
                [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
            )
            for member in sorted({*fields, *dir(thing)} - set(dir(Exception))):
                value = inspect.getattr_static(thing, member, None)
                if not member.startswith("_"):
                    found[f"{name}.{member}"] = _parameters(value) if inspect.isfunction(value) else []
    for name in set(getattr(wearline, "__all__", [])) - set(solver.__all__):
        function = getattr(wearline, name)
        found[f"wearline.{name}"] = _parameters(function)
        result = inspect.signature(function).return_annotation
        for method in ("table", "save"):
            found[f"wearline.{name}().{method}"] = _parameters(getattr(result, method))
    return found


def surface():
    app = create_app()
    found = {
        "routes": sorted({route.path for route in app.routes}),
        "spec": _without_prose(app.openapi()),
        "commands": _commands(),
        "settings": {name: field.default for name, field in Settings.model_fields.items()},
        "python": _python(),
    }
    return json.loads(json.dumps(found))


if __name__ == "__main__":
    print(json.dumps(surface(), separators=(",", ":"), ensure_ascii=False))
