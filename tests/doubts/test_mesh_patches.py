"""The second solution about a suspected hot spot, against closed forms."""

import re

import numpy as np
import pytest

import feafat
from feafat.doubts.mesh.patch.cut import Patch
from feafat.doubts.mesh.patch.rounding import mapping, shapes
from feafat.doubts.mesh.patterns import extremes
from feafat.mesh.cells import KINDS
from feafat.mesh.interpolation import own_nodes
from feafat.mesh.mesh import CellBlock, Mesh
from feafat.mesh.surface import outer_faces
from feafat.response import Histories, StressResponse, Timeline
from tests.doubts.plates import PEAK, plate
from tests.pipeline.decks import COEFFICIENT, EXPONENT, STEEL
from tests.solvers.calculix import needs_ccx

LUCKY, UNLUCKY = (50, 4), (50, 3)  # the estimate suspects both


def told(deck):
    """The texts of the doubts about the mesh."""
    return [doubt["text"] for doubt in feafat.run(deck).summary["doubts"] if doubt["kind"] == "mesh"]


def shortfall(deck):
    life = feafat.run(deck).summary["hypotheses"]["max_normal"]["life"]
    return PEAK / (COEFFICIENT * (2 * life) ** EXPONENT) - 1


def stated(text):
    return int(re.search(r"raises its stress by about (\d+)%", text)[1]) / 100


def in_metres(deck):
    def box(entry):
        return entry | {"on": {"box": (np.array(entry["on"]["box"]) / 1e3).tolist()}}

    (load,) = deck["load"]
    return deck | {
        "units": "m-N-Pa",
        "mesh": deck["mesh"] | {"points": deck["mesh"]["points"] / 1e3},
        "material": STEEL | {"young": 198e9, "sn": STEEL["sn"] | {"coefficient": COEFFICIENT * 1e6}},
        "support": [box(one) for one in deck["support"]],
        "load": [box(load) | {"pressure": load["pressure"] * 1e6}],
    }


def in_events(deck):
    del deck["load"][0]["history"]
    values = {"high": [1.0, -0.5], "low": [0.2, 0.4]}
    return deck | {"event": [{"name": key, "history": {"F": {"values": own}}} for key, own in values.items()]}


def integrated(deck):
    deck["load"][0]["history"] = {"values": np.sin(np.linspace(0, 2 * np.pi, 21)), "rate": 1e3}
    analysis = {"type": "dyna", "method": "direct", "rayleigh": [0.0, 1e-7], "modes": 2}
    return deck | {"analysis": analysis, "material": STEEL | {"density": 7.8e-9}}


def random(deck):
    del deck["load"][0]["history"]
    event = {"name": "road", "duration": 60.0, "psd": {"F": {"points": [[10.0, 0.01], [40.0, 0.01]]}}}
    return deck | {
        "event": [event],
        "analysis": {"type": "stochast", "damping_ratio": 0.02},
        "material": STEEL | {"density": 7.8e-9},
    }


@pytest.mark.parametrize("posed", [dict, in_metres, in_events, integrated, random])
def test_a_mesh_that_is_right_by_chance_is_cleared_and_its_twin_is_measured(posed):
    assert abs(shortfall(plate(*LUCKY))) < 0.01
    assert not told(posed(plate(*LUCKY)))
    (text,) = told(posed(plate(*UNLUCKY)))
    assert stated(text) == pytest.approx(shortfall(plate(*UNLUCKY)), abs=0.025)


def test_an_error_that_the_estimate_just_overlooks_is_found():
    error = shortfall(plate(45, 3))
    assert (1 + error) ** (-1 / EXPONENT) > 2
    assert stated(*told(plate(45, 3))) == pytest.approx(error, abs=0.025)


def test_a_hypothesis_of_shear_is_judged_by_the_shear():
    """The coarse mesh leaves a pull across the free surface, which lowers the shear and not the largest stress."""
    deck = plate(*LUCKY, fatigue={"hypotheses": ["ia_mises"]})
    life = feafat.run(deck).summary["hypotheses"]["ia_mises"]["life"]
    exact = (0.79**0.5 * PEAK / COEFFICIENT) ** (
        1 / EXPONENT
    ) / 2  # the principal stresses are 1, 0.3 and 0 of the peak
    assert life > 1.5 * exact and told(deck)


def test_a_doubt_stays_where_the_patch_cannot_give_the_stress_back():
    """The patch takes the bore for free, but a pressure acts there."""
    deck = plate(*LUCKY)
    bore = {"face": [0.7071, 0.7071, 0.4]}
    deck["load"][0] |= {"on": bore, "pressure": 100.0}
    (text,) = told(deck)
    assert "may be off by" in text


def test_the_extremes_are_those_of_loads_that_cancel():
    basis = np.zeros((2, 6, 2))
    basis[:, 0] = [[10.0, -9.0], [1.0, 1.0]]
    loading = Histories(np.array([[0.0, 3.0, 1.0], [0.0, 3.0, 1.0]]), Timeline(3))
    for response in (StressResponse(basis, loading), StressResponse(basis @ loading.values, Timeline(3))):
        for view in extremes(response, np.arange(2)):
            assert np.abs(view[:, 0, 0]) == pytest.approx([3, 6])


@pytest.mark.parametrize(("kind", "count", "within"), [("hexahedron20", 2, 1e-4), ("hexahedron", 8, 2e-4)])
def test_parabolas_and_facets_become_the_cylinder(kind, count, within):
    """As they are meshed, they miss it by 7e-4 and 5e-3."""
    own = own_nodes(kind)
    places = np.concatenate([own + [0, turn, 0] for turn in range(count)])
    places, cells = np.unique(places, axis=0, return_inverse=True)
    radius, angle = 1 + places[:, 0], places[:, 1] * np.pi / 2 / count
    points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), places[:, 2]])
    block = CellBlock(kind, cells.reshape(count, KINDS[kind].nodes), np.arange(count))
    mesh = Mesh(points, np.arange(len(points)), (block,))
    faces = outer_faces(mesh)[0].corners
    bore = np.where(np.all(radius[faces] == 1, axis=1), 0, -1)
    (shape,) = shapes(Patch(mesh, len(points), faces, bore, bore), smooth=True)
    surface = mapping(8, np.array([[0, v, 0.3] for v in np.linspace(0, 1, 9)]))[:, 0] @ shape
    assert np.hypot(surface[..., 0], surface[..., 1]) == pytest.approx(1, abs=within)


@needs_ccx
def test_calculix_bricks_are_cleared_or_kept_as_they_deserve(tmp_path):
    pytest.importorskip("gmsh")
    from benchmarks.resolution import PARTS, UNSOUND, converged_life, trials

    part = next(part for part in PARTS if part.name == "small fillet")
    life = converged_life(part, tmp_path, per_radius=8)
    wrong, right = trials(part, life, ["hex20"], tmp_path, (0.7, 1.5))
    assert wrong.ratio > UNSOUND and wrong.kinds == {"mesh"}
    assert right.sound and not right.kinds


@needs_ccx
def test_an_error_of_linear_bricks_that_the_estimate_overlooks_is_found(tmp_path):
    pytest.importorskip("gmsh")
    from benchmarks.resolution import PARTS, converged_life, trials

    part = next(part for part in PARTS if part.name == "hole, bent")
    (trial,) = trials(part, converged_life(part, tmp_path, per_radius=6), ["hex8"], tmp_path, [4])
    assert not trial.sound and trial.kinds == {"mesh"}
