"""Read and write games, prices and results.

Start with `reading`, which has `read` and `inspect`, and `writing`. They leave the content of a
game to the registered formats.

- `assembly` tells the tables of rules from the game's own files, and puts the two together.
- `recognition` picks the format that some files are in, through `asking`. `unrecognised` words the
  error if there is none.
- `attempts` finds out which archives are needed.
- `game_format` is the core's own format, which holds any game as JSON.
- `limits` reads tables of rules through `item_table` and `relation_table`, and `own_items` finds
  the same columns in a game's own tables. `stated_rules` gathers what they all say.
- `prices` reads a price list. Like those, it finds the items that rows mean through `item_rows`.
- `results` reads a saved result.
- `outcome_tables` saves prices and buyers for a spreadsheet, which `spreadsheets` encodes.

Bytes, JSON and tables as such belong to the layer `_sources`.
"""
