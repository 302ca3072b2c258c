"""The deck's `psd` keys, histories and events, as the cross-PSD of the loads."""

import math
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace

import numpy as np

from feafat.arrays import ComplexArray, FloatArray
from feafat.deck.deck import Deck, Event
from feafat.deck.duty import acting
from feafat.deck.load import Load
from feafat.deck.psd import Psd
from feafat.doubt import Doubt
from feafat.errors import InputError, suggestion, within
from feafat.response import Exposure, Tone
from feafat.sources.loading.beside_psds import beside_psds
from feafat.sources.loading.densities import ROUNDING, Coherency, Density, read_coherency, read_density
from feafat.sources.loading.records import Opened
from feafat.sources.loading.timebase import Warn
from feafat.sources.loading.units import psd_name_warnings, psd_unit_warnings
from feafat.sources.loading.waveforms import GRAVITY, dwell_time

FEWEST_SAMPLES = 64  # of a history from which a PSD is estimated


@dataclass(frozen=True, eq=False)
class RandomLoads:
    """The loads during one event. Two that have no coherency are independent."""

    name: str
    duration: float  # seconds, repeats included
    means: dict[str, float]  # of every load, in the deck's order
    densities: dict[str, Density] = field(default_factory=dict)
    coherencies: dict[tuple[str, str], Coherency] = field(default_factory=dict)
    tones: tuple[Tone, ...] = ()

    def knots(self) -> FloatArray:
        """Between these frequencies the spectra are smooth, and outside them zero."""
        return np.unique(
            np.concatenate([one.knots() for one in self.densities.values()] or [np.array([1.0, 1.1])])
        )

    def exposure(self, frequency: FloatArray, weights: FloatArray) -> Exposure:
        """The loads themselves as q."""
        root = np.zeros((len(frequency), len(self.means), max(1, len(self.densities))), complex)
        if self.densities:
            values, vectors = np.linalg.eigh(self.coherency(frequency))
            unit = vectors * np.sqrt(values.clip(min=0))[:, None, :]
            unit /= np.linalg.norm(unit, axis=2, keepdims=True)
            for row, (name, density) in enumerate(self.densities.items()):
                root[:, list(self.means).index(name)] = np.sqrt(density.at(frequency))[:, None] * unit[:, row]
        mean = np.array([*self.means.values()])
        return Exposure(self.name, frequency, weights, root, mean, self.duration, self.tones)

    def coherency(self, frequency: FloatArray) -> ComplexArray:
        """`E[X Xᴴ]` of the random loads, each scaled to a density of 1: (lines, loads, loads)."""
        names = list(self.densities)
        matrix = np.tile(np.eye(len(names), dtype=complex), (len(frequency), 1, 1))
        live = {name: density.at(frequency) > 0 for name, density in self.densities.items()}
        for (a, b), coherency in self.coherencies.items():
            values, i, j = coherency.at(frequency) * live[a] * live[b], names.index(a), names.index(b)
            matrix[:, j, i], matrix[:, i, j] = values, values.conj()
        return matrix


def random_loads(deck: Deck, events: Sequence[Event], opened: Opened, warn: Warn) -> list[RandomLoads]:
    """One for each of `events`."""
    parts = []
    for event in events:
        with within(f"event '{event.name}'") if deck.event else nullcontext():
            parts.append(_during(deck, event, opened, warn))
    if not any(density.values.any() for part in parts for density in part.densities.values()):
        raise InputError(
            'no load is random: give one a PSD that is not zero, as in psd = { file = "psd.csv", column = "F" }, '
            "or a `history` to estimate it from"
        )
    for text in (text for file in opened.values() for text in file.warnings):
        warn(text)
    return parts


def _during(deck: Deck, event: Event, opened: Opened, warn: Warn) -> RandomLoads:
    """A `psd` has the mean 0, or that of its load's `history`. A varying history without a `psd` gives both."""
    given = {name: acting(deck, event, name) for name in deck.cases}
    specs = {name: psd for name, (_, psd) in given.items() if psd is not None}
    beside = beside_psds(deck, given, opened, warn)
    loads = RandomLoads(event.name, 0.0, beside.means, *_tables(deck, specs, opened, warn), beside.tones)
    duration = dwell_time(beside.sines, event.duration or (None if deck.event else deck.analysis.duration))
    duration = duration or deck.analysis.duration
    if beside.records:
        from feafat.sources.loading.welch import estimate

        found = estimate(beside.records, deck.analysis.resolution, warn)
        duration = duration or found.duration
        loads = replace(
            loads,
            means=loads.means | found.means,
            densities=loads.densities | found.densities,
            coherencies=loads.coherencies | found.coherencies,
        )
    if duration is None and len(deck.event) > 1:
        raise InputError(
            "`duration` is missing: the events' damages are weighted by their seconds of exposure"
        )
    _check_definite(loads)
    return replace(loads, duration=(duration or 1.0) * event.repeats)


def _tables(
    deck: Deck, specs: dict[str, Psd], opened: Opened, warn: Warn
) -> tuple[dict[str, Density], dict[tuple[str, str], Coherency]]:
    written, densities, coherencies = {}, {}, {}
    for name, spec in specs.items():
        with within(f"'{name}': psd"):
            table = written[name] = read_density(spec, opened)
            densities[name] = replace(table, values=table.values * _factor(deck, name, spec, table, warn))
    for name, spec in specs.items():
        for other, cross in spec.cross.items():
            with within(f"'{name}': psd.cross.{other}"):
                if other == name or other not in specs:
                    raise InputError(
                        f"no other load with a `psd` has this name. {suggestion(other, {*specs} - {name})}"
                    )
                if name in specs[other].cross:
                    raise InputError(f"'{other}' has a `cross` with '{name}' too; give it once")
                coherencies[name, other] = read_coherency(spec, cross, written[name], written[other], opened)
    return densities, coherencies


def _factor(deck: Deck, name: str, spec: Psd, table: Density, warn: Warn) -> float:
    """From the table's numbers to the deck's units."""
    case, g = deck.cases[name], GRAVITY * deck.millimetre
    vector = (
        (case.base_acceleration or case.gravity)
        if isinstance(case, Load)
        else case.base_acceleration or (1.0,)
    )
    size = math.hypot(*vector or ())
    for doubt in psd_unit_warnings(deck, case, spec, table.unit) or psd_name_warnings(spec, table.name):
        warn(Doubt("units", f"The PSD of '{name}' {doubt}."))
    if spec.unit is None:
        return spec.scale
    if vector is None:
        raise InputError(f'unit = "{spec.unit}" goes with a base_acceleration')
    if size > 2:
        raise InputError(
            f'unit = "{spec.unit}" multiplies the load by g, so the acceleration must be a direction, such as '
            f"[0.0, 0.0, 1.0], and not of length {size:g}"
        )
    return spec.scale * g**2


def _check_definite(loads: RandomLoads) -> None:
    """Each pair may be possible while three together are not."""
    if len(loads.coherencies) < 2:
        return
    knots = np.unique(np.concatenate([density.frequency for density in loads.densities.values()]))
    frequency = np.union1d(knots, (knots[:-1] + knots[1:]) / 2)
    lowest = np.linalg.eigvalsh(loads.coherency(frequency))[:, 0]
    if lowest.min() < -2 * ROUNDING:
        raise InputError(
            f"the cross-PSD is not positive semi-definite at {frequency[lowest.argmin()]:.6g} Hz: no set of loads "
            "has all these cross-spectra together (a pair without a `cross` is independent)"
        )
