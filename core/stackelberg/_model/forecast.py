"""What to expect of prices on new data, with a range."""

import math

import attrs

from stackelberg._base.notebooks import figures_html
from stackelberg._base.numbers import figure

_DIGITS_OF_A_RANGE = 3
"""An estimate is shown rounded so that the width of its range keeps this many digits."""


@attrs.frozen
class Estimate:
    """An expected amount, with a 90% range.

    Attributes:
        mean: The best guess.
        low: The lower end of the range.
        high: Its upper end.
    """

    mean: float
    low: float
    high: float

    def __str__(self) -> str:
        mean, low, high = map(figure, self._rounded())
        return f"{mean} (90% range {low} to {high})"

    def _rounded(self) -> tuple[float, float, float]:
        """Return the mean and the two ends, with no more digits than the range's width warrants."""
        width = self.high - self.low
        if not 0 < width < math.inf:
            return self.mean, self.low, self.high
        decimals = _DIGITS_OF_A_RANGE - 1 - math.floor(math.log10(width))
        mean, low, high = (round(x, decimals) + 0.0 for x in (self.mean, self.low, self.high))
        return mean, low, high


@attrs.frozen
class Forecast(Estimate):
    """The objective to expect of some prices on new data, on the scale of the game's demand.

    The range says how well the expectation is known. Any one outcome may lie outside it.

    Attributes:
        mean: The expected objective.
        low: The lower end of its 90% range.
        high: The upper end.
        respondents: How many followers had any demand, if they were taken for a sample.
        uncertainty: The deviation of the errors in costs and values, if any were allowed for.
        draws: How many games with such errors it rests on.
        smoothing: The logit scale with which the prices were chosen for a sample, if there was one.
        current: The same for today's prices, if the game has them.
        gain: What the prices earn more than today's, on the same respondents and draws.
        outcomes: Under errors alone, the range in which nine outcomes in ten lay, with the same
            mean. It needs twenty draws.
        seed: The seed that repeats it.
    """

    respondents: int | None = attrs.field(default=None, kw_only=True)
    uncertainty: float | None = attrs.field(default=None, kw_only=True)
    draws: int | None = attrs.field(default=None, kw_only=True)
    smoothing: float | None = attrs.field(default=None, kw_only=True)
    current: Estimate | None = attrs.field(default=None, kw_only=True)
    gain: Estimate | None = attrs.field(default=None, kw_only=True)
    outcomes: Estimate | None = attrs.field(default=None, kw_only=True)
    seed: int = attrs.field(default=0, kw_only=True)

    @property
    def gain_is_clear(self) -> bool:
        """Whether the whole range of the gain over today's prices lies above zero."""
        return self.gain is not None and self.gain.low > 0

    def _figures(self) -> list[tuple[str, str]]:
        """Return the rows that a notebook shows."""
        rows = [("Forecast", str(self))]
        if self.current and self.gain:
            gain = str(self.gain)
            if self.gain.low <= 0 <= self.gain.high:
                gain += ", which is not distinguishable from none"
            rows += [("Forecast for today's prices", str(self.current)), ("Gain", gain)]
        return rows

    def _repr_html_(self) -> str:
        return figures_html("Forecast", self._figures())
