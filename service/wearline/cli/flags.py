"""Flags, from the catalogue and the schemas; and errors that name them."""

import argparse
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from wearline.cautions.kind import Caution
from wearline.cli.exits import CommandError, Exit
from wearline.cli.files import plot_path, read_source, source_name
from wearline.errors import InputError
from wearline.limits import Limits
from wearline.operations.policies import POLICIES
from wearline.operations.saved_case import read_saved_case
from wearline.operations.shared.problems import FieldError, field_errors, validate

_Model = TypeVar("_Model", bound=BaseModel)
_METAVARS = {"number": "NUMBER", "integer": "NUMBER", "array": "A,B", "object": "JSON"}

POLICY_BY_NAME = {policy.name: policy for policy in POLICIES}


def add_policy(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("policy", metavar="POLICY", choices=POLICY_BY_NAME, help="one of those listed below")
    width = max(map(len, POLICY_BY_NAME))
    lines = [f"  {policy.name:{width}}  {policy.title}" for policy in POLICIES]
    parser.epilog = "\n".join(["policies:", *lines, "", parser.epilog or ""])


def add_output(parser: argparse.ArgumentParser, *, csv: str | None = None) -> None:
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="print the API's answer in place of tables")
    if csv:
        formats.add_argument("--csv", action="store_true", help=f"print {csv} as CSV")
    parser.add_argument("--plot", type=plot_path, metavar="FILE", help="also draw a chart: .svg or .png")


def add_fields(
    parser: argparse.ArgumentParser, title: str, model: type[BaseModel], skip: Collection[str] = ()
) -> None:
    """A flag for each field. Its value stays text, as in a form, for the schema to read."""
    group, schema = parser.add_argument_group(title), model.model_json_schema()
    for name, field in schema["properties"].items():
        if name in skip:
            continue
        kinds = field.get("anyOf", [field])
        kind = kinds[0]
        # What a description says about forms does not apply here.
        text = re.sub(r" In a form,[^.]*\.", "", field["description"])
        choices = " | ".join(kind.get("enum", []))
        notes = [f"One of: {choices}"] if choices else []
        # The schema asks for it, and not the parser, since saved settings may give it.
        if name in schema.get("required", []):
            notes.append("(required)")
        if field.get("default") is not None and kind.get("type") != "boolean":
            notes.append(f"(default: {field['default']})")
        text = " ".join([with_flags(text, model.model_fields), *notes]).replace("%", "%%")
        if kind.get("type") == "boolean":
            group.add_argument(flag(name), action="store_true", help=text)
            continue
        shape = "object" if "$ref" in kind.get("items", {}) else kind.get("type")
        repeats = shape != "object" and any(one.get("type") == "array" for one in kinds)
        metavar = _METAVARS.get(shape, "CHOICE" if choices else "TEXT")
        group.add_argument(flag(name), action="append" if repeats else "store", metavar=metavar, help=text)


def add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--settings", metavar="FILE", help="a saved case, as JSON; any flag wins over it")


def fields_from(options: argparse.Namespace, model: type[_Model]) -> _Model:
    given: dict[str, Any] = {name: getattr(options, name) for name in model.model_fields}
    form = {
        name: ", ".join(value) if isinstance(value, list) else value
        for name, value in given.items()
        if value is not None and value is not False
    }
    saved = _saved_settings(options.settings, model) if getattr(options, "settings", None) else {}
    flagged = model.model_fields.keys() - (saved.keys() - form.keys())
    with naming_errors(options.settings if saved else options.file, flagged, Exit.USAGE):
        return validate(model, saved | form)


def _saved_settings(file: str, model: type[BaseModel]) -> dict[str, Any]:
    limits = limits_from_environment()
    try:
        return read_saved_case(read_source(file, limits), model, limits)
    except InputError as error:
        raise CommandError(Exit.REFUSED, f"{source_name(file)} was not opened. {error.message}") from None


def limits_from_environment() -> Limits:
    try:
        return Limits()
    except ValidationError as error:
        faults = [f"WEARLINE_{str(fault['loc'][0]).upper()}: {fault['msg']}" for fault in error.errors()]
        raise CommandError(Exit.USAGE, *faults) from None


@contextmanager
def naming_errors(file: str, flags: Collection[str] = (), code: Exit = Exit.REFUSED) -> Iterator[None]:
    """Turns the pointers of a refusal into flags, or into the file's name and a dotted field."""
    try:
        yield
    except InputError as error:
        # Whether a flag is needed may show only once the file is read.
        lacks_flag = error.pointer[1:] in flags and error.message.startswith("Field required")
        lines = (_line(fault, file, flags) for fault in field_errors(error))
        raise CommandError(Exit.USAGE if lacks_flag else code, *lines) from None


def dotted(fault: FieldError) -> str:
    field = fault.pointer.removeprefix("/").replace("/", ".")
    return f"{field}: {fault.message}" if field else fault.message


def flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def with_flags(text: str, fields: Collection[str]) -> str:
    """A field is named in backquotes, or bare if its underscore marks it as one. In quotes it is JSON."""

    def replace(found: re.Match[str]) -> str:
        return flag(name) if (name := found[0].strip("`")) in fields else found[0]

    return re.sub(r'"\w+"|`\w+`|\b[a-z]+(?:_[a-z]+)+\b', replace, text)


def worded_with_flags(warnings: Iterable[Caution], fields: Collection[str]) -> list[Caution]:
    return [one.model_copy(update={"message": with_flags(one.message, fields)}) for one in warnings]


def _line(fault: FieldError, file: str, flags: Collection[str]) -> str:
    field, _, rest = fault.pointer.removeprefix("/").partition("/")
    if field in flags:
        return f"{flag(field)} {rest}".strip() + f": {with_flags(fault.message, flags)}"
    whole_file = bool(flags) and fault.pointer == "/file"
    return f"{source_name(file)}: {with_flags(fault.message if whole_file else dotted(fault), flags)}"
