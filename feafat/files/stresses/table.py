"""A table with a row per node: its number or coordinates or both, and six stress components."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.errors import InputError
from feafat.files.meshes.numbers import groups, whole
from feafat.files.signals import Channel, Signals, read_signals
from feafat.files.stresses.results import Array, Results, Step
from feafat.mesh.mesh import Mesh

NODE = r"(node|grid|knoten|noeud)s?(id|ids|label|number|num|no|nr)?|nid|id|label|ansysnodenum"
_COORDINATE = (
    r"(coor|coord|coordinate|pos|position|node)?{0}(location|coord|coordinate)?|points{1}|(coord)?coor{2}"
)
_INDEXED = re.compile(r"(.+):(\d)")  # how ParaView writes the columns of an array


def read(path: Path, options: Mapping[str, Any]) -> Results:
    signals = read_signals(path, rate=1.0, **options)  # a rate, so that a column of times is not checked
    node, axes = place_columns(signals)
    if node is None and not axes:
        raise InputError(
            "has no column of node numbers (node, node_id, Node Label) and no x, y and z. "
            f"Its columns are {', '.join(channel.name for channel in signals.channels[:20])}"
        )
    count = len((node or axes[0]).values)
    if any(len(channel.values) != count for channel in signals.channels):
        raise InputError("its columns differ in length")
    step = _column(signals, "step|frame")
    steps = list(groups(signals.checked(step).values)) if step else [(None, np.arange(count))]
    ids = whole(signals.checked(node).values) if node else None
    rows = [_one_per_node(ids, chosen, steps[0][1]) for _, chosen in steps]
    points = np.full((len(rows[0]), 3), np.nan)
    for axis, channel in enumerate(axes):
        points[:, axis] = signals.checked(channel).values[rows[0]]
    node_ids = np.arange(1, len(points) + 1) if ids is None else ids[rows[0]]
    others = [channel for channel in signals.channels if channel not in (node, step, *axes)]
    warnings = tuple(text.removeprefix(f"{path}: ") for text in signals.warnings if "rate =" not in text)
    return Results(
        Mesh(points, node_ids, (), warnings=warnings),
        [Step() if value is None else Step(f"step {value:g}", number=int(value)) for value, _ in steps],
        lambda index: _arrays(others, rows[index]),
        axes[0].unit if axes else "",
    )


def place_columns(signals: Signals) -> tuple[Channel | None, list[Channel]]:
    """The node numbers, and x, y and z. Without a header they come first, before six components."""
    channels = signals.channels
    if not any(channel.named for channel in channels) and len(channels) in (7, 10):
        return channels[0], list(channels[1:-6])
    axes = [_column(signals, _COORDINATE.format(axis, place, place + 1)) for place, axis in enumerate("xyz")]
    return _column(signals, NODE), list(filter(None, axes)) if all(axes) else []


def simplified(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _column(signals: Signals, pattern: str) -> Channel | None:
    """Of several that match, the one with the longest name: `node_id` rather than `id`."""
    found = [channel for channel in signals.channels if re.fullmatch(pattern, simplified(channel.name))]
    return max(found, key=lambda channel: len(channel.name), default=None)


def _one_per_node(ids: IntArray | None, rows: IntArray, first: IntArray) -> IntArray:
    """A step's rows, in the order of the nodes in the first step."""
    if ids is not None:
        order = np.argsort(ids[rows], kind="stable")
        ordered = ids[rows[order]]
        for again in ordered[1:][np.diff(ordered) == 0][:1]:
            raise InputError(
                f"node {again} has several rows. Export stresses that are averaged at the nodes, "
                "or tell steps apart by a column named step"
            )
        if np.array_equal(ordered, np.sort(ids[first])):
            return rows[order[np.searchsorted(ordered, ids[first])]]
    elif len(rows) == len(first):
        return rows
    raise InputError("its steps do not all have the same nodes")


def _arrays(channels: Sequence[Channel], rows: IntArray) -> list[Array]:
    columns: dict[str | int, list[Channel]] = {}
    for channel in channels:
        indexed = _INDEXED.fullmatch(channel.name)
        columns.setdefault(
            indexed[1] if indexed else channel.number if channel.named else "stress", []
        ).append(channel)
    return [
        Array(
            name if isinstance(name, str) else parts[0].name,
            "nodes",
            len(parts),
            partial(_values, parts, rows),
            unit=parts[0].unit,
            fault=next(filter(None, (part.fault for part in parts)), ""),
        )
        for name, parts in columns.items()
    ]


def _values(channels: Sequence[Channel], rows: IntArray) -> FloatArray:
    return np.column_stack([channel.values[rows] for channel in channels])
