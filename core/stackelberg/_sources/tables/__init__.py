"""The one reader of tables, for every format.

Start with `table`, whose `Table` is what formats use. Behind it, each file has one job.

Finding the cells:

- `grid` holds the header and the rows below it, and names places in them for messages.
- `column_grid` does the same for the columns of a data frame.
- `body` gathers those rows.
- `delimited` finds the delimiter of CSV or TSV text, and splits the text into rows.
- `header` tells the header from any title above it.
- `column_names` lists the names that people give to each column.
- `given_roles` applies the roles that the user has given to columns.
- `shortfall` says which columns a table lacks.

Reading the cells:

- `number_text` reads one number as a spreadsheet shows it.
- `decimal_mark` decides whether a table has decimal points or decimal commas.
- `number_columns` reads whole columns of numbers.
- `faulty_cells` marks cells that must not be read, such as #N/A.
- `spellings` matches labels that differ only in case, spacing or a full stop.
- `slips` warns of what is valid but probably a mistake.

`conventions` holds the given roles and the spellings, which all tables of one game share.

A table may have millions of rows. So the common case works on whole columns with built-in
functions, and a loop over cells is kept for what is rare or wrong.
"""
