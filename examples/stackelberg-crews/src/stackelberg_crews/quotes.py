"""The file format."""

from collections.abc import Sequence

from stackelberg import Game, InputError
from stackelberg.plugins import Source
from stackelberg_crews.builder import Builder, Quote


class QuotesTable:
    name = "quotes"

    def recognises(self, sources: Sequence[Source]) -> bool:
        return len(sources) == 1 and sources[0].table().has("job", "crew", "cost", "ours")

    def read(self, sources: Sequence[Source]) -> Game:
        table = sources[0].table()
        jobs, crews = table.labels("job"), table.labels("crew")
        quotes = tuple(map(Quote, jobs, crews, table.numbers("cost"), table.truths("ours")))
        if not quotes:
            raise InputError("the table has no quotes")
        owners: dict[str, bool] = {}
        rows: dict[tuple[str, str], int] = {}
        for row, quote in enumerate(quotes):
            with table.at(row):
                if owners.setdefault(quote.crew, quote.ours) != quote.ours:
                    raise InputError(f"crew {quote.crew!r} is both ours and a rival's")
                if rows.setdefault((quote.job, quote.crew), row) != row:
                    raise InputError(f"crew {quote.crew!r} has quoted for {quote.job!r} already")
        return Game([Builder(quotes)])
