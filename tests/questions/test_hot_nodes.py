"""`nodes = "hot"` against `"all"`, on jobs that mislead a screening by variance."""

import numpy as np
import pytest

import feafat
from feafat.questions import effort
from tests.fatigue.loads import random_load

NODES = 1200
CURVE = {"coefficient": 1132.0, "exponent": -0.115}
PLACES = np.column_stack([np.arange(NODES), np.zeros((NODES, 2))])


def peak(centre, width):
    return np.exp(-(((np.arange(NODES) - centre) / width) ** 2))[:, None]


def field(seed):
    """Unit stresses that vary smoothly from node to node."""
    ends = np.random.default_rng(seed).normal(size=(2, 6))
    turn = np.linspace(0, 3, NODES)[:, None]
    return (np.cos(turn) * ends[0] + np.sin(turn) * ends[1]) / 2


def job(folder, cases, **sections):
    stresses = []
    for number, (stress, history) in enumerate(cases):
        table = np.column_stack([np.arange(1, NODES + 1), PLACES, stress])
        header = "node,x,y,z,sxx,syy,szz,sxy,syz,sxz"
        np.savetxt(folder / f"{number}.csv", table, delimiter=",", header=header, comments="")
        stresses.append({"name": f"L{number}", "file": folder / f"{number}.csv"})
        stresses[-1] |= {} if history is None else {"history": history}
    return {"units": "mm-N-MPa", "stress": stresses, "material": {"sn": CURVE}} | sections


def road(samples=600):
    q, _ = random_load(3, samples, 1)
    return [(60 * field(i) * (peak(200 + 40 * i, 250) + 0.05), q[i]) for i in range(3)]


def compare(deck, question, array, marks, share=0.01):
    """The share of the nodes that were estimated."""
    full, hot = (
        feafat.run(deck | {question: deck[question] | {"nodes": nodes}}).fields for nodes in ("all", "hot")
    )
    matters = full[array] > share * full[array].max()
    assert full[array].max() > 0 and hot[array].argmax() == full[array].argmax()
    assert hot[array].max() == full[array].max() and not hot[marks][matters].any()
    np.testing.assert_allclose(hot[array][matters], full[array][matters], rtol=0.02)
    assert (hot[array][hot[marks]] <= share * full[array].max() * 1.02).all() and marks not in full
    return hot[marks].mean()


def damage(deck, name="dang_van", **keys):
    return compare(
        deck | {"fatigue": {"hypotheses": name, **keys}}, "fatigue", f"damage_{name}", f"estimated_{name}"
    )


@pytest.mark.parametrize("name", ["dang_van", "max_normal", "ellipse", "wang_brown"])
def test_most_nodes_are_spared(tmp_path, name):
    assert damage(job(tmp_path, road()), name) > 0.5


def test_a_rare_strike_elsewhere(tmp_path):
    strike = np.zeros(600)
    strike[300] = 1.0
    assert damage(job(tmp_path, [*road(), (500 * field(5) * peak(1000, 30), strike)])) > 0.4


@pytest.mark.parametrize("correction", ["goodman", "swt"])
def test_a_small_swing_on_a_large_mean(tmp_path, correction):
    steady = np.outer(peak(650, 40), [860.0, 0, 0, 0, 0, 0])
    deck = job(tmp_path, [*road(), (steady, None)], material={"sn": CURVE, "ultimate_strength": 950.0})
    assert damage(deck, "ellipse", mean_stress=correction) > 0.3


def test_many_cycles_under_a_fatigue_limit_and_a_few_above_it(tmp_path):
    angle = np.linspace(0, 2 * np.pi, 600, endpoint=False)
    tension = [1.0, 0, 0, 0, 0, 0]
    cases = [
        (205 * peak(200, 200) * tension, np.cos(300 * angle)),
        (230 * peak(900, 20) * tension, np.cos(angle)),
    ]
    assert damage(job(tmp_path, cases, material={"sn": CURVE | {"knee": 1e6, "rule": "original"}})) > 0.5


def test_a_duty_cycle_of_a_common_and_a_rare_event(tmp_path):
    cases = [(stress, None) for stress, _ in road()] + [(400 * field(5) * peak(1000, 30), None)]
    common = {f"L{i}": 0.2 * history for i, (_, history) in enumerate(road())}
    events = [
        {"name": "road", "repeats": 1e6, "history": common},
        {"name": "kerb", "history": {"L3": [0, 1, -1.0]}},
    ]
    assert damage(job(tmp_path, cases, event=events)) > 0.4


def test_a_weak_material_under_a_low_stress(tmp_path):
    from tests.pipeline.decks import STEEL, bar, plane
    from tests.solvers.meshes import block

    points, cells = block((24, 2, 2), (240.0, 10.0, 10.0), 2)
    weak = STEEL | {"on": {"box": [[200, -1, -1], [241, 11, 11]]}, "sn": CURVE | {"coefficient": 180.0}}
    load = {"name": "F", "on": plane(0, 240.0), "force": [0, 0, 150.0], "history": [1.0, -1.0]}
    deck = bar(
        mesh={"points": points, "cells": cells},
        material=[STEEL, weak],
        load=load,
        support={"on": plane(0, 0.0)},
    )
    assert damage(deck) > 0.3


@pytest.mark.parametrize(("name", "least"), [("dang_van", 50), ("findley", 40)])
def test_an_evenly_hot_part_is_assessed_once(tmp_path, name, least):
    done, sizes = [], np.linspace(least, 50, NODES)
    deck = job(tmp_path, [(np.outer(sizes, field(i)[0]), q) for i, (_, q) in enumerate(road(12_000)[:2])])
    deck["fatigue"] = {"hypotheses": name, "nodes": "hot"}
    result = feafat.run(
        deck, progress=lambda work, count, total: done.append(total * (name in work and not count))
    )
    assert not result.fields[f"estimated_{name}"].any() and sum(done) == NODES


def test_spectra(tmp_path):
    deck = job(tmp_path, [(stress, None) for stress, _ in road()], analysis={"type": "stochast"})
    for case, top in zip(deck["stress"], (20, 200, 2000), strict=True):
        case["psd"] = {"points": [[top / 2, 2 / top], [top, 2 / top]]}
    assert damage(deck, "mises") > 0.5


def test_safety(tmp_path):
    material = {"limits": {"tension": 300.0, "torsion": 190.0}}
    deck = job(tmp_path, [*road(), (np.outer(peak(900, 40), [900.0] * 3 + [0] * 3), None)], material=material)
    deck["safety"] = {"criteria": "crossland"}
    assert compare(deck, "safety", "usage_crossland", "estimated_safety_crossland", 0.5) > 0.4


def test_strain_life(tmp_path):
    material = {
        "group": "steel",
        "ultimate_strength": 600.0,
        "estimate": "uml",
        "young": 2.06e5,
        "poisson": 0.3,
    }
    deck = job(tmp_path, [(3 * stress, history) for stress, history in road()[:1]], material=material)
    deck["strain_life"] = {"parameters": "swt"}
    assert compare(deck, "strain_life", "damage_strain_swt", "estimated_strain_swt") > 0.4


def long_road():
    drift = np.exp(np.sin(np.linspace(0, 20, 30_000)))
    return [(stress / 2, drift * history) for stress, history in road(30_000)]


@pytest.fixture(scope="module")
def long_job(tmp_path_factory):
    deck = job(tmp_path_factory.mktemp("long"), long_road())
    return deck | {"fatigue": {"hypotheses": "dang_van", "nodes": "hot"}}


def test_a_long_history_is_thinned_and_checked(long_job, monkeypatch):
    lengths, thinned = [], effort.thinned
    monkeypatch.setattr(effort, "thinned", lambda *given: lengths.append(thinned(*given)) or lengths[-1])
    assert damage(long_job) > 0.5
    assert [one.histories.timeline.samples < 10_000 for one in lengths] == [True]


def test_a_thinning_that_loses_damage_is_given_up(long_job, monkeypatch):
    monkeypatch.setattr(effort, "_LOSS", 0.6)
    assert damage(long_job) > 0.5


@pytest.mark.parametrize(
    ("name", "curve"),
    [("findley", {}), ("wang_brown", {}), ("max_normal", {"knee": 1e6, "rule": "original"})],
)
def test_a_damage_that_can_jump_gets_the_whole_history_where_it_matters(long_job, name, curve):
    deck = long_job | {"material": {"sn": CURVE | curve}}
    full, hot = (
        feafat.run(deck | {"fatigue": {"hypotheses": name, "nodes": nodes}}).fields
        for nodes in ("all", "hot")
    )
    exact = ~hot[f"estimated_{name}"]
    assert exact[full[f"damage_{name}"] > 0.01 * full[f"damage_{name}"].max()].all() and exact.mean() < 0.5
    np.testing.assert_array_equal(hot[f"damage_{name}"][exact], full[f"damage_{name}"][exact])


def test_a_thinning_that_misleads_the_screening_is_given_up(long_job, monkeypatch):
    monkeypatch.setattr(effort, "_SCREENING_LOSS", 0.99)
    assert damage(long_job, "wang_brown") > 0.5


def test_a_node_that_breaks_at_once_is_no_estimate(tmp_path):
    steady = np.outer(peak(1100, 40), [1000.0, 0, 0, 0, 0, 0])
    deck = job(tmp_path, [*road(), (steady, None)], material={"sn": CURVE, "ultimate_strength": 950.0})
    fields = feafat.run(deck | {"fatigue": {"hypotheses": "max_normal", "nodes": "hot"}}).fields
    assert (
        fields["static_failure"][1100] and not fields["estimated_max_normal"][fields["static_failure"]].any()
    )


def test_a_strike_on_a_large_mean_that_the_thinning_was_not_made_for(tmp_path):
    strike, spot = np.zeros(30_000), np.outer(peak(1000, 15), [1.0, 0, 0, 0, 0, 0])
    strike[12_346] = 1.0
    cases = [*long_road(), (60 * spot, strike), (860 * spot, None)]
    deck = job(tmp_path, cases, material={"sn": CURVE, "ultimate_strength": 950.0})
    assert damage(deck, "max_normal", mean_stress="goodman") > 0.5


def test_threads_and_resuming_change_nothing(long_job, tmp_path, monkeypatch):
    first, rounds = feafat.run(long_job).fields, iter(range(3))

    def stop(work, done, total):
        if work == "dang_van" and done and next(rounds, None) is None:
            raise KeyboardInterrupt

    monkeypatch.setenv("FEAFAT_THREADS", "3")
    with pytest.raises(KeyboardInterrupt):
        feafat.run(long_job, tmp_path, progress=stop)
    for name, values in feafat.run(long_job, tmp_path).fields.items():
        np.testing.assert_array_equal(values, first[name], err_msg=name)
