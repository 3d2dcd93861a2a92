"""The file formats of this plugin.

- `benchmark` reads and writes the JSON files of published knapsacks, set covers and stable sets.
- `programs` reads LP and MPS files, with a table of their priced variables.
"""
