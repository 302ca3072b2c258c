"""Flaws of a measured record: marks for lost samples, a saturated sensor, and peaks that fall between samples."""

from collections.abc import Iterator

import numpy as np

from feafat.arrays import FloatArray
from feafat.doubt import Doubt
from feafat.files.signals import Channel

_MARKS = (999, 999.25, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 32767, 32768, 65535)
_OVERFLOW = 1e30  # instruments write 9.9e37 for a reading out of range
_FEWEST = 500  # samples; a shorter record is more likely typed than measured
_FLAT_TOPS = 5
_WINDOW, _EDGE, _FINER = 8192, 32, 8
_SLOPE, _LOSS = 8, 1.5  # in damage


def flaws(channel: Channel) -> Iterator[Doubt]:
    """Of the values as the file has them."""
    values, name = channel.values, f"'{channel.name}'"
    for sign in (1, -1):
        end = float(values.max() if sign > 0 else values.min())
        if _is_mark(values, end):
            yield Doubt(
                "file",
                f"{name} is {end:g} at sample {np.argmax(values == end) + 1}, far from all its other values. Loggers "
                "write such a number for a lost sample, and it is counted as a load: replace it in the file",
            )
        elif tops := _flat_tops(values, end):
            yield Doubt(
                "file",
                f"{name} stays at exactly {end:g} on {tops} peaks, as a saturated sensor does. If the true peaks were "
                "higher, the life is too long: measure with a wider range",
            )
    if (loss := _lost_between_samples(channel)) > _LOSS:
        yield Doubt(
            "file",
            f"{name} is sampled too coarsely for its peaks: as a smooth signal it would do about {loss:.1f} times the "
            "damage. Resample it to ten samples a cycle, as scipy.signal.resample does",
        )


def _is_mark(values: FloatArray, end: float) -> bool:
    if abs(end) not in _MARKS and abs(end) < _OVERFLOW:
        return False
    others = values[values != end]
    return len(others) > 10 and 0 < np.ptp(others) < np.abs(others - end).min()


def _flat_tops(values: FloatArray, end: float) -> int:
    """The places where an irregular record rests at `end`. A programmed hold has few other peaks, or flat ones."""
    if len(values) < _FEWEST or np.count_nonzero(at := values == end) < 2 * _FLAT_TOPS:
        return 0
    if abs(end) < np.abs(values).max() / 2:  # a load that lifts off
        return 0
    tops = int(np.sum(~at[:-2] & at[1:-1] & at[2:]))
    steps, inner = np.diff(values), values[1:-1]
    sharp = inner[(steps[:-1] * end > 0) & (steps[1:] * end < 0) & (inner != end)]  # peaks to the same side
    irregular = tops >= _FLAT_TOPS and len(np.unique(sharp)) > 50 and sharp.std() > 0.05 * np.ptp(values)
    return tops if irregular and np.mean(steps[~at[1:]] == 0) < 0.2 else 0


def _lost_between_samples(channel: Channel) -> float:
    """The damage of the band-limited signal over that of its samples, about the largest peak.

    It is 1 for a record that shows no such limit: turning points, steps, or white noise.
    """
    if channel.time is None or len(channel.values) < _FEWEST:
        return 1.0
    swings = channel.values - channel.values.mean()
    start = max(0, min(int(np.abs(swings).argmax()) - _WINDOW // 2, len(swings) - _WINDOW))
    swings, periods = swings[start : start + _WINDOW], np.diff(channel.time[start : start + _WINDOW])
    if np.ptp(periods) > 0.2 * periods.mean() or len(np.unique(swings)) < 50:
        return 1.0
    steps = np.diff(swings := swings / np.abs(swings).max())
    power = np.abs(np.fft.rfft(steps * np.hanning(len(steps)))) ** 2
    if np.mean(steps == 0) > 0.2 or power[-len(power) // 10 :].sum() > 0.02 * power.sum():
        return 1.0
    smooth = np.abs(_FINER * np.fft.irfft(np.fft.rfft(swings), _FINER * len(swings)))
    peaks = 1 + np.flatnonzero((steps[:-1] * steps[1:] < 0) & (steps[:-1] * swings[1:-1] > 0))
    peaks = peaks[(peaks > _EDGE) & (peaks < len(swings) - _EDGE)]
    true = smooth[_FINER * peaks[:, None] + np.arange(1 - _FINER, _FINER)].max(axis=1)
    return float(np.sum(true**_SLOPE) / max(np.sum(swings[peaks] ** _SLOPE), 1.0))
