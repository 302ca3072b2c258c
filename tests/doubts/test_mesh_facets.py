"""Patches on flat facets and at spots that do not govern, against cylinders and fine meshes in CalculiX."""

from functools import cache

import numpy as np
import pytest

import feafat
from feafat.doubts.mesh.patch.cut import Patch
from feafat.doubts.mesh.patch.rounding import mapping, shapes
from feafat.mesh.interpolation import own_nodes
from feafat.mesh.mesh import CellBlock, Mesh
from feafat.mesh.surface import outer_faces
from tests.doubts.test_mesh_patches import stated, told
from tests.solvers.calculix import needs_ccx
from tests.solvers.meshes import block


def rounded_ring(wall):
    """A quarter of a ring of linear tetrahedra, whose bore of radius 1 has irregular facets of about 22°."""
    places, cells = block((1, 4, 2), (wall, np.pi / 2, 1.0), order=1)
    depth, angle, z = places.T
    angle = angle + 0.1 * np.sin(4 * z + 1) * np.sin(2 * angle)
    points = np.column_stack([(1 + depth) * np.cos(angle), (1 + depth) * np.sin(angle), z])
    mesh = Mesh(points, np.arange(len(points)), (CellBlock("tetra", cells, np.arange(len(cells))),))
    faces = outer_faces(mesh)[0].corners
    surface = np.select(
        [(depth[faces[:, :3]] == 0).all(axis=1), (z[faces[:, :3]] == 0).all(axis=1)], [0, 1], -1
    )
    (shape,) = shapes(Patch(mesh, len(points), faces, surface, surface), smooth=True)
    ends = cells[:, [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]]
    return shape, places[ends].max(axis=2) == 0


def test_irregular_facets_become_the_cylinder_and_the_plane_beside_it_stays_flat():
    shape, on = rounded_ring(1.0)
    middles = shape[:, 4:10]
    missed = np.abs(np.hypot(*middles[on[..., 0], :2].T) - 1)  # the facets themselves miss by 0.02
    assert missed.max() < 2e-3 and np.median(missed) < 2e-5
    assert middles[on[..., 2], 2] == pytest.approx(0, abs=1e-12)


def test_rounding_turns_no_thin_element_inside_out():
    shape, _ = rounded_ring(0.06)
    assert np.linalg.det(mapping(4, own_nodes("tetra10"))[:, 1:] @ shape[:, None]).min() > 0


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    """From a part's name to the part, and its life on a fine mesh."""
    pytest.importorskip("gmsh")
    from benchmarks.resolution import PARTS, converged_life

    @cache
    def find(name):
        part = next(part for part in PARTS if part.name == name)
        return part, converged_life(part, tmp_path_factory.mktemp("fine"), per_radius=5)

    return find


@needs_ccx
@pytest.mark.parametrize(
    ("name", "element", "size"),
    [
        pytest.param("small fillet", "tet4", 4, id="linear tetrahedra"),
        pytest.param("two holes", "tet10 with flat faces", 3, id="a rival of steep facets"),
        pytest.param("two holes", "hex20", 2, id="a rival beside a plane of symmetry that carries little"),
    ],
)
def test_a_sound_life_is_cleared(name, element, size, known, tmp_path):
    from benchmarks.resolution import trials

    found = list(trials(*known(name), [element], tmp_path, [size]))
    assert found and all(one.sound and not one.kinds for one in found)


@needs_ccx
def test_a_coarse_rival_that_truly_governs_keeps_its_doubt(known, tmp_path):
    from benchmarks.resolution import UNSOUND, trials

    (trial,) = trials(*known("notch and pinhole"), ["hex20"], tmp_path, [2])
    assert trial.ratio > UNSOUND and trial.kinds == {"mesh"}


@needs_ccx
def test_a_plane_of_symmetry_holds_both_sides_of_a_hole(known, tmp_path):
    """Were they free to tilt, the ring would open, and the patch would state twice the rise."""
    from benchmarks.resolution import decks, meshed

    part, life = known("large hole")
    deck = decks.solved(part, meshed(part, "tet10 with flat faces", 1.5, tmp_path))
    ratio = feafat.run(deck).summary["hypotheses"]["max_normal"]["life"] / life
    assert stated(*told(deck)) == pytest.approx(ratio ** (1 / decks.SLOPE) - 1, abs=0.04)


@needs_ccx
def test_a_few_patches_speak_for_a_long_stretch_of_suspects(known, tmp_path):
    from benchmarks.resolution import decks, meshed

    part, exact = known("beam, bent")
    summary = feafat.run(decks.imported(part, meshed(part, "tet4", 8, tmp_path), tmp_path)).summary
    assert 1 / 1.5 < summary["hypotheses"]["max_normal"]["life"] / exact < 1.5
    assert "mesh" not in {doubt["kind"] for doubt in summary["doubts"]}
