"""Long random loads whose worst plane is a narrow peak, which random trials seldom hit.

Each case names a plane or c on that peak. The damage there, by the brute force's own count, is a floor for the maximum.
"""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, lfilter

from tests.fatigue.brute_force import Law, equivalent
from tests.fatigue.search.roads import hard_road, road
from tests.fatigue.search.textbook import Load, brute_force, law_of, ratio, textbook_load
from tests.fatigue.search.variations import varied_load


def share(name, load, law, point):
    """The search's damage over that at the point."""
    histories = equivalent(name.partition(" ")[0], load.stress)
    known = load.damages(law, histories(np.array([point])))[0]
    assert known > 0
    return ratio(name, load, law, (known, 0.0))


def share_at_a_limit(name, seed, node, scale, point):
    job = hard_road(seed)
    load = replace(job.load(node), basis=scale * job.basis[node])
    return share(name, load, replace(job.law, knee=1e6, limit=True), point)


def test_one_more_cycle_of_a_repeated_event_passes_the_limit_on_a_sliver():
    job = road(185)
    assert (
        share("ia_mises", job.load(191), job.law, [-0.09307, 0.658182, 0.354521, -0.223492, 0.618467]) > 0.99
    )


@pytest.mark.parametrize(
    "case",
    [
        (
            "findley max-damage",
            10024,
            1,
            0.3913,
            [-0.281086, 0.760966, 0.58474, -0.912749, -0.023769, -0.407829],
        ),
        (
            "findley max-damage",
            10348,
            0,
            0.5008,
            [-0.781819, 0.606432, 0.144913, 0.014987, 0.250628, -0.967968],
        ),
        ("ia3", 10289, 0, 1.8111, [0.298484, -0.509826, -0.806837]),
    ],
)
def test_a_few_cycles_at_the_brink_of_the_limit(case):
    assert share_at_a_limit(*case) > 0.99


def test_a_small_repeated_event_peaks_between_its_own_swings():
    point = [-0.428544, -0.289268, 0.855964, -0.421061, -0.774264, -0.472465]
    assert share_at_a_limit("findley max-damage", 10222, 2, 0.2818, point) > 0.99


@pytest.mark.parametrize(
    ("node", "law", "normal"),
    [
        (195, Law(), [-0.944663, -0.270259, 0.185933]),
        (928, Law(), [0.392573, 0.419082, 0.818692]),
        (326, Law(knee=1e6, ultimate=900.0), [0.973228, -0.203737, -0.106391]),
    ],
)
def test_hmh_on_three_unrelated_channels(node, law, normal):
    rng = np.random.default_rng(3)
    q = lfilter(*butter(2, 0.2), rng.normal(size=(3, 20_000)))
    basis = rng.normal(size=(node + 1, 6, 3))[node] * 40 / np.sqrt(3)
    assert share("hmh", Load("", basis, q / q.std()), law, normal) > 0.95


@pytest.mark.parametrize(
    ("seed", "node", "normal"),
    [
        pytest.param(2001, 5, [0.002236, 0.922937, -0.384945], id="where two slivers cross"),
        pytest.param(2013, 2, [-0.92811, -0.372306, 6.7e-05], id="the jumps of a small repeated event"),
        pytest.param(2026, 3, [0.449381, -0.886205, 0.112682], id="a sign that single precision gets wrong"),
        pytest.param(2047, 0, [0.526127, -0.439207, -0.728208], id="four events"),
        pytest.param(2047, 5, [0.903898, -0.108392, 0.413786], id="a peak of a thousandth of a radian"),
    ],
)
def test_hmh_on_a_road(seed, node, normal):
    job = hard_road(seed)
    assert share("hmh", job.load(node), job.law, normal) > 0.95


@pytest.mark.parametrize(
    ("loads", "seed"),
    [
        pytest.param(textbook_load, 600_020, id="a repeated event just below the limit"),
        pytest.param(varied_load, 700_030, id="the jump of a small sample"),
    ],
)
def test_hmh_is_not_led_astray(loads, seed):
    load, law = loads(seed), law_of(seed)
    assert ratio("hmh", load, law, brute_force("hmh", load, law)) > 0.95
