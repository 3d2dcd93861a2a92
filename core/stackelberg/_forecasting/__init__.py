"""Prices and forecasts for data that is only a sample, or that has errors.

- `draws` makes copies of a game with errors in its costs and values.
- `estimates` turns what respondents or draws earn into a mean with a range.
- `simulation` forecasts given prices, and `given_prices` is its public face.
- `sample` and `uncertainty` choose prices. Each works on a `job`, which a solve sets up.
"""
