"""The report on a result: a module for each of its parts, and `html` for the markup."""
