"""Records that are not yet the load: raw signals, lost samples, a saturated sensor, too few samples a cycle."""

import re

import numpy as np
import pytest
from scipy import signal

import feafat
from feafat.files.signals import read_signals
from tests.doubts.jobs import imported, told
from tests.sources.loading.unit_stress import text

STEPS = np.arange(4000)


def noise(band, seed=0):
    values = signal.sosfilt(
        signal.butter(6, band, "low" if np.isscalar(band) else "band", output="sos"),
        np.random.default_rng(seed).normal(size=len(STEPS)),
    )
    return 50 * values / values.std()


def doubts(folder, values, heading="time,F", **keys):
    table = heading + "".join(f"\n{step / 100:g},{value:.6g}" for step, value in enumerate(values))
    return feafat.run(imported(folder, history={"file": text(folder, table), **keys})).summary


def square(period):
    return signal.square(2 * np.pi * STEPS / period)


@pytest.mark.parametrize(
    "values",
    [
        noise(0.2),
        noise(0.2).round(),
        np.random.default_rng(1).normal(0, 50, len(STEPS)),
        200 * np.sin(2 * np.pi * STEPS / 9.3),
        200 * np.sin(2 * np.pi * STEPS / 500).clip(-0.7, 0.7),
        np.abs(noise(0.05)) * (-1) ** STEPS,
        np.abs(noise(0.05)) * square(40),
        200 * square(400) + noise(0.5) / 50,
        noise(0.1).clip(min=0),
        np.tile([0, 200, 200, 0, -200, -200], 500),
        (200 * np.sin(STEPS / 20) + noise(0.5) / 200).round(),
        np.linspace(-999, 999, 50),
    ],
)
def test_a_sound_record(tmp_path, values):
    assert not told(doubts(tmp_path, values), "file")


@pytest.mark.parametrize("mark", [-999, -9999, 32767, 9.9e37])
def test_a_mark_for_a_lost_sample(tmp_path, mark):
    found = doubts(tmp_path, np.where(STEPS == 70, mark, noise(0.1)), scale=0.5)
    assert f"is {mark:g} at sample 71" in told(found, "file")


@pytest.mark.parametrize("ends", [(-100, 100), (None, 110), (-110, None)])
def test_a_saturated_sensor(tmp_path, ends):
    assert "saturated" in told(doubts(tmp_path, noise(0.1).clip(*ends)), "file")


@pytest.mark.parametrize("period", [3.37, 4.41])
def test_a_sine_with_few_samples_a_cycle(tmp_path, period):
    """The sample nearest to a peak is evenly spread within half a step of it."""
    lost = 1 / np.mean(np.cos(np.linspace(-np.pi, np.pi, 1001) / period) ** 8)
    said = told(doubts(tmp_path, 200 * np.sin(2 * np.pi * STEPS / period)), "file")
    assert float(re.search(r"about ([\d.]+) times", said)[1]) == pytest.approx(lost, abs=0.1)


def test_noise_near_half_the_rate(tmp_path):
    assert "too coarsely" in told(doubts(tmp_path, noise([0.55, 0.7])), "file")


@pytest.mark.parametrize(
    "heading",
    [
        *(f"time,F [{unit}]" for unit in ("V", "mV/V", "counts", "µm/m", "%", "t", "x1000 N")),
        "# Unit: lbf\ntime,F",
        "Channel unit,kN\n\ntime,F",
    ],
)
def test_a_unit_that_needs_a_scale(tmp_path, heading):
    assert "scale" in told(doubts(tmp_path, [200, -200], heading), "units")
    assert not told(doubts(tmp_path, [200, -200], heading, scale=1.0))


@pytest.mark.parametrize(
    "heading", ["time,F_V", "time,F_t", "# Time unit: s\ntime,F", "# Unit: rig 7\ntime,F"]
)
def test_what_only_looks_like_a_unit(tmp_path, heading):
    assert not told(doubts(tmp_path, [200, -200], heading))


def test_a_column_of_dates_is_no_channel(tmp_path):
    file = text(tmp_path, "Date,Time,F\n27.10.2024,10:00:00,1\n27.10.2024,10:00:01,-1")
    assert read_signals(file).channel().values.tolist() == [1, -1]


@pytest.mark.parametrize(
    ("heading", "words"),
    [("PSD (two-sided)", "scale = 2"), ("log10 PSD", "linear"), ("psd_dB", "linear"), ("Amplitude", "RMS²")]
    + [(sound, None) for sound in ("PSD", "ASD", "PSD log-log", "one-sided PSD")],
)
def test_the_heading_of_a_psd(tmp_path, heading, words):
    deck = imported(tmp_path, psd={"file": text(tmp_path, f"f,{heading}\n10,30\n100,30")})
    said = told(feafat.run(deck | {"analysis": {"type": "stochast"}}).summary, "units")
    assert words in said if words else not said


@pytest.mark.parametrize(("second", "doubted"), [([0, 100, -100], True), (50.0, False), (None, False)])
def test_two_cases_with_one_stress(tmp_path, second, doubted):
    deck = imported(tmp_path, name="Fx", history=[200, -200, 0])
    deck["stress"] = [deck["stress"], deck["stress"] | {"name": "Fy", "history": second}]
    assert ("'Fx' and 'Fy' have the same stress" in told(feafat.run(deck).summary, "model")) == doubted


def test_a_probability_of_failure_given_as_survival(tmp_path):
    deck = imported(tmp_path, history=[200, -200])
    deck["fatigue"]["survival"] = 0.025
    assert "survival = 0.975" in told(feafat.run(deck).summary, "material")
