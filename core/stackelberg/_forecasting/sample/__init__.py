"""Choose prices for the population that the followers are a sample of, and forecast them.

The exact prices sit on the answers of a few respondents, and lose customers who are slightly
different. So several ways to price are tried, each on most of the sample and tested on the rest.

- `choosing` decides which ways to try in the time that there is. Start there.
- `smoothing` spreads each respondent out into similar customers. `segments` tells it how far, and
  `rounding` allows for answers in round numbers.
- `folds` holds respondents out, and scores prices on them.
- `selection` picks a way from those scores, and turns them into a forecast.
"""

EXACT_SHARE = 0.1
"""The share of the time limit for the data as given. Up to ten folds may each need as much."""
