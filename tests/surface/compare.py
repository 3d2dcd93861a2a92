"""Find the changes between two surfaces that would break a program written against the first."""

import ast
from typing import NamedTuple


class Parameter(NamedTuple):
    name: str
    position: int | None
    by_name: bool
    default: str | None


def breaks(old, new):
    """Return a line for each incompatible change. `record` describes what a surface holds."""
    lines = []
    gone = ()
    for name, entry in sorted(old.items()):
        if name in new:
            lines += [f"{name}: {change}" for change in _entry_breaks(entry, new[name])]
        elif not name.startswith(gone):  # The members of something that is gone need no line.
            lines.append(f"{name}: is gone")
            gone += (f"{name}.", f"{name} ")
    return lines


def _entry_breaks(old, new):
    if old["kind"] != new["kind"]:
        yield f"its kind changed from {old['kind']} to {new['kind']}"
        return
    # A new last field breaks a named tuple too, for programs unpack it.
    for key in "default", "fields":
        if key in old and old[key] != new.get(key):
            yield f"its {key} changed from {old[key]} to {new.get(key, 'nothing')}"
    for offer in old.get("offers", ()):
        if offer not in new.get("offers", ()):
            yield f"no longer offers {offer}"
    for requirement in new.get("requires", ()):
        if requirement not in old.get("requires", ()):
            yield f"now requires {requirement}"
    if "signature" in old and "signature" not in new:
        yield "can no longer be called"
    elif "signature" in old:
        yield from _signature_breaks(old["signature"], new["signature"], old.get("overridden"))


def _signature_breaks(old_text, new_text, overridden):
    old, old_stars = _parse(old_text)
    new, new_stars = _parse(new_text)
    for star in sorted(old_stars - new_stars):
        yield f"no longer takes {star}"
    added = list(new)
    for before in old:
        after = _counterpart(before, new)
        if after in added:
            added.remove(after)
        if change := _parameter_break(before, after):
            yield f"parameter {before.name} {change}"
    for parameter in added:
        if parameter.default is None:
            yield f"now requires the parameter {parameter.name}"
        elif overridden:
            yield f"the methods that users wrote lack the new parameter {parameter.name}"
        elif parameter.position is not None and "*args" in old_stars:
            yield f"the new parameter {parameter.name} takes a value from *args"


def _counterpart(before, parameters):
    """Find a parameter by its name, or by its position if no caller could name it."""
    if before.by_name:
        return next((x for x in parameters if x.name == before.name), None)
    return next((x for x in parameters if x.position == before.position), None)


def _parameter_break(before, after):
    if after is None:
        return "is gone"
    if before.by_name and not after.by_name:
        return "can no longer be given by name"
    if before.position is not None and after.position is None:
        return "can no longer be given by position"
    if before.position is not None and after.position != before.position:
        return f"moved from position {before.position} to {after.position}"
    if before.default is not None and after.default is None:
        return "lost its default"
    if before.default is not None and after.default != before.default:
        return f"changed its default from {before.default} to {after.default}"
    return None


def _parse(signature):
    """Return a signature's parameters, and which of `*args` and `**kwargs` it has."""
    tree = ast.parse(f"def function{signature}: ...").body[0].args
    positional = tree.posonlyargs + tree.args
    defaults = [None] * (len(positional) - len(tree.defaults)) + tree.defaults + tree.kw_defaults
    parameters = []
    for node, default in zip(positional + tree.kwonlyargs, defaults, strict=True):
        position = positional.index(node) + 1 if node in positional else None
        text = ast.unparse(default) if default else None
        parameters.append(Parameter(node.arg, position, node not in tree.posonlyargs, text))
    stars = {"*args": tree.vararg, "**kwargs": tree.kwarg}
    return parameters, {star for star, node in stars.items() if node}
