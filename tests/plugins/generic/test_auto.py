import threading

import attrs
import pytest

from stackelberg import BundleChoice, Game, LeaderError, plugins, solve

TEA = Game([BundleChoice({"tea": 3}, 10), BundleChoice({"tea": 5}, 4)])


@attrs.frozen
class Stranger:
    role: str
    price: object
    name = "stranger"


@pytest.fixture
def register(monkeypatch):
    known = {name: plugins.leader(name) for name in ("auto", "search", "milp")}
    monkeypatch.setattr(plugins, "leaders", lambda: known)
    return lambda leader: known.update({leader.name: leader})


def test_an_exact_algorithm_goes_first_and_ends_the_solve(register, monkeypatch):
    searched = []
    monkeypatch.setattr(type(plugins.leader("search")), "price", lambda *_: searched.append(True))
    register(Stranger("exact", lambda run: (run.offer({"tea": 3}), run.bound(42))))
    assert solve(TEA).status == "optimal"
    assert not searched


@pytest.mark.parametrize("role", ["exact", "search", "proof"])
def test_a_crash_does_not_lose_the_others(register, role, caplog, monkeypatch):
    crashed = threading.Event()
    register(Stranger(role, lambda run: (crashed.set(), 1 / 0)))
    milp = type(plugins.leader("milp"))
    prove = milp.price
    monkeypatch.setattr(milp, "price", lambda *arguments: (crashed.wait(60), prove(*arguments)))
    result = solve(TEA, jobs=2)
    assert (result.status, result.revenue) == ("optimal", pytest.approx(42))
    assert "'stranger' failed: ZeroDivisionError" in caplog.text
    assert result.failures == ("leader 'stranger' failed: ZeroDivisionError: division by zero",)


def test_a_false_bound_is_never_swallowed(register):
    register(Stranger("exact", lambda run: (run.offer({"tea": 3}), run.bound(1))))
    with pytest.raises(LeaderError, match="'stranger' is wrong"):
        solve(TEA)
