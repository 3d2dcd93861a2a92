"""Switch parts of the product off, so that a test sees the rest alone."""

from contextlib import ExitStack, contextmanager
from unittest import mock

from stackelberg import plugins


@contextmanager
def searches_off():
    """Make every search do nothing. One that finds the optimum first would hide a false bound."""
    with ExitStack() as stack:
        for leader in plugins.leaders().values():
            if getattr(leader, "role", None) == "search":
                stack.enter_context(mock.patch.object(type(leader), "price"))
        for scan in "scan_briefly", "scan_until_earning", "finish_scan":
            stack.enter_context(mock.patch(f"stackelberg_generic._auto.{scan}"))
        yield
