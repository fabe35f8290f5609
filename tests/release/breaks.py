"""The ways in which a later surface would break a program written against an earlier one."""

import math

_FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


class _Schemas:
    """A request schema may only widen. An answer keeps its fields, and gains no types or enum values."""

    def __init__(self, old_spec, new_spec):
        self._old, self._new = (spec["components"]["schemas"] for spec in (old_spec, new_spec))

    @staticmethod
    def _branches(node, named):
        if "$ref" in node:
            return _Schemas._branches(named[node["$ref"].rpartition("/")[2]], named)
        if choices := node.get("anyOf") or node.get("oneOf"):
            return [branch for choice in choices for branch in _Schemas._branches(choice, named)]
        return [node | {"enum": [node["const"]]} if "const" in node else node]

    def breaks(self, old, new, where, sent):
        if sent and "default" in old and new.get("default") != old["default"]:
            yield f"{where}: the default changed"
        olds, news = self._branches(old, self._old), self._branches(new, self._new)
        pairings = [[(a, b) for b in news] for a in olds] if sent else [[(a, b) for a in olds] for b in news]
        for pairs in pairings:
            alike = [(a, b) for a, b in pairs if a.get("type") == b.get("type")]
            found = [list(self._of_branch(a, b, where, sent)) for a, b in alike]
            yield from min(found, key=len, default=[f"{where}: the type changed"])

    def _of_branch(self, old, new, where, sent):
        narrow, wide = (old, new) if sent else (new, old)
        if "enum" in wide and ("enum" not in narrow or not set(narrow["enum"]) <= set(wide["enum"])):
            yield f"{where}: the enum {'lost' if sent else 'gained'} a value"
        for name in set(wide.get("required", [])) - set(narrow.get("required", [])):
            yield f"{where}/{name}: {'now required' if sent else 'no longer sure to be there'}"
        if sent:
            tighter = [key for key in _FLOORS if new.get(key, -math.inf) > old.get(key, -math.inf)]
            tighter += [key for key in _CEILINGS if new.get(key, math.inf) < old.get(key, math.inf)]
            yield from (f"{where}: {key} is tighter" for key in tighter)
        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.breaks(field, new["properties"][name], f"{where}/{name}", sent)
            else:
                yield f"{where}/{name}: gone"
        for key in ("items", "additionalProperties", "propertyNames"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from self.breaks(old[key], new[key], f"{where}/*", sent)

    def of_content(self, old, new, where, sent):
        for media_type, content in old.get("content", {}).items():
            if media_type in new.get("content", {}):
                yield from self.breaks(content["schema"], new["content"][media_type]["schema"], where, sent)
            else:
                yield f"{where}: {media_type} is gone"


def _spec_breaks(old, new):
    schemas = _Schemas(old, new)
    # Generated clients name their classes after these.
    for name in old["components"]["schemas"].keys() - new["components"]["schemas"].keys():
        yield f"the schema {name} is gone"
    for path, methods in old["paths"].items():
        for method, was in methods.items():
            now = new["paths"].get(path, {}).get(method, {})
            if now.get("operationId") != was["operationId"]:
                yield f"{method} {path}: {was['operationId']} is gone"
                continue
            parameters = {one["name"]: one["schema"] for one in now.get("parameters", [])}
            for one in was.get("parameters", []):
                yield from schemas.breaks(one["schema"], parameters.get(one["name"], {}), one["name"], True)
            yield from schemas.of_content(was.get("requestBody", {}), now.get("requestBody", {}), path, True)
            for status, answer in was["responses"].items():
                yield from schemas.of_content(
                    answer, now["responses"].get(status, {}), f"{path} {status}", False
                )


def _command_breaks(name, old, new):
    for flag, was in old.items():
        now = new.get(flag)
        if now is None or now["default"] != was["default"] or not set(was["choices"]) <= set(now["choices"]):
            yield f"wearline {name} {flag}: gone or changed"
    for flag, now in new.items():
        if now["required"] and not old.get(flag, {}).get("required"):
            yield f"wearline {name} {flag}: now required"


def _same_call(old, new):
    positional = [one for one in old if one["kind"] != "KEYWORD_ONLY"]
    added = [one for one in new if one not in old]
    kept = new[: len(positional)] == positional and all(one in new for one in old)
    return kept and all(one["default"] is not None for one in added)


def breaks(old, new):
    yield from (f"the route {path} is gone" for path in old["routes"] if path not in new["routes"])
    yield from _spec_breaks(old["spec"], new["spec"])
    for name, flags in old["commands"].items():
        yield from _command_breaks(name, flags, new["commands"].get(name, {}))
    for name, default in old["settings"].items():
        now = new["settings"].get(name)
        # A limit may be raised, since that refuses nothing that was answered.
        if now is None or not (now >= default if name.startswith("max_") else now == default):
            yield f"the setting {name}: gone or changed"
    for name, parameters in old["python"].items():
        if name not in new["python"] or not _same_call(parameters, new["python"][name]):
            yield f"Python's {name}: gone or changed"
