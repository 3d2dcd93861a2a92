"""Read and write games, prices and results.

Start with `reading`, which has `read` and `inspect`, and `writing`. They leave the content of a
game to the registered formats.

- `recognition` picks the format that some files are in, through `asking`. `unrecognised` words the
  error if there is none.
- `attempts` finds out which archives are needed.
- `game_format` is the core's own format, which holds any game as JSON.
- `prices` reads a price list, and `limits` a table of limits on prices. Both find the items that
  the rows mean through `item_rows`.
- `results` reads a saved result.
- `outcome_tables` saves prices and buyers for a spreadsheet, which `spreadsheets` encodes.

Bytes, JSON and tables as such belong to the layer `_sources`.
"""
