"""Read and write river games, with one file for each format.

- `valuation_table` has a row for each client and item. Start here.
- `valuation_matrix` has a row for each client and a column for each item.
- `connection_tables` has costs in place of values, as the river paper does.
- `unit_demand` is the text format of a public set of benchmark markets.

The three formats of tables read surveys as people export them, with these parts:

- `headers` and `header_words` say what a survey's headers mean, by their whole names and by their
  words. `cell_contents` says what its cells hold.
- `picking` finds a survey among other files, and `weights_table` joins a table of weights to it.
- `answers` deals with negative values, and with marks and codes for no answer.
- `client_rows` reads the columns that `valuation_table` and `connection_tables` have in common.
- `matrix_recognition` tells a matrix from other tables, `matrix_columns` finds its clients and its
  candidates for items, and `false_items` checks those by their `comparison` with the products.
- `summary_rows` refuses the totals and averages of a matrix.
- `road_lookalikes` asks about a matrix that may hold trips or links.
"""
