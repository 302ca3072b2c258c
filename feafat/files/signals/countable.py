"""What `feafat count` finds to count in a file: one channel, stress components, or strain gauges."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from feafat.arrays import COMPONENTS, FloatArray
from feafat.errors import InputError
from feafat.files.signals.channels import Channel, Signals
from feafat.files.signals.names import plain
from feafat.files.signals.tensors import components, quantity_of, tensors

_GAUGE = re.compile(r"(?:e|ε|eps|strain|gauge|gage)[ _]?0*(0|45|90)(?: ?°|[ _]?deg)?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Countable:
    kind: Literal["channel", "stress", "strain"]
    channels: tuple[Channel, ...]  # those that were used
    values: FloatArray  # (samples,), or (samples, 6) with engineering shear strains
    derived: tuple[str, ...] = ()  # direct strains that follow from Poisson's ratio

    @property
    def unit(self) -> str:
        return next((channel.unit for channel in self.channels if channel.unit), "")


def countable(
    signals: Signals, column: str | int | None, rosette: Sequence[str | int], poisson: float
) -> Countable:
    """The `column` or the `rosette`'s three, or else what the channels' names suggest."""
    if column is not None or (len(signals.channels) == 1 and not rosette):
        channel = signals.channel(column)
        return Countable("channel", (channel,), channel.values)
    if not -1 < poisson <= 0.5:
        raise InputError(f"Poisson's ratio must lie between -1 and 0.5, not {poisson}")
    if rosette:
        return _rosette(signals, [signals.channel(one) for one in rosette], poisson)
    if quantity := quantity_of(signals):
        found, values = components(signals, quantity), tensors(signals, quantity)
        channels = _alike(signals, list(found.values()))
        if quantity == "stress":
            return Countable("stress", channels, values)
        values[:, 3:] *= 2
        return _strains(channels, values, [place for place in range(3) if place not in found], poisson)
    gauges = [
        (int(match[1]), one) for one in signals.channels if (match := _GAUGE.fullmatch(plain(one.name)))
    ]
    if sorted(angle for angle, _ in gauges) == [0, 45, 90]:
        return _rosette(signals, [signals.checked(dict(gauges)[angle]) for angle in (0, 45, 90)], poisson)
    names = ", ".join(channel.name for channel in signals.channels[:20])
    raise InputError(
        f"{signals.path}: has {len(signals.channels)} channels ({names}). Choose one with --column or three "
        "with --rosette, or name them as components (sxx, sxy, … or exx, gxy, …)"
    )


def _rosette(signals: Signals, gauges: list[Channel], poisson: float) -> Countable:
    """Gauges at 0°, 45° and 90°: `γxy = 2 ε45 − ε0 − ε90`."""
    if len(gauges) != 3 or len(set(gauges)) != 3:
        raise InputError("a rosette is three different columns: the gauges at 0°, 45° and 90°")
    channels = _alike(signals, gauges)
    along, between, across = (gauge.values for gauge in gauges)
    values = np.zeros((len(along), 6))
    values[:, 0], values[:, 1], values[:, 3] = along, across, 2 * between - along - across
    return _strains(channels, values, [2], poisson)


def _strains(channels: tuple[Channel, ...], values: FloatArray, free: list[int], poisson: float) -> Countable:
    """No stress acts along the `free` axes: the strain there is `−ν/(1 − ν)` of the others', or `−ν` if two."""
    share = poisson / (1 - poisson) if len(free) == 1 else poisson
    values[:, free] = -share * values[:, :3].sum(axis=1, keepdims=True)
    return Countable("strain", channels, values, tuple(f"e{COMPONENTS[place]}" for place in free))


def _alike(signals: Signals, channels: list[Channel]) -> tuple[Channel, ...]:
    first = next((channel for channel in channels if channel.unit), channels[0])
    for other in channels:
        pair = f"{signals.path}: '{first.name}' and '{other.name}'"
        if other.unit and plain(other.unit) != plain(first.unit):
            raise InputError(f"{pair} must have one unit, but have {first.unit} and {other.unit}")
        if len(other.values) != len(first.values) or not np.array_equal(np.r_[other.time], np.r_[first.time]):
            raise InputError(f"{pair} are not sampled together")
    return tuple(channels)
