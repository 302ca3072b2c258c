"""A small deck for every kind of run that the report must show."""

import meshio
import numpy as np

import feafat
from feafat.fatigue.hypotheses import HYPOTHESES
from tests.pipeline.decks import STEEL, bar, plane, write_deck

AWKWARD = '</script><b id=x>"it\'s" {{ 7*7 }} &amp; <!-- $1e-3 ü'
LIMITS = STEEL | {"limits": {"tension": 213.0, "torsion": 123.0}}
TORSION = STEEL | {"sn_torsion": {"coefficient": 750.0, "exponent": -0.115}, "yield_strength": 900.0}
SPECIMEN = {"limit": 468.0, "deviation": 21.5, "area": 352.0}


def noise(samples, seed):
    smooth = np.convolve(np.random.default_rng(seed).normal(size=samples + 8), np.hanning(9), "valid")
    return smooth / smooth.std()


def write_table(path, **columns):
    np.savetxt(
        path, np.column_stack(list(columns.values())), delimiter=",", header=",".join(columns), comments=""
    )
    return path.name


def point(folder, **columns):
    return {
        "units": "mm-N-MPa",
        "material": STEEL,
        "point": {"file": write_table(folder / "stress.csv", **columns)},
        "fatigue": {"hypotheses": ["max_normal", "dang_van"]},
    }


def imported(folder, cells, **case):
    """A block of 8 × 4 × 2 cells whose stress peaks at the middle of a top edge. `cells(bricks)` meshes it."""
    index = np.arange(9 * 5 * 3).reshape(9, 5, 3)
    points = 5.0 * np.indices(index.shape).reshape(3, -1).T
    corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
    bricks = np.column_stack([index[i : i + 8, j : j + 4, k : k + 2].ravel() for i, j, k in corners])
    stress = np.outer(np.exp(-np.linalg.norm(points - [20, 0, 10], axis=1) / 12), [1, 0, 0, 0.2, 0, 0])
    meshio.write(folder / "unit.vtu", meshio.Mesh(points, cells(bricks), {"S": stress}))
    return {
        "units": "mm-N-MPa",
        "material": STEEL,
        "stress": [
            {"name": "F", "file": "unit.vtu", **(case or {"history": {"values": 90 * noise(300, 1)}})}
        ],
        "fatigue": {"hypotheses": ["max_normal", "dang_van"]},
    }


def bricks_and_wedges(bricks):
    halves = bricks[32:, [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]]].reshape(-1, 6)
    return [("hexahedron", bricks[:32]), ("wedge", halves)]


def solid(folder, **case):
    return imported(folder, bricks_and_wedges, **case)


def spectral(folder):
    def exposure(name, seconds, level):
        points = [[10.0, level], [40.0, 4 * level], [200.0, level / 5]]
        return {"name": name, "duration": seconds, "psd": {"F": {"points": points}}}

    deck = solid(folder, field="S") | {
        "event": [exposure("road", 3600.0, 10.0), exposure("track", 60.0, 30.0)]
    }
    return deck | {"analysis": {"type": "stochast"}, "fatigue": {"hypotheses": ["mises", "max_normal"]}}


def awkward_names(folder):
    """Events, a load, a file and a title whose names look like markup."""
    file = write_table(folder / "a&b'{{1}}.csv", time=np.arange(400) / 50, F=90 * noise(400, 2))
    events = [
        {
            "name": name,
            "repeats": repeats,
            "history": {AWKWARD: {"file": file, "column": "F", "scale": scale}},
        }
        for name, repeats, scale in ((AWKWARD, 20, 1.0), ("between events", 1, 1.5))
    ]
    deck = bar(title=AWKWARD, event=events, fatigue={"hypotheses": ["max_normal", "ia_mises"]})
    deck["load"][0] = {key: value for key, value in deck["load"][0].items() if key != "history"} | {
        "name": AWKWARD
    }
    return deck


def shaker(folder):
    shake = {"name": "z", "base_acceleration": [0, 0, 1.0], "psd": {"points": [[1e3, 1e8], [2e4, 1e8]]}}
    return bar(
        material=STEEL | {"density": 7.8e-9},
        support=[{"on": plane(0, 0.0), "fix": "xyz"}],
        load=[shake],
        analysis={"type": "stochast", "modes": 3, "damping_ratio": 0.02, "duration": 60.0},
    )


def direct(folder):
    deck = bar(
        material=STEEL | {"density": 7.8e-9},
        analysis={"type": "dyna", "method": "direct", "rayleigh": [0, 1e-7]},
    )
    file = write_table(folder / "pulse.csv", time=np.arange(60) * 2e-6, F=200 * np.hanning(60))
    deck["load"][0]["history"] = {"file": file, "column": "F"}
    return deck


def without_fatigue(deck, **sections):
    return {key: value for key, value in deck.items() if key != "fatigue"} | sections


DECKS = {
    "point": lambda folder: (
        point(folder, time=np.arange(4000) / 200, sxx=40 + 80 * noise(4000, 1), sxy=30 * noise(4000, 2))
        | {"fatigue": {"hypotheses": ["wang_brown"], "target_life": 1e9}}
    ),
    "pascals": lambda folder: (
        point(folder, sxx=8e7 * noise(60, 1), syy=5e7 * noise(60, 2))
        | {"units": "m-N-Pa", "material": {"sn": {"coefficient": 1132e6, "exponent": -0.115, "knee": 2e6}}}
    ),
    "cloud": lambda folder: imported(folder, lambda bricks: [("vertex", np.unique(bricks)[:, None])]),
    "bricks_and_wedges": solid,
    "two_samples": lambda folder: bar(order=2),
    "safety": lambda folder: without_fatigue(
        solid(folder), material=LIMITS, safety={"criteria": ["crossland", "dang_van"]}
    ),
    "strength": lambda folder: without_fatigue(
        solid(folder), strength={"specimen": SPECIMEN, "survival": 0.999}
    ),
    "no_stress": lambda folder: {"units": "mm-N-MPa", "strength": {"specimen": SPECIMEN, "area": 3520.0}},
    "spectral": spectral,
    "shaker": shaker,
    "direct": direct,
    "no_load": lambda folder: (
        solid(folder, history={"values": [0.0, 0.0, 0.0]})
        | {"material": LIMITS, "safety": {"criteria": ["crossland"]}}
    ),
    "below_the_limit": lambda folder: (
        solid(folder)
        | {"material": {"sn": {"amplitudes": [900.0, 400.0], "cycles": [1e3, 1e6], "rule": "original"}}}
    ),
    "static_failure": lambda folder: solid(folder) | {"material": STEEL | {"ultimate_strength": 150.0}},
    "every_hypothesis": lambda folder: (
        solid(folder) | {"material": TORSION, "fatigue": {"hypotheses": list(HYPOTHESES)}}
    ),
    "awkward_names": awkward_names,
}


def run(deck, folder):
    """The result, and the path of its report."""
    result = feafat.run(write_deck(folder / "deck.toml", deck), folder / "results")
    return result, folder / "results" / "report.html"
