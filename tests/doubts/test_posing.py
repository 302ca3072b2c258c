"""Faces, pins, spins and steps that invite a wrong life, each beside a sound twin."""

import shutil

import numpy as np
import pytest

import feafat
from tests.conftest import FAULTS
from tests.doubts.jobs import fault, imported, told
from tests.pipeline.decks import STEEL, bar, basquin_damage, plane
from tests.solvers.meshes import block
from tests.sources.solved.parts import HERTZ, PULL, oscillator


def ramp(on):
    """A bar whose flat top runs into a curve at x = 60, under a pressure of 1."""
    points, cells = block((20, 1, 1), (100.0, 10.0, 10.0), 1)
    points[:, 2] *= 1 + np.maximum(points[:, 0] - 60, 0) ** 2 / 1000
    return {
        "units": "mm-N-MPa",
        "mesh": {"points": points, "cells": cells},
        "material": STEEL,
        "support": {"on": plane(2, 0.0)},
        "load": {"name": "p", "on": on, "pressure": 1.0, "history": [0, 1]},
        "fatigue": {"hypotheses": ["max_normal"]},
    }


@pytest.mark.parametrize(("angle", "length"), [(None, 100), (180.0, 100), (1.0, 60)])
def test_a_face_with_a_fillet(angle, length):
    summary = feafat.run(ramp({"face": [30.0, 5.0, 10.0], "angle": angle})).summary
    assert summary["loads"]["p"]["reaction"][2] == pytest.approx(10 * length)
    assert ("runs on over fillets" in told(summary, "model")) == (angle is None)


@pytest.mark.parametrize(("x", "far"), [(100.0, False), (200.0, False), (1e5, True)])
def test_a_point_in_other_units(x, far):
    assert ("far from the mesh" in " ".join(feafat.check(ramp({"face": [x, 5.0, 5.0]})))) == far


@pytest.mark.parametrize("offset", [5e3, -5e3])
def test_a_slow_dwell_of_a_pin_that_stays_on_one_side(offset):
    sine = {"sine": {"frequency": 1.0, "amplitude": 5e3, "duration": 100.0}, "offset": offset}
    pin = {"name": "F", "on": "bore", "bearing": [1.0, 0.0, 0.0]}
    keys = {"material": STEEL | {"density": 7.8e-9}, "fatigue": {"hypotheses": ["max_normal"]}}
    analysis = {"type": "dyna", "modes": 1, "damping_ratio": 0.05}
    dwell = fault("lug_no_bearing_load", load=pin | {"history": sine}, analysis=analysis, **keys)
    static = fault("lug_no_bearing_load", load=pin | {"history": [0, 2 * offset]}, **keys)
    damages = [one["hypotheses"]["max_normal"]["damage"] for one in (dwell, static)]
    assert damages[0] == pytest.approx(100 * damages[1], rel=1e-3, abs=0)


@pytest.mark.parametrize("share", [0.05, 0.5])
def test_a_fast_spin_moves_the_modes(share):
    spin = {"name": "w", "spin": {"axis": [0, 0, 1]}, "history": 60 * HERTZ * share}
    deck = oscillator(
        [spin, PULL | {"psd": {"points": [[5, 1.0], [80, 1.0]]}}], type="stochast", damping_ratio=0.05
    )
    assert ("spin stiffens" in told(feafat.run(deck).summary, "dynamics")) == (share > 0.25)


@pytest.mark.parametrize(("size", "wrong"), [(9.81, True), (9810.0, False)])
def test_gravity_in_metres_on_a_model_in_millimetres(size, wrong):
    deck = oscillator([{"name": "g", "gravity": [size, 0, 0], "history": [0, 1]}]) | {"analysis": {}}
    assert ("1 g is 9806.65" in " ".join(feafat.check(deck))) == wrong


@pytest.mark.parametrize(("periods", "fast"), [(0.5, True), (50.0, False)])
@pytest.mark.parametrize("kind", ["two states", "a shock among timeless events"])
def test_a_fast_load_that_is_hardly_a_record(kind, periods, fast):
    seconds = periods / HERTZ
    given = (
        [{"values": [-1, 1], "rate": 1 / seconds}]
        if kind == "two states"
        else [{"shock": {"duration": seconds}}, [0, 1]]
    )
    events = [{"name": f"e{number}", "history": {"F": one}} for number, one in enumerate(given)]
    deck = oscillator([PULL]) | {"analysis": {}, "event": events}
    assert ("too fast" in told(feafat.run(deck).summary, "dynamics")) == fast


@pytest.mark.parametrize(("start", "overlap"), [(47.0, True), (20.0, True), (53.0, False)])
def test_bodies_that_overlap(start, overlap):
    points, cells = block((5, 1, 1), (50.0, 10.0, 10.0), 1)
    mesh = {
        "points": np.vstack([points, points + (start, 1, 0)]),
        "cells": np.vstack([cells, cells + len(points)]),
    }
    doubts = " ".join(feafat.check(ramp(plane(2, 10.0)) | {"mesh": mesh}))
    assert ("Bodies overlap" in doubts) == overlap


@pytest.mark.parametrize(
    ("low", "keys", "absolute"), [(293, {}, True), (293, {"offset": -293.0}, False), (0, {}, False)]
)
def test_an_absolute_temperature(tmp_path, low, keys, absolute):
    (tmp_path / "T.csv").write_text(f"time,T [K]\n0,{low}\n100,400")
    load = {"name": "T", "temperature": 1.0, "history": {"file": tmp_path / "T.csv"} | keys}
    deck = ramp(None) | {"load": load, "material": STEEL | {"expansion": 12e-6}}
    assert ("looks absolute" in " ".join(feafat.check(deck))) == absolute


def test_an_expansion_in_millionths():
    deck = ramp({"face": [100.0, 5.0, 5.0]}) | {"load": {"name": "T", "temperature": 1.0, "history": [0, 1]}}
    doubts = [" ".join(feafat.check(deck | {"material": STEEL | {"expansion": a}})) for a in (12.0, 12e-6)]
    assert ["material.expansion" in one for one in doubts] == [True, False]


@pytest.mark.parametrize("strength", [300, 450])
def test_yield_without_plastic_strain_in_the_file(tmp_path, strength):
    """The ramp ends at 400 MPa."""
    shutil.copy(FAULTS / "missing_zero_state/ramp.frd", tmp_path)
    deck = (FAULTS / "missing_zero_state/ramp.inp").read_text()
    (tmp_path / "ramp.inp").write_text(deck.replace("*DENSITY", f"*PLASTIC\n{strength},0\n900,0.1\n*DENSITY"))
    found = fault("missing_zero_state", stress={"file": tmp_path / "ramp.frd", "steps": [0, 4]})
    assert ("*PLASTIC" in told(found, "plasticity")) == (strength < 400)


@pytest.mark.parametrize("steps", [[0, 4], [0, {"from": 2, "to": 4}]])
def test_steps_that_cannot_be_the_solver_s_own(steps):
    found = fault("missing_zero_state", stress={"file": "ramp.frd", "steps": steps})
    assert not told(found, "file") + told(found, "sequence")


@pytest.mark.parametrize("levels", [(50, 200, 400), (100, 200, 300, 400, 400.1, 399.9, 400)])
def test_a_ramp_without_its_start(tmp_path, levels):
    rows = [f"{step},1,0,0,0,{level},0,0,0,0,0" for step, level in enumerate(levels, 1)]
    deck = imported(tmp_path, steps="all")
    (tmp_path / "unit.csv").write_text("\n".join(["step,node,x,y,z,sxx,syy,szz,sxy,syz,sxz", *rows]))
    assert "no unloaded state" in told(feafat.run(deck).summary, "sequence")


def test_elements_that_are_given_twice_halve_the_stress_and_are_told_of():
    deck = bar()
    deck["mesh"]["cells"] *= 2
    summary = feafat.run(deck).summary
    assert "96 tetra elements lie on top of others" in told(summary)
    assert summary["hypotheses"]["max_normal"]["damage"] == pytest.approx(basquin_damage(100.0))
