"""A user's files as text, JSON or tables, before any format makes a game of them.

Start with `source`, whose `Source` is what every format is handed.

- `account` records what a format made of a source, and what it left out.
- `inputs` turns paths and frames into sources: the files of a folder, and the sheets of a workbook.
- `containers` has the sources for an archive, a file in it, and a sheet.
- `archives` unpacks .zip and .gz files.
- `obstacles` has the error for a file that a limit or its archive keeps from being read.
- `decoding` reads a file's bytes and finds their encoding.
- `json_text` parses JSON, and `records` turns the parsed data into typed records.
- `workbooks` reads the cells of an .xlsx file.
- `frames` reads a data frame of pandas or polars.
- `tables` finds named columns of labels and numbers in delimited text or in a sheet.
- `links` reads the table of a network's links, which several formats share. `dead_ends` looks
  for misspelt nodes in it.

This layer imports only the model and the base.
"""
