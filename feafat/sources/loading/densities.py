"""Spectra as tables: a load's density, and its coherency with another load."""

from dataclasses import dataclass

import numpy as np

from feafat.arrays import BoolArray, ComplexArray, FloatArray
from feafat.deck.psd import Cross, Psd
from feafat.errors import InputError
from feafat.files.signals import Channel, Signals
from feafat.files.signals.channels import without_text
from feafat.files.signals.dimensions import spectral_unit
from feafat.files.signals.names import is_frequency, unit_of
from feafat.sources.loading.records import Opened, signals

PROFILE_ROWS = 20  # an evenly spaced table that is longer holds measured lines, not breakpoints
ROUNDING = 5e-3  # by which a table's few digits may put a coherency above 1

_HERTZ = {"": 1.0, "hz": 1.0, "hertz": 1.0, "cps": 1.0, "1/s": 1.0, "khz": 1e3}
_IMPLIED = {"omega": "rad/s", "ω": "rad/s", "rad/s": "rad/s", "rpm": "rpm", "khz": "kHz", "period": "s"}
_IMPLIED |= {"order": "orders", "ordnung": "orders", "wavenumber": "waves per length"}
"""The units of bare headings."""


@dataclass(frozen=True, eq=False)
class Density:
    """A one-sided PSD, zero outside its table. A segment with a zero at an end is straight on linear axes."""

    frequency: FloatArray
    values: FloatArray
    logarithmic: bool = False
    unit: str = ""  # as the file's heading says
    name: str = ""  # of its column

    def at(self, frequency: FloatArray) -> FloatArray:
        density = np.interp(frequency, self.frequency, self.values, left=0.0, right=0.0)
        segment = np.searchsorted(self.frequency[1:-1], frequency)
        curved = self._curved()[segment] & (density > 0)
        i = segment[curved]
        slope = np.log(self.values[i + 1] / self.values[i]) / np.log(
            self.frequency[i + 1] / self.frequency[i]
        )
        density[curved] = self.values[i] * (frequency[curved] / self.frequency[i]) ** slope
        return density

    def knots(self) -> FloatArray:
        """The table's frequencies, and more on steep slopes: from one to the next a power law changes by e at most."""
        knots = [self.frequency]
        for i in np.flatnonzero(self._curved()):
            parts = int(abs(np.log(self.values[i + 1]) - np.log(self.values[i]))) + 1
            if parts > 1:
                knots.append(np.geomspace(self.frequency[i], self.frequency[i + 1], parts + 1)[1:-1])
        return np.unique(np.concatenate(knots))

    def _curved(self) -> BoolArray:
        positive = (self.values > 0) & (self.frequency > 0) & self.logarithmic
        return positive[:-1] & positive[1:]


@dataclass(frozen=True, eq=False)
class Coherency:
    """`G_ab / √(G_aa G_bb)`, with `G_ab = E[conj(A) B]`: its angle is positive where b leads a."""

    frequency: FloatArray
    values: ComplexArray

    @classmethod
    def of(
        cls, frequency: FloatArray, cross: ComplexArray, first: FloatArray, second: FloatArray
    ) -> "Coherency":
        """From the cross-spectrum and the two densities."""
        bound = np.sqrt(first) * np.sqrt(second)
        if (beyond := np.abs(cross) > (1 + ROUNDING) * bound).any():
            i = np.argmax(beyond)
            raise InputError(
                f"the cross-PSD is not positive semi-definite at {frequency[i]:.6g} Hz: its magnitude, "
                f"{abs(cross[i]):.4g}, exceeds the geometric mean of the two PSDs, {bound[i]:.4g}"
            )
        live = bound > 0
        return cls(frequency[live], cross[live] / bound[live]) if live.any() else cls(frequency, cross)

    def at(self, frequency: FloatArray) -> ComplexArray:
        return np.interp(frequency, self.frequency, self.values)


def read_density(spec: Psd, opened: Opened) -> Density:
    """The table as written: neither `scale` nor `unit` is applied."""
    if spec.points is not None:
        place, unit, name, (frequency, values) = "points", "", "", np.reshape(spec.points, (-1, 2)).T
    else:
        frequency, column = _frequencies(spec, opened), _column(spec, spec.column, opened)
        place, unit = f"{spec.file}: '{column.name}'", spectral_unit(column.name, column.unit)
        name, values = f"{column.name} {column.unit}".strip(), column.values
    if len(values) < 2 or len(values) != len(frequency):
        raise InputError(f"{place}: a PSD needs two frequencies or more, and a value at each")
    steps = np.diff(frequency)
    if steps.min() <= 0:
        i = np.argmax(steps <= 0)
        raise InputError(
            f"{place}: the frequency does not increase ({frequency[i + 1]:g} follows {frequency[i]:g})"
        )
    if frequency[0] < 0:
        raise InputError(f"{place}: the frequency {frequency[0]:g} is negative; give a one-sided PSD")
    if values.min() < 0:
        i = np.argmax(values < 0)
        raise InputError(
            f"{place}: the PSD is negative at {frequency[i]:g} Hz ({values[i]:g}); is it in decibels?"
        )
    measured = len(values) > PROFILE_ROWS and steps.max() < 1.5 * steps.min()
    logarithmic = spec.interpolation == "log-log" if spec.interpolation else not measured
    return Density(frequency, values, logarithmic, unit, name)


def read_coherency(spec: Psd, cross: Cross, first: Density, second: Density, opened: Opened) -> Coherency:
    """`first` is the table of `spec`. Columns are in the units of the two tables as written."""
    if cross.coherence is not None:
        value = np.sqrt(cross.coherence) * np.exp(1j * np.radians(cross.phase or 0.0))
        return Coherency(first.frequency[:1], np.array([value]))
    values = np.zeros(len(first.frequency), complex)
    for part, name in ((1, cross.real), (1j, cross.imaginary)):
        if name is not None:
            values += part * _column(spec, name, opened).values
    return Coherency.of(first.frequency, values, first.values, second.at(first.frequency))


def _frequencies(spec: Psd, opened: Opened) -> FloatArray:
    file = signals(spec, opened)
    if file.channels[0].time is not None:
        raise InputError(f"{spec.file}: has a time axis; to estimate a PSD from it, give it as `history`")
    if len(file.channels) < 2:
        raise InputError(f"{spec.file}: has one column; the first is the frequency, and the PSD follows it")
    first = _frequency_channel(file, spec.column)
    unit = unit_of(first.name, first.unit) or _IMPLIED.get(first.name.lower(), "")
    if unit.lower() not in _HERTZ:
        raise InputError(f"{spec.file}: the first column must be the frequency in Hz, but is in {unit}")
    return file.checked(first).values * _HERTZ[unit.lower()]


def _frequency_channel(file: Signals, density: str | int | None) -> Channel:
    """The one that is named so; else a table's first column, or the only variable beside the `density`."""
    if file.ordered:
        return next((one for one in file.channels if is_frequency(one.name, False)), file.channels[0])
    others = [one for one in file.channels if density is None or one is not file.channel(density)]
    for capital in (False, True):
        if len(named := [one for one in others if is_frequency(one.name.rpartition(".")[2], capital)]) == 1:
            return named[0]
    if len(others) == 1:
        return others[0]
    raise InputError(
        f"{file.path}: which of {', '.join(one.name for one in others[:20])} is the frequency? Save it under the "
        "name `frequency` or, in a file of two variables, name the PSD in `column`"
    )


def _column(spec: Psd, name: str | int | None, opened: Opened) -> Channel:
    file = signals(spec, opened)
    frequency = _frequency_channel(file, spec.column)
    others = without_text([one for one in file.channels if one is not frequency])
    column = file.checked(others[0]) if name is None and len(others) == 1 else file.channel(name)
    if column is frequency:
        raise InputError(f"{spec.file}: '{column.name}' is the first column, which is the frequency")
    return column
