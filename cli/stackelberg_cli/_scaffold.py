"""The command `new-plugin`."""

import re
import shutil
from importlib import resources
from pathlib import Path
from string import Template
from typing import Annotated

import typer

from stackelberg import InputError, plugins
from stackelberg_cli._shell import quoted
from stackelberg_cli._streams import show

_FILES = {
    "README.md.txt": "README.md",
    "pyproject.toml.txt": "pyproject.toml",
    "package.py.txt": "src/${package}/__init__.py",
    "test.py.txt": "tests/test_${package}.py",
}


def new_plugin(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="The name of the plugin and of its leader.")
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="A new or empty folder.  [default: NAME]", readable=False
        ),
    ] = None,
) -> None:
    """Write an installable package with a small working leader and its tests."""
    _check_name(name)
    folder = output or Path(name)
    words = {
        "name": name,
        "package": "stackelberg_" + name.replace("-", "_"),
        "leader": name.title().replace("-", "") + "Leader",
        "interface": plugins.INTERFACE,
    }
    templates = resources.files("stackelberg_cli") / "_template"
    texts = {path: (templates / source).read_text("utf-8") for source, path in _FILES.items()}
    filled = (map(Template, pair) for pair in texts.items())
    _write(folder, {path.substitute(words): text.substitute(words) for path, text in filled})
    place = str(folder) if folder.is_absolute() else f"./{folder}"
    show(
        f"Wrote the plugin {name} to {place}. Install it, test it and use it:\n\n"
        f"  pip install --editable {quoted(place + '[test]')}\n"
        f"  pytest {quoted(place)}\n"
        f"  stackelberg solve GAME --leader {name}"
    )


def _check_name(name: str) -> None:
    if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name) or len(name) > 40:
        raise InputError(
            "a plugin's name is up to 40 lower-case letters, digits and hyphens, "
            f"such as acme-2; not {name!r}"
        )
    # These would replace our own distribution, and the package of the command line.
    taken = {"pricing", "cli", *plugins.leaders(), *(plugin.name for plugin in plugins.installed())}
    if name in taken:
        raise InputError(f"the name {name!r} is taken by an installed plugin or leader")


def _write(folder: Path, files: dict[str, str]) -> None:
    try:
        existed = folder.exists()
        if existed and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder}: it exists already; choose another name or --output")
        try:
            for path, text in files.items():
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / path).write_text(text, encoding="utf-8")
        except OSError:
            if not existed:
                shutil.rmtree(folder, ignore_errors=True)
            raise
    except OSError as error:
        raise InputError(f"{folder}: cannot write: {error.strerror}") from None
