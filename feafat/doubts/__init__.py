"""The checks that judge a job and its answers. A new one is a function in this package, and a line here.

What goes wrong while a file is read or a model solved is told there, as a `Doubt` of its kind.
"""

from collections.abc import Callable, Iterable

from feafat.deck.deck import Deck
from feafat.doubt import Doubt
from feafat.doubts import (
    criteria,
    estimates,
    faces,
    fatigue_limit,
    hypotheses,
    idle_keys,
    inertia,
    material,
    mean_stress,
    mesh,
    net_section,
    overload,
    strain_life,
    twin_cases,
    units,
)
from feafat.doubts.evidence import Evidence, after_support
from feafat.mesh.mesh import Mesh

BEFORE_SOLVING: tuple[Callable[[Deck, Mesh | None], Iterable[Doubt]], ...] = (
    units.implausible_sizes,
    units.gravity_in_other_units,
    units.damping_in_per_cent,
    material.implausible_constants,
    material.survival_as_failure,
    criteria.asked_with_weak_torsion,
    estimates.estimated_constants,
    faces.far_points,
    faces.over_fillets,
    idle_keys.of_analysis,
    idle_keys.of_model,
    idle_keys.of_loads,
    idle_keys.of_fatigue,
)

AFTER_ANSWERING: tuple[Callable[[Evidence], Iterable[Doubt]], ...] = (
    hypotheses.false_cycles,
    criteria.answered_with_weak_torsion,
    after_support(hypotheses.under_prediction),
    fatigue_limit.trusted_too_far,
    overload.low_cycles,
    overload.violent_vibration,
    inertia.of_solved,
    inertia.of_imported,
    inertia.spinning_modes,
    after_support(mean_stress.ignored_mean),
    after_support(mean_stress.unseen_mean),
    after_support(mean_stress.penalised_compression),
    idle_keys.torsion_curve,
    twin_cases.same_stress,
    units.faint_load,
    overload.static_strength,
    net_section.yielding_section,
    strain_life.overload,
    strain_life.disagreeing_curves,
    strain_life.given_strain,
    strain_life.uniaxial_parameter,
    strain_life.ignored_mean,
    strain_life.unordered_blocks,
    mesh.unresolved,
)
