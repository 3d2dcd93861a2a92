"""Read a pandas or polars frame as a table, like a sheet of a workbook.

Neither library is imported here: whoever has a frame has loaded its library already.

- `source` has `Frame`, the source that formats are handed. Start there.
- `libraries` gets the columns and the index out of each library's objects.
- `cells` turns their values into the text of cells.
"""
