"""Clocks, dates and counts since 1970; the times that LabVIEW's and Adams's files state; formulas."""

from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pyarrow
import pytest
from pyarrow import parquet

from feafat.files.signals import read_signals
from tests.conftest import FAULTS
from tests.files.signals.writers import refusal, saved


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("time", ("23:59:59.0", "23:59:59.5", "00:00:00.0")),
        ("time", ("11:59:59.0 PM", "11:59:59.5 PM", "12:00:00.0 AM")),
        ("time", ("01.02.2024 23:59:59", "01.02.2024 23:59:59.5", "02.02.2024 00:00:00")),
        ("time", ("12/31/2024 23:59:59", "12/31/2024 23:59:59.5", "01/01/2025 00:00:00")),
        ("date,time", ("2024-02-01,23:59:59", "2024-02-01,23:59:59.5", "2024-02-02,00:00:00")),
        ("time", ("3/14/2024 10:00:59:000", "3/14/2024 10:00:59:500", "3/14/2024 10:01:00:000")),
        ("time", ("2024-02-29 23:59:59 UTC", "2024-02-29 23:59:59.5 UTC", "2024-03-01 00:00:00 UTC")),
        ("time", ("2024-03-31 01:59:59+01", "2024-03-31 01:59:59.5+01", "2024-03-31 03:00:00+02")),
        ("time", ("2024-03-31 01:59:59 +0100", "2024-03-31 01:59:59.5 +0100", "2024-03-31 03:00:00 +0200")),
        ("time", ("0 days 23:59:59", "0 days 23:59:59.500000", "1 days 00:00:00")),
        ("time [seconds since 2024-01-01 00:00:00]", (7, 7.5, 8)),
        ("timestamp", (1700000000000, 1700000000500, 1700000001000)),
        ("epoch_ms", (1700000000000, 1700000000500, 1700000001000)),
        ("time", ("09:59.0", "09:59.5", "10:00.0")),
        ("time", ("59:59.0", "59:59.5", "1:00:00.0")),
        ("timestamp", (133700000000000000, 133700000005000000, 133700000010000000)),
        ("unix time", (1700000000000000, 1700000000500000, 1700000001000000)),
    ],
)
def test_half_seconds(tmp_path, heading, cells):
    text = f"{heading},F\n" + "".join(f"{cell},{row}\n" for row, cell in enumerate(cells))
    assert np.diff(read_signals(saved(tmp_path, text)).channel("F").time) == pytest.approx([0.5, 0.5])


def test_ticks_of_dot_net(tmp_path):
    text = "timestamp,F\n638650000000000000,1\n638650000010000000,2\n"
    assert read_signals(saved(tmp_path, text)).channel("F").time == pytest.approx([0, 1])


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p"])
def test_dates_without_seconds_as_a_spreadsheet_saves_them(tmp_path, form):
    start = datetime(2024, 3, 14)
    text = "time,F\n" + "".join(f"{start + timedelta(minutes=10 * n):{form}},{n}\n" for n in range(2000))
    assert read_signals(saved(tmp_path, text)).channel().time.tolist() == list(range(0, 1_200_000, 600))


MOMENTS = [datetime(2024, 2, 29, 23, 59, 58) + timedelta(seconds=2 * n) for n in range(3)]


@pytest.mark.parametrize("form", [str, datetime.time])
def test_times_in_parquet_as_texts_or_without_a_date(tmp_path, form):
    table = pyarrow.table({"time": [form(one) for one in MOMENTS], "F": [1.0, 2.0, 3.0]})
    parquet.write_table(table, tmp_path / "loads.parquet")
    assert read_signals(tmp_path / "loads.parquet").channel().time.tolist() == [0, 2, 4]


def test_an_index_of_whole_seconds_in_parquet(tmp_path):
    pandas = pytest.importorskip("pandas")
    pandas.DataFrame({"F": [1.0, 2.0, 3.0]}, pandas.RangeIndex(0, 6, 2, name="time")).to_parquet(
        tmp_path / "a.pq"
    )
    assert read_signals(tmp_path / "a.pq").channel().time.tolist() == [0, 2, 4]


def test_dates_in_numpy(tmp_path):
    np.savez(tmp_path / "loads.npz", time=np.array(MOMENTS, "datetime64[ms]"), F=[1.0, 2.0, 3.0])
    assert read_signals(tmp_path / "loads.npz").channel().time.tolist() == [0, 2, 4]


def timed(folder, times, form, heading="time"):
    return read_signals(saved(folder, f"{heading},F\n" + "".join(f"{time:{form}},1\n" for time in times)))


ROWS, UNEVEN = np.arange(50), np.cumsum(np.random.default_rng(0).integers(100, 900, 50))
NOON = 45123 + 12.5 / 24


@pytest.mark.parametrize(
    ("start", "seconds", "form"),
    [(NOON, step * ROWS, form) for step in (120, 600, 3600, 10_800, 86_400) for form in (".5f", ".10f")]
    + [(45123, 1800 * ROWS, ".4f"), (NOON, 60 * UNEVEN, ".5f"), (NOON, UNEVEN, ".9f")]
    + [(739_000.5, ROWS / 10, ".9f"), (739_000.5, 600 * ROWS, ".6f"), (12.5 / 24, ROWS, ".9f")],
)
def test_days_that_are_named_time(tmp_path, start, seconds, form):
    (doubt,) = timed(tmp_path, start + seconds / 86_400, form).warnings
    assert doubt.kind == "units" and "'time [d]'" in doubt
    named = timed(tmp_path, start + seconds / 86_400, form, "time [d]")
    assert np.ptp(named.channel().time) == pytest.approx(np.ptp(seconds), rel=1e-3) and not named.warnings
    assert not timed(tmp_path, start + seconds / 86_400, form, "time [s]").warnings


@pytest.mark.parametrize("start", [0, 0.5, 45_000, 45_123.417263, 739_000])
def test_honest_seconds_pass(tmp_path, start):
    steps = [ROWS / rate for rate in (0.1, 1, 2, 4, 10, 20, 50, 60, 100, 128, 500, 1000, 2048, 4800, 10_000)]
    for seconds in (*steps, UNEVEN / 1e3, UNEVEN / 7e3, UNEVEN):
        signals = timed(tmp_path, start + seconds, ".6f")
        assert signals.channel().time == pytest.approx(start + seconds, abs=1e-6) and not signals.warnings


def test_a_date_beside_a_clock_is_missed_only_after_a_long_pause(tmp_path):
    text = "Date,Time,F\n2024-02-02,08:00:00,1\n2024-02-02,08:00:01,2\n"
    assert read_signals(saved(tmp_path, text)).warnings == ()
    (told,) = read_signals(saved(tmp_path, text + "2024-02-05,10:00:00,3\n")).warnings
    assert "is read without 'Date'" in told


def test_a_clock_that_steps_back_a_little_is_refused(tmp_path):
    assert "does not increase" in refusal(saved(tmp_path, "time,F\n02:59:58,1\n02:59:59,2\n02:00:00,3\n"))


@pytest.mark.parametrize(("name", "step"), [("clock_2k", 0.0005), ("over24h", 25_920)])
def test_times_in_a_workbook(name, step):
    time = read_signals(FAULTS / "xlsx_times" / f"{name}.xlsx").channel().time
    assert time == pytest.approx(step * np.arange(6), rel=1e-9)


def test_rows_of_formulas_without_values_are_not_lost(tmp_path):
    book = openpyxl.Workbook()
    for row in (["time", "F"], [0, 1], [1, -1], [2, 1], ["=A4+1", "=-9*B4"], ["=A5+1", "=-B5"]):
        book.active.append(row)
    book.save(tmp_path / "loads.xlsx")
    assert "row 5 (data row 4): 'F' has a gap: a formula without a saved value" in refusal(
        tmp_path / "loads.xlsx"
    )


def test_a_power_spectrum_that_is_stored_as_complex():
    frequency, density = read_signals(FAULTS / "uff_complex_psd" / "psd_complex.uff").channels
    assert (frequency.values.tolist(), density.values.tolist()) == ([10, 20, 30], [1, 2, 1])


def labview(x_columns, mark=".", later_unit="kN"):
    """Two segments of two samples of two channels, a quarter of a second apart."""
    twice = x_columns == "Multi"

    def segment(start, unit):
        gap = "\t" * (1 + twice)
        facts = {"Samples": (2, 2), "Y_Unit_Label": (unit, "mm"), "X_Dimension": ("Time", "Time")}
        facts |= {"Time": ("17:18:18.5", "17:18:18.5"), "X0": (start, start), "Delta_X": (0.25, 0.25)}
        lines = ["Channels\t2\t", *(f"{key}\t{a}{gap}{b}\t" for key, (a, b) in facts.items())]
        lines += ["***End_of_Header***\t\t", "X_Value\tForce" + "\tX_Value" * twice + "\tStroke\tComment"]
        for time in (start, start + 0.25):
            x = "" if x_columns == "No" else f"{time:.6f}"
            lines.append(f"{x}\t{4 * time:.6f}" + f"\t{x}" * twice + f"\t{-time:.6f}" + "\tgo" * (time == 0))
        return "\n".join(lines) + "\n"

    head = "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t.\n"
    head += f"X_Columns\t{x_columns}\nDate\t2019/07/22\nTime\t17:18:18.5\n***End_of_Header***\t\n\t\n"
    return (head + segment(0.0, "kN") + "\t\n" + segment(0.5, later_unit)).replace(".", mark)


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("x_columns", ["No", "One", "Multi"])
def test_labview(tmp_path, x_columns, mark):
    file = read_signals(saved(tmp_path, labview(x_columns, mark).replace("\n", "\r\n"), "rig.lvm"))
    force, stroke = file.channel("Force"), file.channel("Stroke")
    assert (force.unit, stroke.unit, len(file.channels), file.warnings) == ("kN", "mm", 2, ())
    assert force.values.tolist() == [0, 1, 2, 3] and stroke.time.tolist() == [0, 0.25, 0.5, 0.75]


def test_labview_segments_of_other_units_are_refused(tmp_path):
    assert "Y_Unit_Label differs" in refusal(saved(tmp_path, labview("One", later_unit="N"), "rig.lvm"))


REQUESTS = (
    "ADAMS Request File\nMILLIMETER KNEWTON MILLISECOND\n 2 1.0E+03\n 7 1 11 12 0\n 31 4 11 12 0\n"
    + "".join(
        f"{time:13.5E}\n"
        + "".join("".join(f"{sign * (time + k):12.5E}" for k in range(6)) + "\n" for sign in (-1, 1))
        for time in (0.0, 0.0, 5.0, 10.0)
    )
    .replace("E+00", "E+00 ")
    .replace("E+01", "E+01 ")
    .replace(" -", "-")
)


def test_a_request_file(tmp_path):
    file = read_signals(saved(tmp_path, REQUESTS, "run.req"))
    moment, shift = file.channel("req31_rx"), file.channel("req7_y")
    assert (moment.unit, moment.values.tolist(), shift.values.tolist()) == (
        "kN*mm",
        [3, 8, 13],
        [-1, -6, -11],
    )
    assert moment.time == pytest.approx([0, 0.005, 0.01])
    assert "truncated" in refusal(saved(tmp_path, REQUESTS[:-1].rpartition("\n")[0], "run.req"))
