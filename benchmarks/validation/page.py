"""The text of the validation page."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from benchmarks.validation import limits, lives
from feafat.fatigue.hypotheses import HYPOTHESES
from feafat.fatigue.safety import CRITERIA
from feafat.fatigue.sn import SNCurve

PAPER = ("findley", "dang_van", "hmh", "ia6", "ia3")
SCORES = ("within 2", "within 3", "median", "lowest", "highest", "axial and torsion: within 2", "within 3")


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def figures(value: float) -> str:
    """Two significant figures."""
    return f"{float(f'{value:.2g}'):,g}"


def signed(value: float) -> str:
    return f"{round(value, 1) + 0.0:+.1f}".replace("-", "−")


def limit_table() -> str:
    rows = []
    for name in CRITERIA:
        index = limits.indices(name)
        groups = (index[limits.IN_PHASE], index[~limits.IN_PHASE], index[limits.WITH_MEAN])
        overall = (signed(index.mean()), f"{index.std():.1f}", signed(index.min()), signed(index.max()))
        parts = (f"{signed(group.mean())} ± {group.std():.1f}" for group in groups)
        rows.append((f"`{name}`", *overall, f"{np.mean(abs(index) <= 10):.0%}", *parts))
    counts = limits.IN_PHASE.sum(), (~limits.IN_PHASE).sum(), limits.WITH_MEAN.sum()
    named = (
        f"{n} {kind}" for n, kind in zip(counts, ("in phase", "out of phase", "with a mean"), strict=True)
    )
    return markdown(("criterion", "mean", "deviation", "lowest", "highest", "within ±10", *named), rows)


def scores(ratio: np.ndarray) -> list[str]:
    mixed, plain = ratio[lives.MULTIAXIAL], ratio[~lives.MULTIAXIAL]
    shares = [f"{lives.within(part, factor):.0%}" for part in (mixed, plain) for factor in (2, 3)]
    return [*shares[:2], *(figures(f(mixed)) for f in (np.median, np.min, np.max)), *shares[2:]]


def chosen(name: str) -> str:
    settings = lives.calibrated(name).settings
    words = [] if name in lives.OWN_MEAN else [settings.mean_stress]
    if name in lives.SENSITIVITIES:
        words.append(f"k = {getattr(settings, f'{name}_k'):g}")
    return ", ".join(words) or "nothing"


def correction_table() -> str:
    """Multiaxial lives within a factor of 3, and their median ratio."""
    setups = [lives.with_torsion(correction) for correction in lives.CORRECTIONS]
    found = {name: np.array([lives.predicted(name, one) for one in setups]) for name in PAPER}
    others = [name for name in HYPOTHESES if name not in (*PAPER, *lives.OWN_MEAN)]
    rows = {f"`{name}`": ratios for name, ratios in found.items()}
    rows["mean damage of these five"] = 1 / np.mean([1 / ratios for ratios in found.values()], axis=0)
    rows["envelope of these five"] = np.min(list(found.values()), axis=0)
    rows |= {f"`{name}`": np.array([lives.predicted(name, one) for one in setups]) for name in others}
    cells = (
        (label, *(f"{lives.within(r, 3):.0%} ({figures(np.median(r))})" for r in ratios[:, lives.MULTIAXIAL]))
        for label, ratios in rows.items()
    )
    return markdown(("hypothesis", *lives.CORRECTIONS), cells)


def phase_table() -> str:
    """The median ratio of the calibrated hypotheses at each phase."""
    phases = np.unique(lives.TESTS["delta"][lives.MULTIAXIAL])
    groups = [lives.MULTIAXIAL & (lives.TESTS["delta"] == phase) for phase in phases]
    found = {name: lives.predicted(name, lives.calibrated(name)) for name in HYPOTHESES}
    rows = (
        (f"`{name}`", *(figures(np.median(ratio[group])) for group in groups))
        for name, ratio in found.items()
    )
    header = (f"{phase}° ({group.sum()} tests)" for phase, group in zip(phases, groups, strict=True))
    return markdown(("hypothesis", *header), rows)


def life_table(setups: dict[str, lives.Setup]) -> str:
    rows = ((f"`{name}`", *scores(lives.predicted(name, setup))) for name, setup in setups.items())
    return markdown(("hypothesis", *SCORES), rows)


def formula(curve: SNCurve) -> str:
    _, reference, m = curve.pieces[0]
    return f"{reference:.0f} N^−{1 / m:.4f}"


def text() -> str:
    fitted = (
        (f"`{name}`", chosen(name), *scores(lives.predicted(name, lives.calibrated(name))))
        for name in HYPOTHESES
    )
    material = lives.with_torsion().material
    return (
        (Path(__file__).parent / "template.md")
        .read_text(encoding="utf-8")
        .format(
            limits=limit_table(),
            axial=formula(lives.AXIAL_CURVE),
            torsion=formula(lives.TORSION_CURVE),
            gamma=lives.walker_gamma(),
            ratio=material.torsion_limit / material.tension_limit,
            scatter=lives.repeat_scatter(),
            calibrated=markdown(("hypothesis", "chosen", *SCORES), fitted),
            phases=phase_table(),
            defaults=life_table(dict.fromkeys(HYPOTHESES, lives.DEFAULTS)),
            curves=life_table(dict.fromkeys(("findley_classical", "fatemi_socie"), lives.with_torsion())),
            corrections=correction_table(),
        )
    )
