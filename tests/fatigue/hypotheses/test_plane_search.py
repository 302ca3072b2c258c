"""The search for a critical plane, against a brute force that shares no code with it."""

from dataclasses import replace

import numpy as np
import pytest

from feafat.fatigue.hypotheses.critical_plane.criterion import uniaxial_amplitude
from feafat.fatigue.hypotheses.critical_plane.plan import general_plan
from feafat.fatigue.hypotheses.critical_plane.search import BATCHES, FRAMES, TRIALS
from feafat.response import Event
from tests.fatigue.brute_force import Law
from tests.fatigue.hypotheses.plane_brute_force import NAMES
from tests.fatigue.hypotheses.plane_cases import Case, over_the_limit, random_case, textbook_case
from tests.fatigue.loads import node, random_load

FINDLEY, FATEMI_SOCIE, SMITH_WATSON_TOPPER = NAMES


def reaches_brute_force(name, case, degrees=8.0):
    """The reported plane must give the reported damage too, unless it lies so near a limit that rounding decides."""
    (damage, frame), plain = case.searched(name), case.plain(name)
    if not (case.law.limit and name == FATEMI_SOCIE):
        assert damage == pytest.approx(plain.damages(frame[None])[0], rel=2e-3, abs=1e-40), case.label
    return damage >= 0.99 * plain.most_damage(degrees)[1] - 1e-40


@pytest.mark.parametrize("name", NAMES)
def test_textbook_loads_on_every_curve(name):
    cases = map(textbook_case, range(30 * NAMES.index(name), 30 * NAMES.index(name) + 30))
    assert [case.label for case in cases if not reaches_brute_force(name, case)] == []


@pytest.mark.parametrize("name", NAMES)
def test_random_loads_on_every_curve(name):
    cases = [random_case(seed, 40) for seed in range(12)] + [random_case(seed, 200) for seed in range(3)]
    assert [case.label for case in cases if not reaches_brute_force(name, case)] == []


@pytest.mark.parametrize(("seed", "samples"), [(130, 40), (152, 40), (257, 40), (84, 150)])
def test_the_worst_plane_lies_in_a_sliver_between_jumps(seed, samples):
    """Steps that do not aim at the jumps reach 0% to 98.9% of these."""
    assert reaches_brute_force(FINDLEY, random_case(seed, samples), 5.0)


@pytest.mark.parametrize(("seed", "samples"), [(2011, 40), (1030, 150), (5346, 150), (5358, 150)])
def test_the_worst_plane_lies_beyond_a_jump_far_from_the_nearest_summit(seed, samples):
    """Keeping only the trials of most damage reaches 77% to 98.5% of these."""
    case = random_case(seed, samples)
    assert reaches_brute_force(FINDLEY, replace(case, law=replace(case.law, limit=False)), 5.0)


def test_the_worst_plane_lies_where_a_jump_meets_the_limit():
    """Two cycles just pass the limit there. Trials that take Fatemi–Socie's parameter for the amplitude reach 98.1%."""
    assert reaches_brute_force(FATEMI_SOCIE, random_case(100_184, 150), 5.0)


def test_a_trial_on_the_flank_of_a_ridge_is_not_lost_to_the_hill_beside_it():
    """Keeping only the frames at which trials settle reaches 92%."""
    assert reaches_brute_force(FATEMI_SOCIE, random_case(301_287, 113), 5.0)


def test_the_worst_plane_is_that_on_which_a_burst_beside_a_sine_has_no_shear():
    """The sine's cycles then nest, and all span the burst's peak. Without looking there, the search reaches 92%."""
    assert reaches_brute_force(FATEMI_SOCIE, random_case(500_013, 4112), 5.0)


def test_a_node_that_is_compressed_but_for_a_few_samples():
    """Only planes near that of the slight tension are damaged at all."""
    assert reaches_brute_force(SMITH_WATSON_TOPPER, random_case(700_116, 337), 5.0)


@pytest.mark.parametrize(("name", "seed"), [(FINDLEY, 5744), (SMITH_WATSON_TOPPER, 200_073)])
def test_many_like_cycles_pair_up_anew_together(name, seed):
    """A sketch of the largest reaches 91% to 97%. Starting the period elsewhere turns the grid, and nothing else."""
    case = random_case(seed, 800)
    case = replace(case, law=replace(case.law, limit=False))
    damages = [
        replace(case, q=np.roll(case.q, start, axis=1)).searched(name)[0] for start in range(0, 800, 100)
    ]
    assert min(damages) >= 0.99 * case.plain(name).most_damage(5.0)[1]


@pytest.mark.parametrize("name", NAMES)
def test_the_slopes_that_aim_the_trials_are_those_of_the_amplitude(name):
    criterion = random_case(0, 10).method(name)._criterion
    for amplitude, peak in ((80.0, 250.0), (200.0, 30.0), (2.0, 300.0)):
        value, *slopes = uniaxial_amplitude(criterion, amplitude, peak)
        nudged = [uniaxial_amplitude(criterion, amplitude + a, peak + p)[0] for a, p in 1e-6 * np.eye(2)]
        assert slopes == pytest.approx(np.log(np.divide(nudged, value)) / 1e-6, rel=1e-4, abs=1e-9)


def test_effort_falls_without_a_step_as_a_history_grows():
    plans = [general_plan(True, round(samples), False, True) for samples in np.geomspace(200, 40_000, 57)]
    trials = np.array([plan.effort.stages[:, [FRAMES, BATCHES, TRIALS]].prod(axis=1).sum() for plan in plans])
    assert trials[0] > 3 * trials[-1]
    assert trials[1:] / trials[:-1] == pytest.approx(0.9, abs=0.12)


@pytest.mark.parametrize("name", NAMES)
def test_a_plane_that_barely_passes_the_limit_is_found(name):
    for case in [*(random_case(seed, 40) for seed in (8, 12, 21, 28)), *map(textbook_case, (3, 9, 23))]:
        case = over_the_limit(case, name, 1e-4)
        assert case.searched(name)[0] * case.law.knee >= 0.5, case.label  # half a cycle at the limit


def test_a_vibration_that_barely_passes_the_limit_outweighs_a_strike_on_another_plane():
    """Each counts as its own amplitude, on its own axis. The limit is that of a million cycles."""
    law, q = Law(knee=1e6, limit=True), np.zeros((2, 40))
    limit = law.coefficient * 2e6**law.exponent
    q[0, 1:3], q[1, 20:] = (1.0, -1.0), np.resize([0.0, 1.0, 0.0, -1.0], 20)
    basis = node({"xx": 1.3 * limit}, {"zz": 1.0001 * limit})[0]
    case = Case("", basis, q, law, (Event("strike", 0, 20), Event("vibration", 20, 40, 1000)))
    for name in NAMES:
        assert case.searched(name)[0] >= 0.99 * 5000 / 1e6


def rough_road(law, events=()):
    """24,000 samples, which are thinned, of which only two stretches do damage; and those alone."""
    q, basis = random_load(3, 24_000, 1)
    rough = np.zeros(24_000, bool)
    rough[3000:3100] = rough[15_000:15_100] = True
    q = q * np.where(rough, 2.5, 0.02)
    kept = np.convolve(rough, np.ones(5), "same") > 0
    parts = tuple(replace(e, start=e.start * 104 // 12_000, stop=e.stop * 104 // 12_000) for e in events)
    return Case("long", basis[0], q, law, events), Case("short", basis[0], q[:, kept], law, parts)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("law", "events"),
    [
        (Law(knee=1e6, limit=True), ()),
        (Law(knee=1e6), (Event("a", 0, 12_000), Event("b", 12_000, 24_000, 50))),
    ],
)
def test_a_thinned_history_loses_nothing(name, law, events):
    long, short = rough_road(law, events)
    damage, frame = long.searched(name)
    assert damage >= 0.99 * short.plain(name).most_damage(8.0)[1] > 0
    if name != FATEMI_SOCIE:
        assert damage == pytest.approx(long.plain(name).damages(frame[None])[0], rel=1e-9)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("strike", [150.0, 900.0], ids=["the vibration governs", "the strike governs"])
def test_a_rare_strike_across_a_long_vibration(name, strike):
    q = np.zeros((2, 24_000))
    q[0], q[1, 7000:7002] = np.resize([0.0, 1.0, 0.0, -1.0], 24_000), (1.0, -1.0)
    basis = node({"xx": 120}, {"yz": strike})[0]
    apart = [Case("", basis[:, [c]], q[[c]], Law()).searched(name)[0] for c in range(2)]
    assert Case("", basis, q, Law()).searched(name)[0] >= 0.99 * max(apart)


def test_a_thinned_node_depends_on_itself_alone():
    case = rough_road(Law())[0]
    method, basis = case.method(FINDLEY), np.array([case.basis[::-1], 0 * case.basis, case.basis])
    together = method.assess(basis)["damage"]
    assert together[1] == 0
    assert together[2] == method.assess(basis[2:])["damage"][0]
    assert method.trace(basis[2]).damages.sum() == pytest.approx(together[2], rel=1e-9)
