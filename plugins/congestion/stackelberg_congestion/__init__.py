"""Set tolls on roads that slow down with their traffic, for revenue or for less delay."""

from stackelberg import Leader, QuantityFollower
from stackelberg.plugins import Picture, Problem, hookimpl
from stackelberg_congestion._model.assignment import Assignment
from stackelberg_congestion._model.equilibrium import UserEquilibrium
from stackelberg_congestion._model.problem import CongestionProblem
from stackelberg_congestion._model.trips import Trips
from stackelberg_congestion._proof.leaders import CongestionProof
from stackelberg_congestion._report.picture import TrafficMap
from stackelberg_congestion._search.leaders import CongestionSearch

__all__ = ["Assignment", "Trips", "UserEquilibrium"]


@hookimpl
def stackelberg_followers() -> list[type[QuantityFollower]]:
    return [UserEquilibrium]


@hookimpl
def stackelberg_problems() -> list[Problem]:
    return [CongestionProblem()]


@hookimpl
def stackelberg_pictures() -> list[Picture]:
    return [TrafficMap()]


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return [CongestionSearch(), CongestionProof()]
