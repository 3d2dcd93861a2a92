"""Read the sheets of an .xlsx workbook as rows of text.

A workbook is a zip archive with one XML part for each sheet. Start with `sheets`, which gets the
cells from openpyxl's streaming reader. That reader takes microseconds for each cell, and omits
some facts, so two files look at the XML itself:

- `size` refuses a workbook that is over a limit, before any cell is parsed.
- `markup` finds what is merged or hidden, and translates Strict Open XML.

zipfile and openpyxl are imported late, to save start-up time.
"""
