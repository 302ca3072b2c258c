"""Choices that lengthen a life: a fatigue limit under mixed cycles, a brittle hypothesis, damping in per cent."""

import re

import pytest

import feafat
from tests.doubts.jobs import CURVE, imported, told
from tests.pipeline.decks import STEEL, bar

SLOPE, LIMIT = -1 / CURVE["exponent"], CURVE["coefficient"] * 2e6 ** CURVE["exponent"]
LIMITED = {"sn": CURVE | {"knee": 1e6, "rule": "original"}}


def said(folder, shares, name="max_normal", **material):
    """Of cycles whose amplitudes are these shares of the limit."""
    deck = imported(folder, history=[sign * LIMIT * share for share in shares for sign in (1, -1)])
    return told(feafat.run(deck | {"material": LIMITED | material, "fatigue": {"hypotheses": name}}).summary)


@pytest.mark.parametrize("name", ["max_normal", "dang_van", "ellipse", "wang_brown"])
def test_many_cycles_under_a_limit_that_one_passes(tmp_path, name):
    factor = 1 + 500 * 0.9 ** (2 * SLOPE - 1) / 1.2**SLOPE
    found = re.search(r"Haibach's rule the damage is (\d+) times", said(tmp_path, [1.2] + 500 * [0.9], name))
    assert float(found[1]) == pytest.approx(factor, abs=0.5)


@pytest.mark.parametrize("shares", [[1.2], [1.2, 0.9, 0.5], [0.9] * 500, [1.01]])
def test_a_limit_that_decides_little(tmp_path, shares):
    assert not said(tmp_path, shares)


def test_an_infinite_life_by_a_hair(tmp_path):
    assert "98.0% of the fatigue limit" in said(tmp_path, [0.98])


def test_an_infinite_life_in_aluminium(tmp_path):
    assert "aluminium has no true one" in said(tmp_path, [0.6], group="aluminium")


@pytest.mark.parametrize(
    ("component", "group", "names", "doubted"),
    [
        ("sxy", "steel", ["max_normal"], True),
        ("sxy", "steel", ["max_normal", "dang_van"], False),
        ("sxy", "grey_iron", ["max_normal"], False),
        ("sxy", None, ["max_normal"], False),
        ("sxx", "steel", ["max_normal"], False),
    ],
)
def test_the_largest_normal_stress_in_torsion(component, group, names, doubted):
    deck = {
        "units": "mm-N-MPa",
        "point": {"values": {component: [150, -150]}},
        "material": {"sn": CURVE, "group": group},
        "fatigue": {"hypotheses": names},
    }
    assert ("cracks by shear" in told(feafat.run(deck).summary, "hypothesis")) == doubted


@pytest.mark.parametrize(("ratio", "doubted"), [(0.5, True), (0.05, False)])
def test_damping_in_per_cent(ratio, doubted):
    deck = bar(material=STEEL | {"density": 7.85e-9}, analysis={"type": "dyna", "damping_ratio": ratio})
    deck["load"][0]["history"]["rate"] = 100.0
    assert ("write 0.005" in told(feafat.run(deck).summary, "units")) == doubted
