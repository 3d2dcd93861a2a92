"""What to expect of prices on new data, with a range."""

import attrs

from stackelberg._base.notebooks import figures_html
from stackelberg._base.numbers import figure


@attrs.frozen
class Estimate:
    """An expected amount, with a 90% range for that expectation.

    Attributes:
        mean: The best guess.
        low: The lower end of the range.
        high: Its upper end.
    """

    mean: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{figure(self.mean)} (90% range {figure(self.low)} to {figure(self.high)})"


@attrs.frozen
class Forecast(Estimate):
    """The objective to expect of some prices on new data, on the scale of the game's demand.

    The range says how well the expectation is known. Any one outcome may lie outside it.

    Attributes:
        respondents: How many followers had any demand, if they were taken for a sample.
        uncertainty: The deviation of the errors in costs and values, if any were allowed for.
        draws: How many games with such errors it rests on.
        smoothing: The logit scale with which the prices were chosen for a sample, if there was one.
        current: The same for today's prices, if the game has them.
        gain: What the prices earn more than today's, on the same respondents and draws.
        seed: The seed that repeats it.
    """

    respondents: int | None = attrs.field(default=None, kw_only=True)
    uncertainty: float | None = attrs.field(default=None, kw_only=True)
    draws: int | None = attrs.field(default=None, kw_only=True)
    smoothing: float | None = attrs.field(default=None, kw_only=True)
    current: Estimate | None = attrs.field(default=None, kw_only=True)
    gain: Estimate | None = attrs.field(default=None, kw_only=True)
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
