"""The delay curves of the Bureau of Public Roads, and the times that they give to flows."""

from typing import NamedTuple

from stackelberg.arrays import Floats
from stackelberg.kernels import kernel, subroutine


class Curves(NamedTuple):
    """By arc, the time `free + rise * (flow / capacity) ** power`.

    Every power is at least 1, and every capacity finite. An arc that never slows has no rise.
    """

    free: Floats
    rise: Floats
    capacity: Floats
    power: Floats

    def times(self, flow: Floats) -> Floats:
        """Return the time of each arc at these flows."""
        return self.free + self._delays(flow)

    def integrals(self, flow: Floats) -> Floats:
        """Return each arc's term of Beckmann's potential: its time, integrated up to its flow."""
        return flow * (self.free + self._delays(flow) / (self.power + 1))

    def marginal(self) -> "Curves":
        """Return curves that add the delay which one more traveller causes the others.

        Their equilibrium is the system optimum.
        """
        return self._replace(rise=self.rise * (1 + self.power))

    def _delays(self, flow: Floats) -> Floats:
        return self.rise * (flow / self.capacity) ** self.power


class Traffic(NamedTuple):
    """By arc, the flow, its time, and the derivative of that time."""

    flow: Floats
    time: Floats
    slope: Floats


@subroutine
def set_flow(curves: Curves, traffic: Traffic, arc: int, flow: float) -> None:
    """Give an arc a flow, with its time and slope. A flow that rounding took below zero is zero."""
    flow = max(flow, 0.0)
    per_capacity = 1.0 / curves.capacity[arc]
    ratio = flow * per_capacity
    power = curves.power[arc]
    if power == 4.0:  # The usual power, for which products are several times as fast.
        growth = ratio * ratio * ratio
    elif power == 1.0:
        growth = 1.0
    else:
        growth = ratio ** (power - 1.0)
    growth *= curves.rise[arc]
    traffic.flow[arc] = flow
    traffic.time[arc] = curves.free[arc] + growth * ratio
    traffic.slope[arc] = growth * power * per_capacity


@kernel
def set_flows(curves: Curves, traffic: Traffic, flows: Floats) -> None:
    """Give every arc its flow, with its time and slope."""
    for arc in range(len(flows)):
        set_flow(curves, traffic, arc, flows[arc])
