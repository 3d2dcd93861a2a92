"""Conformance checks for leaders, followers and formats.

Each function returns a list of checks. A check is called with no arguments, raises `AssertionError`
if it fails, and has its name as its text. With pytest:

    @pytest.mark.parametrize("check", leader_checks(MyLeader()), ids=str)
    def test_conformance(check):
        check()
"""

from stackelberg.testing._brute_force import optimum
from stackelberg.testing._check import Check
from stackelberg.testing._followers import follower_checks
from stackelberg.testing._formats import format_checks
from stackelberg.testing._leaders import leader_checks
from stackelberg.testing._samples import sample_games

__all__ = ["Check", "follower_checks", "format_checks", "leader_checks", "optimum", "sample_games"]
