"""`[strength]` carried out. The statistics work in mm and MPa; the results are in the deck's units."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from feafat.arrays import Fields, FloatArray
from feafat.deck.deck import Deck
from feafat.deck.strength import Strength
from feafat.errors import InputError, suggestion, within
from feafat.fatigue.safety import CRITERIA
from feafat.mesh.mesh import Mesh
from feafat.pipeline.free_surface import AREA_FROM_MESH, FreeSurface, check_selections, free_surface
from feafat.pipeline.patches import patches
from feafat.sources.source import Source
from feafat.strength.measurements import Roughness, Specimen
from feafat.strength.part import PartStrength, part_strength, risk_density, surface_strength
from feafat.strength.weakest_link import NEGLIGIBLE, Region


@dataclass(frozen=True, eq=False)
class StrengthResult:
    summary: dict[str, Any]
    fields: Fields
    warnings: tuple[str, ...]
    curve_factor: float | None  # multiplies the S-N curves' amplitudes; none unless the deck asks


@dataclass(frozen=True, eq=False)
class _Job:
    deck: Deck
    section: Strength
    specimen: Specimen
    roughness: tuple[Roughness | None, ...]  # as in the deck, then None: the index -1 is a polished face
    thickness: float | None  # mm


@dataclass(frozen=True, eq=False)
class _Outcome:
    part: PartStrength
    peak: float | None  # MPa
    summary: dict[str, Any] = field(default_factory=dict)
    fields: Fields = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def prepare(deck: Deck, mesh: Mesh | None = None) -> None:
    """Every check that needs no stress, the fits included. With the mesh, its sets are checked too."""
    job = _job(deck)
    with within("strength"):
        if mesh is not None and mesh.blocks:
            check_selections(job.section, mesh)
        elif mesh is not None or job.section.area is not None:
            _on_area(job, None)


def assess(deck: Deck, source: Source | None, amplitude: FloatArray | None) -> StrengthResult:
    """`amplitude` is the equivalent amplitude of each row of the source."""
    job = _job(deck)
    with within("strength"):
        if source is not None and amplitude is not None and source.mesh is not None and source.mesh.blocks:
            return _result(job, _on_model(job, source, source.mesh, amplitude / deck.megapascal))
        return _result(job, _on_area(job, amplitude))


def _job(deck: Deck) -> _Job:
    section, mm = deck.strength, deck.millimetre
    if section is None:
        raise InputError("the deck has no [strength]")
    with within("strength"):
        _check(deck, section)
    units = {"area": mm**2, "thickness": mm, "limit": deck.megapascal, "deviation": deck.megapascal}
    given = section.specimen.model_dump(exclude_none=True)
    settings = section.model_dump(include={"threshold", "beta", "crack_density"}, exclude_none=True)
    with within("strength.specimen"):
        specimen = Specimen(**{key: value / units.get(key, 1) for key, value in given.items()}, **settings)
    finishes = []
    for number, roughness in enumerate(section.roughness, 1):
        given = roughness.model_dump(exclude={"on"}, exclude_none=True)
        with within(f"strength.roughness[{number}]" if len(section.roughness) > 1 else "strength.roughness"):
            finishes.append(None if given == {"rz": 0} else Roughness(**given))
    return _Job(deck, section, specimen, (*finishes, None), section.thickness and section.thickness / mm)


def _check(deck: Deck, section: Strength) -> None:
    if section.criterion not in (known := ("mises", *CRITERIA)):
        raise InputError(f"unknown criterion '{section.criterion}'. {suggestion(section.criterion, known)}")
    if deck.analysis.type == "stochast" and deck.cases:
        raise InputError("a fatigue limit needs stress histories: a Gaussian load has no largest amplitude")
    if sum(roughness.on is None for roughness in section.roughness) > 1:
        raise InputError("with several roughnesses, all but one need `on`")
    if section.area is None and not deck.cases:
        raise InputError("there is no area: without a mesh, give the part's stressed surface as `area`")
    if section.area is not None and deck.load:
        raise InputError(AREA_FROM_MESH)
    if section.area is not None and (
        section.symmetry or section.exclude or any(r.on for r in section.roughness)
    ):
        raise InputError("`symmetry`, `exclude` and `on` need a mesh; `area` is that of the whole part")
    if section.amplitude and (deck.cases or deck.point or any(event.point for event in deck.event)):
        raise InputError("`amplitude` is for a deck without stresses; here they give it")
    if section.lower_curve and deck.fatigue is None:
        raise InputError("`lower_curve` changes the S-N curve of [fatigue], and the deck has none")
    if section.lower_curve and len(deck.material) > 1:
        raise InputError("`lower_curve` needs a deck with one material, since the specimens stand for one")


def _on_area(job: _Job, amplitude: FloatArray | None) -> _Outcome:
    section = job.section
    if section.area is None:
        raise InputError("there is no area: the stresses come without solid elements, so give `area`")
    area = section.area / job.deck.millimetre**2
    part = part_strength(
        job.specimen, area, job.roughness[0], thickness=job.thickness, strength_ratio=section.strength_ratio
    )
    peak = section.amplitude if amplitude is None else _peak(amplitude)
    return _Outcome(part, peak and peak / job.deck.megapascal)


def _on_model(job: _Job, source: Source, mesh: Mesh, amplitude: FloatArray) -> _Outcome:
    surface = free_surface(job.section, job.deck.load, source, mesh)
    rows = source.material == surface.material
    nodal = np.zeros(len(mesh.points))
    nodal[source.node[rows]] = amplitude[rows]
    on_surface = np.unique(np.concatenate([block.nodes.ravel() for block in surface.faces]))
    peak = _peak(nodal[on_surface])
    stress, points = np.maximum(nodal / peak, NEGLIGIBLE), mesh.points / job.deck.millimetre
    finishes = {
        number: job.specimen.sizes(job.roughness[number])
        for number in np.unique(np.concatenate(surface.finish))
    }
    regions, nodes = [], []
    for number, sizes in finishes.items():
        faces = [block.nodes[of == number] for block, of in zip(surface.faces, surface.finish, strict=True)]
        area, level = patches(points, faces, stress, sizes.spread)
        regions.append(Region(sizes, surface.symmetry * area, level))
        nodes.append(np.unique(np.concatenate([block.ravel() for block in faces])))
    part = surface_strength(job.specimen, regions, job.thickness, job.section.strength_ratio)
    risk = np.zeros(len(mesh.points))
    for region, own in zip(regions, nodes, strict=True):
        risk[own] = np.maximum(risk[own], risk_density(part, region.sizes, stress[own]))
    worst = int(risk.argmax())
    summary = {"symmetry": surface.symmetry, "node_id": int(mesh.node_ids[worst])}
    fields = {
        "risk_density": risk / job.deck.millimetre**2,
        "strength_amplitude": np.where(np.isin(np.arange(len(nodal)), on_surface), nodal, 0)
        * job.deck.megapascal,
    }
    return _Outcome(
        part, peak, summary, fields, (*surface.warnings, *_at_boundary(source, surface, risk, mesh))
    )


def _at_boundary(source: Source, surface: FreeSurface, risk: FloatArray, mesh: Mesh) -> list[str]:
    """A warning if the risk within a face of a support or a load stands well above the risk anywhere else."""
    near = np.zeros(len(risk), bool)
    for mask in (mask for mask in (source.clamped, source.loaded) if mask is not None):
        for block in surface.faces:
            near[block.nodes[mask[block.nodes].any(axis=1)]] = True
    if risk.max() <= 2 * risk[~near].max(initial=0):
        return []
    return [
        f"the risk is greatest at node {mesh.node_ids[risk.argmax()]}, beside a support or a load, where "
        "the stress may rise without end as the mesh is refined; if so, put a box round the place in `exclude`"
    ]


def _peak(amplitude: FloatArray) -> float:
    if not np.isfinite(amplitude).all():
        raise InputError("the equivalent amplitude is not finite everywhere on the surface")
    if amplitude.max() <= 0:
        raise InputError("the stress has no amplitude anywhere on the surface; check that the load varies")
    return float(amplitude.max())


def _result(job: _Job, outcome: _Outcome) -> StrengthResult:
    part, peak, section = outcome.part, outcome.peak, job.section
    mpa, mm2 = job.deck.megapascal, job.deck.millimetre**2
    allowable = part.amplitude(section.survival) if section.survival else part.fatigue_limit
    factor = allowable / job.specimen.fatigue_limit
    warnings = [*outcome.warnings, *part.warnings]
    if section.lower_curve and factor > 1 + 1e-6:
        warnings.append(
            f"the part is {factor:.3f} times as strong as the specimens, but the S-N curve is never raised"
        )
    curve_factor = min(factor, 1.0) if section.lower_curve else None
    summary = {
        "fatigue_limit": part.fatigue_limit * mpa,
        "deviation": part.deviation * mpa,
        "scatter": part.scatter,
        "specimen_limit": job.specimen.fatigue_limit * mpa,
        "size_factor": part.size_factor,
        "surface_factor": part.surface_factor,
        "stock_factor": part.stock_factor,
        "surface_area": part.area * mm2,
        "effective_area": part.effective_area(peak or part.fatigue_limit) * mm2,
        "limit_effective_area": part.effective_area(part.fatigue_limit) * mm2,
        "criterion": section.criterion if peak and not section.amplitude else None,
        "peak_amplitude": peak and peak * mpa,
        "failure_probability": peak and part.failure_probability(peak),
        "survival": section.survival,
        "allowable_amplitude": allowable * mpa,
        "load_factor": peak and allowable / peak,
        "curve_factor": curve_factor,
        "cracks": asdict(job.specimen.cracks),
        **outcome.summary,
    }
    return StrengthResult(
        {key: value for key, value in summary.items() if value is not None},
        outcome.fields,
        tuple(f"strength: {text}" for text in warnings),
        curve_factor,
    )
