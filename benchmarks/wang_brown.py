"""Wang–Brown counting: cost against length. And the cost per node of the hypotheses that count tensors."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.signal import lfilter

from benchmarks.measure import Row, seconds
from feafat.arrays import FloatArray
from feafat.fatigue.counting.wang_brown import Start, wang_brown
from feafat.fatigue.hypotheses import hypothesis
from feafat.fatigue.material import Material
from feafat.fatigue.settings import Settings
from feafat.fatigue.sn import SNCurve
from feafat.response import Histories, Timeline

NEAR_LINEAR = 1.3  # the largest power of the length that passes


def _noise(samples: int, channels: int = 6) -> FloatArray:
    """Band-limited, with about ten samples to a cycle."""
    white = np.random.default_rng(0).normal(size=(samples, channels))
    return lfilter([1.0], [1.0, -1.5, 0.8], white, axis=0)


def _orbit(samples: int, period: float, shear: float, envelope: tuple[float, float]) -> FloatArray:
    """Tension and torsion a quarter period apart."""
    angle, tensors = 2 * np.pi * np.arange(samples) / period, np.zeros((samples, 6))
    tensors[:, 0], tensors[:, 3] = np.cos(angle), shear * np.sin(angle)
    return tensors * np.geomspace(*envelope, samples)[:, None]


def _blocks(samples: int, last: float) -> FloatArray:
    return np.resize(_noise(50), (samples, 6)) * np.geomspace(1.0, last, samples)[:, None]


RECORDS: dict[str, Callable[[int], FloatArray]] = {
    "random, six components": _noise,
    "random walk": lambda n: np.cumsum(_noise(n), axis=0),
    "a block, repeated": lambda n: _blocks(n, 1.0),
    "a block, repeated with noise": lambda n: _blocks(n, 1.0) + 0.001 * _noise(n),
    "a block, slowly decaying": lambda n: _blocks(n, 0.5),
    "peaks only, slowly decaying": lambda n: _orbit(n, 2.0, 0.0, (1.0, 0.5)),
    "ellipse, slowly decaying": lambda n: _orbit(n, 20.37, 0.3, (1.0, 0.5)),
    "ellipse, slowly growing": lambda n: _orbit(n, 20.37, 0.3, (0.5, 1.0)),
    "circle, slowly decaying": lambda n: _orbit(n, 20.37, 3**-0.5, (1.0, 0.5)),
}


def run(quick: bool) -> list[Row]:
    lengths = (1_000, 10_000) if quick else (10_000, 100_000, 1_000_000)
    rows = [_against_length(name, "largest", lengths) for name in RECORDS]
    hardest = ("a block, repeated with noise", "circle, slowly decaying")
    rows += [_against_length(name, "chord", lengths) for name in hardest]
    names = ("wang_brown", "findley_classical", "smith_watson_topper", "fatemi_socie")
    return rows + [_per_node(name, 4 if quick else 100) for name in names]


def _against_length(name: str, start: Start, lengths: tuple[int, ...]) -> Row:
    wang_brown(_noise(10), start=start)
    times = [seconds(partial(wang_brown, RECORDS[name](n), start=start), 2) for n in lengths]
    power = math.log(times[-1] / times[0]) / math.log(lengths[-1] / lengths[0])
    return Row(
        f"Wang–Brown, {name}{', from the longest chord' * (start == 'chord')}",
        "; ".join(f"{n:,} samples {time:.2g} s" for n, time in zip(lengths, times, strict=True)),
        result=f"length^{power:.2f}",
        target="near linear",
        met=power <= NEAR_LINEAR,
    )


def _per_node(name: str, nodes: int) -> Row:
    material = Material(sn=SNCurve.basquin(1132.0, -0.115), yield_strength=400.0, poisson=0.3)
    figures = []
    for loads, samples in ((1, 10_000), (3, 1_000), (3, 10_000)):
        histories = Histories(_noise(samples, loads).T.copy(), Timeline(samples))
        basis = 10 * np.random.default_rng(1).normal(size=(nodes, 6, loads))
        method = hypothesis(name)(histories, material, Settings())
        method.assess(basis[:1])
        each = 1e3 * seconds(partial(method.assess, basis)) / nodes
        figures.append(f"{loads} × {samples:,}: {each:.2g} ms")
    return Row(f"{name}, per node on one core, by loads × samples", "; ".join(figures))
