"""What import-linter cannot hold: who may name whom, and that public names are explained."""

import importlib
import inspect
import re
from pathlib import Path

import pytest

from stackelberg import plugins
from surface.record import MADE_BY_US, installed_surface

ROOT = Path(__file__).parent.parent
BUNDLED = [x for x in plugins.installed()[1:] if x.distribution == "stackelberg-pricing"]
WORDS = {"auto", "search", "milp", "separable", "gradient"}
"""Leaders whose names are also the default, a role, a module or a plain word."""


def mentions(folder, pattern):
    return [
        f"{file.relative_to(ROOT)}:{number}: {line.strip()}"
        for file in sorted(folder.rglob("*.py"))
        for number, line in enumerate(file.read_text("utf-8").splitlines(), start=1)
        if re.search(pattern, line)
    ]


def any_leader_of(owners):
    """Return a pattern for their names. One of `WORDS` counts only where it must mean a leader."""
    patterns = []
    for name in [name for plugin in owners for name in plugin.leaders]:
        if name in WORDS:
            patterns += [rf'\b(leader|delegate)\("{name}"', rf"; use {name}\b"]
        else:
            patterns.append(rf"(?<![\w-]){name}(?![\w-])")
    return "|".join(patterns)


def test_the_core_names_no_family_leader_or_flag():
    families = "|".join(x.name for x in BUNDLED if x.problems)
    packages = "|".join(f"stackelberg_{x.name}" for x in BUNDLED)
    flags = r"(?<![\w-])--[a-z]"
    pattern = rf"\b({families}|{packages})\b|{flags}|{any_leader_of(BUNDLED)}"
    assert mentions(ROOT / "core", pattern) == []


@pytest.mark.parametrize("plugin", BUNDLED, ids=lambda plugin: plugin.name)
def test_a_plugin_names_no_leader_of_another(plugin):
    others = [other for other in BUNDLED if other is not plugin]
    assert mentions(ROOT / "plugins" / plugin.name, any_leader_of(others)) == []


def public_definitions():
    """Yield each public function, class and method with its full name."""
    for name, entry in installed_surface().items():
        if entry["kind"] != "module":
            continue
        module = importlib.import_module(name)
        for member in module.__all__:
            value = getattr(module, member)
            if inspect.isfunction(inspect.unwrap(value)):
                yield f"{name}.{member}", value
            elif inspect.isclass(value) and value.__module__.startswith("stackelberg"):
                yield f"{name}.{member}", value
                for inner, method in inspect.getmembers(value, inspect.isroutine):
                    ours = getattr(method, "__module__", None) or ""
                    if not inner.startswith("_") and ours.startswith("stackelberg"):
                        yield f"{name}.{member}.{inner}", method


def test_every_public_name_has_a_docstring_that_names_its_parameters():
    faults = []
    for name, value in public_definitions():
        text = inspect.getdoc(value) or ""
        if not text:
            faults.append(f"{name} has no docstring")
        is_error = inspect.isclass(value) and issubclass(value, BaseException)
        if name in MADE_BY_US or is_error or getattr(value, "_is_protocol", False):
            continue
        for parameter in inspect.signature(value).parameters:
            if parameter != "self" and not re.search(rf"\b{parameter}\b", text):
                faults.append(f"{name} does not explain {parameter}")
    assert not faults, "\n".join(faults)
