"""How often the mesh doubts miss a wrong life, and how often they are false. Needs Gmsh and CalculiX.

Each part is meshed from far too coarse to fine, with each kind of element. Its converged life is that of a
closed form or of a far finer mesh of quadratic elements in CalculiX.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import feafat
from benchmarks.measure import Row
from benchmarks.resolution import decks
from benchmarks.resolution.meshing import ELEMENTS, LINEAR, meshed
from benchmarks.resolution.parts import HELD_OUT, PARTS, Part

UNSOUND, SOUND, CLOSE = (
    2.0,
    1.5,
    1.25,
)  # the life over the converged one; a sound life is within this either way


@dataclass(frozen=True)
class Trial:
    part: Part
    name: str
    ratio: float  # the life over the converged one
    kinds: frozenset[str]  # of its doubts about the mesh

    @property
    def sound(self) -> bool:
        return 1 / SOUND <= self.ratio <= SOUND


def trials(
    part: Part, converged: float, elements: Iterable[str], folder: Path, sizes: Iterable[float] = ()
) -> Iterator[Trial]:
    for element in elements:
        if part.drilled and not element.startswith("tet"):
            continue
        for per_radius in sizes or _sizes(part, element):
            try:
                mesh = meshed(part, element, per_radius, folder)
                ways = {"solved": decks.solved(part, mesh)} if element.startswith("tet") else {}
                if "flat" not in element:
                    ways["imported"] = decks.imported(part, mesh, folder, "one point" in element)
                summaries = {way: feafat.run(deck).summary for way, deck in ways.items()}
            except (
                feafat.InputError,
                decks.Refused,
            ):  # Gmsh folded a curved element, and nobody would get a life
                continue
            for way, summary in summaries.items():
                kinds = frozenset(doubt["kind"] for doubt in summary["doubts"]) & {"mesh", "singularity"}
                yield Trial(
                    part, f"{part.name}, {per_radius} × {element}, {way}", _life(summary) / converged, kinds
                )


def run(quick: bool) -> Iterator[Row]:
    groups = {"parts that shaped the rules": PARTS, "held-out parts": HELD_OUT}
    for title, parts in groups.items():
        with TemporaryDirectory() as folder:
            chosen, sizes = (parts[:: len(parts) - 1], (1, 3)) if quick else (parts, ())
            lives = {part: converged_life(part, Path(folder)) for part in chosen}
            found = [one for known in lives.items() for one in trials(*known, ELEMENTS, Path(folder), sizes)]
        yield from rates(title, found)


def rates(title: str, found: list[Trial]) -> Iterator[Row]:
    smooth = [one for one in found if not one.part.sharp]
    missed = [not one.kinds for one in smooth if one.ratio > UNSOUND]
    yield _row(f"{title}: lives over twice too long without a doubt", missed, "none", not any(missed))
    false = [one.sound for one in smooth if one.kinds]
    yield _row(f"{title}: doubts about a life within ×{SOUND}", false, "< 10%", sum(false) < len(false) / 10)
    close = [abs(np.log(one.ratio)) < np.log(CLOSE) for one in smooth if one.kinds]
    yield _row(f"{title}: doubts about a life within ×{CLOSE}", close)
    for order, linear in (("quadratic", False), ("linear", True)):
        doubted = [
            bool(one.kinds) for one in smooth if one.sound and any(x in one.name for x in LINEAR) == linear
        ]
        yield _row(f"{title}: sound {order} meshes with a doubt", doubted)
    yield _row(
        f"{title}: sharp corners not called singular",
        ["singularity" not in one.kinds for one in found if one.part.sharp],
    )
    yield _row(f"{title}: radii called singular", ["singularity" in one.kinds for one in smooth])


def _row(work: str, cases: list[bool], target: str = "", met: bool | None = None) -> Row:
    return Row(
        work, f"{sum(cases)} of {len(cases)}", "", f"{sum(cases) / max(len(cases), 1):.0%}", target, met
    )


def _sizes(part: Part, element: str) -> tuple[float, ...]:
    """Elements to a radius."""
    if part.sharp:
        return (1, 3)
    if element.startswith(LINEAR):
        return (1, 2, 4, 8) if part.turned or part.exact else (1, 2, 4, 8, 16)
    return (0.7, 1, 1.5) if part.exact else (0.7, 1, 1.5, 2, 3, 4)


def converged_life(part: Part, folder: Path, per_radius: float = 20) -> float:
    if part.sharp:
        return float("nan")
    if part.exact:
        return (part.exact / decks.COEFFICIENT) ** -decks.SLOPE / 2
    per_radius = min(per_radius, 12) if part.turned else per_radius
    mesh = meshed(part, "tet10" if part.drilled else "hex20", per_radius, folder, thin=not part.drilled)
    return _life(feafat.run(decks.imported(part, mesh, folder)).summary)


def _life(summary: dict) -> float:
    return summary["hypotheses"]["max_normal"]["life"]
