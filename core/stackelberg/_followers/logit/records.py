"""Tell cattrs how a game file holds the logit followers, where their fields alone do not."""

import math
from typing import TYPE_CHECKING, Any

import attrs

from stackelberg._followers.logit.choice import Alternative
from stackelberg._followers.logit.panel import LogitPanel

if TYPE_CHECKING:
    from cattrs import Converter


@attrs.frozen(kw_only=True)
class _PanelRecord:
    """A `LogitPanel` in lists. JSON has no NaN, so a missing value is null."""

    id: str | None = None
    items: list[str]
    scale: Any
    weights: list[float] | None = None
    values: list[list[float | None]]


def add_logit_hooks(converter: "Converter") -> None:
    """Let a converter read and write the logit followers."""

    def read_panel(data: Any, _: object) -> LogitPanel:
        record = converter.structure(data, _PanelRecord)
        return LogitPanel(**attrs.asdict(record, recurse=False))

    def write_panel(panel: LogitPanel) -> Any:
        return converter.unstructure(_record(panel))

    # A hook for the class itself would make cattrs resolve its annotations, which need numpy.
    converter.register_structure_hook_func(lambda kind: kind is LogitPanel, read_panel)
    converter.register_unstructure_hook_func(lambda kind: kind is LogitPanel, write_panel)
    converter.register_unstructure_hook(Alternative, Alternative._asdict)  # As for a `Bundle`.


def _record(panel: LogitPanel) -> _PanelRecord:
    return _PanelRecord(
        id=panel.id,
        items=list(panel.items),
        scale=panel.scale if isinstance(panel.scale, float) else panel.scale.tolist(),
        weights=None if panel.weights is None else panel.weights.tolist(),
        values=[[None if math.isnan(x) else x for x in row] for row in panel.values.tolist()],
    )
