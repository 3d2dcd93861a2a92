"""Random errors in the followers' fixed costs and values.

numpy is imported where it is used, to keep `import stackelberg` quick.
"""

import math
from typing import TYPE_CHECKING

from stackelberg._model.network import Network

if TYPE_CHECKING:
    from numpy.random import Generator
    from numpy.typing import ArrayLike

    from stackelberg.arrays import Floats

_BLOCK = 128
"""Single factors are drawn this many at a time, which takes as long as a few single calls."""


class DataErrors:
    """One draw of errors, which a follower's method `with_errors` is to put into its data.

    Each fixed cost and each value gets a lognormal factor of its own, with a mean of 1. So a
    number keeps its sign and its mean, and zero stays zero.

    Args:
        uncertainty: The standard deviation of each factor, such as 0.05.
        rng: The source of the factors.

    Attributes:
        uncertainty: As given.

    Examples:
        >>> import numpy as np
        >>> errors = DataErrors(0.05, np.random.default_rng(0))
        >>> values = errors.array(np.full(100_000, 20.0))
        >>> print(round(values.mean(), 1), round(values.std(), 1))
        20.0 1.0
    """

    def __init__(self, uncertainty: float, rng: "Generator") -> None:
        self.uncertainty = uncertainty
        self._rng = rng
        log_variance = math.log1p(uncertainty**2)
        self._log_mean = -log_variance / 2
        self._log_deviation = math.sqrt(log_variance)
        self._spare_factors: list[float] = []
        self._changed_a_number = False
        self._networks_asked_for = 0
        # Followers share networks, and go on sharing the drawn ones.
        self._networks: dict[int, tuple[Network, Network]] = {}
        self._equal_networks: dict[Network, Network] = {}

    def number(self, value: float) -> float:
        """Return a cost or a `value` times a new factor."""
        if not value:
            return value
        self._changed_a_number = True
        if not self._spare_factors:
            self._spare_factors = self._factors((_BLOCK,)).tolist()
        return value * self._spare_factors.pop()

    def array(self, values: "ArrayLike") -> "Floats":
        """Return a new array of the same shape, with each of the `values` times a new factor."""
        import numpy as np

        given = np.asarray(values, np.float64)
        if not self._changed_a_number:
            self._changed_a_number = bool(given[np.isfinite(given)].any())
        return given * self._factors(given.shape)

    def network(self, network: Network) -> Network:
        """Return a `network` with a factor on each link's cost.

        A link's cost is one number for all who use it. So equal networks, and their `scaled`
        copies, get the same factors. The reversed twin that `with_two_way` adds is a link with a
        factor of its own. That changes no trip's expected payment, since Dijkstra's algorithm
        only ever looks at one of the two.
        """
        self._networks_asked_for += 1
        if id(network) not in self._networks:  # Comparing networks takes as long as reading them.
            # Holding the network keeps its `id` its own.
            self._networks[id(network)] = network, self._drawn(network)
        return self._networks[id(network)][1]

    def _factors(self, shape: tuple[int, ...]) -> "Floats":
        return self._rng.lognormal(self._log_mean, self._log_deviation, shape)

    def _shared_a_draw(self) -> bool:
        """Say whether some network's factors have been handed out more than once."""
        return self._networks_asked_for > len(self._equal_networks)

    def _drawn(self, network: Network) -> Network:
        """Draw a network, or take the draw of an equal one. A scaled copy stays a light one."""
        original, factor, surcharges = network._unscaled()
        if original is not network:
            return self.network(original)._copy(factor, surcharges)
        if network not in self._equal_networks:
            self._equal_networks[network] = network._with_costs(self.array(network.arrays.cost))
        return self._equal_networks[network]
