"""Parts whose peak stress is known.

Most are a profile in the plane z = 0, drawn out along z and held on both sides, so that it is in plane strain
and a fine mesh of the profile gives its converged stress. Those that are turned about the x axis are a quarter
of a tube, which may be drilled across. The face x = 0 is held along x, and the far end is pulled or bent.
"""

from collections.abc import Callable
from dataclasses import dataclass

import gmsh


@dataclass(frozen=True)
class Part:
    name: str
    profile: Callable[[], list[tuple[int, int]]]
    root: tuple[float, float]  # where the stress peaks
    radius: float  # there; for a part without a notch, its depth
    bent: bool = False  # or else pulled, with y = 0 a plane of symmetry
    turned: bool = False
    exact: float = 0.0  # the peak stress, where a closed form gives it
    sharp: bool = False  # it has no converged stress
    twin: tuple[float, float] | None = None  # a second peak, at which the mesh is as fine
    rival: tuple[float, float] | None = None  # one at which only the reference is
    drilled: bool = False  # along y, with `radius`: only tetrahedra can mesh it


def _rectangle(x: float, y: float, width: float, height: float) -> tuple[int, int]:
    return 2, gmsh.model.occ.addRectangle(x, y, 0, width, height)


def _less(width: float, height: float, *holes: tuple[int, int]) -> list[tuple[int, int]]:
    return gmsh.model.occ.cut([_rectangle(0, 0, width, height)], list(holes))[0]


def _disc(x: float, y: float, radius: float) -> tuple[int, int]:
    return 2, gmsh.model.occ.addDisk(x, y, 0, radius, radius)


def _shoulder(radius: float) -> list[tuple[int, int]]:
    if not radius:
        return _less(60, 16, _rectangle(25, 10, 40, 10))
    return _less(60, 16, _rounded(25, 10, 60, 30, radius))


def _vee() -> list[tuple[int, int]]:
    shapes = gmsh.model.occ
    tips = [shapes.addPoint(x, y, 0) for x, y in ((0, 11), (6, 17), (-6, 17))]
    loop = shapes.addCurveLoop([shapes.addLine(tips[i - 1], tips[i]) for i in range(3)])
    return _less(40, 15, (2, shapes.addPlaneSurface([loop])))


def _rounded(x: float, y: float, width: float, height: float, radius: float) -> tuple[int, int]:
    return 2, gmsh.model.occ.addRectangle(x, y, 0, width, height, roundedRadius=radius)


PARTS = (  # these shaped the rules and set the constants
    Part("hole", lambda: _less(60, 25, _disc(0, 0, 5)), (0, 5), 5),
    Part("shoulder", lambda: _shoulder(3), (27.3, 10.1), 3),
    Part("notch, bent", lambda: _less(50, 20, _disc(20, 20, 4)), (20, 16), 4, bent=True),
    Part("beam, bent", lambda: [_rectangle(0, 0, 60, 8)], (30, 8), 8, bent=True, exact=50.0),
    Part("grooved tube", lambda: _less(30, 12, _disc(0, 12, 3)), (0, 9), 3, turned=True),
    Part("sharp shoulder", lambda: _shoulder(0), (25, 10), 3, sharp=True),
    Part("V-notch", _vee, (0, 11), 3, sharp=True),
    Part("large hole", lambda: _less(50, 16, _disc(22, 0, 8)), (22, 8), 8),
    Part("small fillet", lambda: _shoulder(1.2), (25.9, 10.04), 1.2),
    Part("shoulder, bent", lambda: _shoulder(5), (29, 10.1), 5, bent=True),
    Part("slot", lambda: _less(40, 20, _disc(0, 14, 2), _rectangle(-2, 14, 4, 9)), (0, 12), 2),
    Part("stepped tube", lambda: _shoulder(4), (28.2, 10.1), 4, turned=True),
    Part("sharp step, bent", lambda: _shoulder(0), (25, 10), 4, bent=True, sharp=True),
    Part("shallow notch", lambda: _less(45, 14, _disc(18, 18, 6)), (18, 12), 6),
    Part("small hole", lambda: _less(40, 18, _disc(15, 0, 1.5)), (15, 1.5), 1.5),
    Part(
        "slot, bent",
        lambda: _less(50, 20, _disc(24, 15, 2.5), _rectangle(21.5, 15, 5, 9)),
        (24, 12.5),
        2.5,
        bent=True,
    ),
    Part("tube with a small fillet", lambda: _shoulder(2), (26.5, 10.06), 2, turned=True),
    Part("hole near an edge", lambda: _less(44, 20, _disc(20, 12, 3.5)), (20, 15.5), 3.5),
    Part("deep notch", lambda: _less(40, 14, _disc(0, 14, 7)), (0, 7), 7),
    Part("medium fillet, bent", lambda: _shoulder(2.5), (26.9, 10.07), 2.5, bent=True),
    Part("wide notch, bent", lambda: _less(56, 18, _disc(26, 21, 8)), (26, 13), 8, bent=True),
    Part("two holes", lambda: _less(50, 18, _disc(14, 0, 4), _disc(28, 0, 3)), (14, 4), 4),
    Part("notched tube", lambda: _less(36, 13, _disc(16, 15, 5)), (16, 10), 5, turned=True),
    Part("hole, bent", lambda: _less(54, 22, _disc(24, 14, 4.5)), (24, 18.5), 4.5, bent=True),
    Part(
        "two notches",
        lambda: _less(60, 16, _disc(15, 16, 3), _disc(38, 18, 4.5)),
        (15, 13),
        3,
        rival=(38, 13.5),
    ),
    Part(  # the pinhole governs, and the mesh is made fine at the notch
        "notch and pinhole",
        lambda: _less(56, 16, _disc(36, 17, 4), _disc(14, 0, 2)),
        (36, 13),
        4,
        rival=(14, 2),
    ),
    Part(
        "two grooves, bent",
        lambda: _less(60, 18, _disc(18, 18, 3), _disc(38, -1, 4.5)),
        (18, 15),
        3,
        bent=True,
        rival=(38, 3.5),
    ),
    Part("sharp stepped tube", lambda: _shoulder(0), (25, 10), 3, turned=True, sharp=True),
)
HELD_OUT = (  # no rule and no constant was chosen with these in view
    Part("window", lambda: _less(56, 22, _rounded(14, -9, 18, 18, 3)), (29.7, 8.9), 3, twin=(16.3, 8.9)),
    Part(
        "cranked bar, bent",
        lambda: _less(64, 22, _rounded(-20, 9, 44, 30, 4), _rounded(34, -20, 50, 31, 4)),
        (21, 9.1),
        4,
        bent=True,
    ),
    Part(
        "relief groove",
        lambda: _less(48, 16, _rectangle(22, 11, 40, 9), _rounded(18, 9.5, 7, 20, 2.5)),
        (20, 9.55),
        2.5,
        turned=True,
    ),
    Part("cross-drilled tube", lambda: [_rectangle(0, 0, 30, 9)], (0, 8), 2.5, turned=True, drilled=True),
    Part(  # the hole has 96% of the fillet's stress
        "fillet and hole",
        lambda: _less(64, 17, _rounded(32, 11, 60, 30, 2.5), _disc(16, 0, 3.5)),
        (33.9, 11.07),
        2.5,
        rival=(16.2, 3.5),
    ),
)
