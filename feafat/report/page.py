"""report.html: one file, which asks nothing of the network and draws its contours without OpenGL."""

import base64
import hashlib
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from feafat.errors import InputError
from feafat.fatigue.method import SpectralTrace, Trace
from feafat.report import colours, contours, tables, wording
from feafat.report.answer import answers, by_damage
from feafat.report.chart import Chart
from feafat.report.cycle_charts import curve_chart, matrix_charts
from feafat.report.direction_charts import path_chart, plane_chart
from feafat.report.history_charts import equivalent_chart, principal_charts, psd_charts
from feafat.response import Spectra
from feafat.results.overview import sentence
from feafat.results.result import Detail, Result
from feafat.text import decode, read_bytes

TEMPLATES = Path(__file__).with_name("templates")
DECK_LETTERS = 20_000  # a deck may hold a whole mesh

_PAGES = Environment(
    loader=FileSystemLoader(TEMPLATES),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_PAGES.filters["sentence"] = sentence


def write_report(path: Path, result: Result, deck: Path | None) -> None:
    summary = result.summary
    page = _PAGES.get_template("report.html").render(
        summary=summary,
        job=_job(result),
        answers=answers(summary),
        damage_scale=contours.damage_scale(result) if "hypotheses" in summary else None,
        worst=_worst_node(result, result.detail) if result.detail else None,
        deck=_deck_text(deck, summary) if deck else None,
        tables=tables,
        colours=colours,
        style=_asset("report.css"),
        **_viewer(result),
    )
    path.write_text(page, encoding="utf-8", errors="replace", newline="\n")


def _job(result: Result) -> list[str]:
    summary, loading = result.summary, result.detail.loading if result.detail else None
    facts = []
    if result.mesh is not None:
        facts.append(wording.plural(summary["nodes"], "node"))
        facts.append(wording.plural(summary["elements"], "element") if summary["elements"] else "no elements")
    elif loading is not None:
        facts.append("one material point")
    if isinstance(loading, Spectra):
        facts.append("random vibration")
    elif loading is not None:
        facts.append(wording.plural(loading.timeline.samples, "sample"))
    return [*facts, summary["units"]]


def _viewer(result: Result) -> dict[str, Any]:
    layers = contours.layers(result)
    if result.mesh is None or not layers:
        return {"layers": [], "model": None}
    summary = result.summary
    ranked = [f"damage_{name}" for name, _ in by_damage(summary)]
    ranked += sorted(
        (layer.field for layer in layers if layer.group == "usage"), key=lambda f: -result.fields[f].max()
    )
    first = [layer.field for layer in layers].index(ranked[0]) if ranked else 0
    script = f'"use strict";\n{_asset("raster.js")}{_asset("viewer.js")}'
    return {
        "layers": layers,
        "model": contours.viewer_data(result, result.mesh, layers, first),
        "script": script,
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }


def _worst_node(result: Result, detail: Detail) -> dict[str, Any]:
    basis, loading, trace = detail.basis, detail.loading, detail.trace
    unit = wording.units(result.summary)[1]
    entry = result.summary.get("hypotheses", {}).get(detail.hypothesis, {})
    charts: list[Chart]
    if isinstance(loading, Spectra):
        assert not isinstance(trace, Trace)
        charts = psd_charts(basis, loading, detail.hypothesis, trace, unit)
    else:
        assert not isinstance(trace, SpectralTrace)
        charts = principal_charts(basis, loading, trace, unit)
        if trace is not None and detail.hypothesis is not None:
            charts.append(equivalent_chart(detail.hypothesis, trace, loading.timeline, unit))
            charts += matrix_charts(trace, unit) + curve_chart(trace, entry["life"] != 0, unit)
    charts += plane_chart(detail, entry) + path_chart(basis, loading, unit)
    title = "The material point" if result.mesh is None else f"The worst node, {detail.node_id}"
    return {"title": title, "charts": charts}


def _deck_text(deck: Path, summary: dict[str, Any]) -> str | None:
    """None if the file has changed or gone during the run, since it is then not what was run."""
    try:
        data = read_bytes(deck)
    except InputError:
        return None
    if hashlib.sha256(data).hexdigest() not in (entry["sha256"] for entry in summary["inputs"]):
        return None
    text = decode(data)
    if len(text) > DECK_LETTERS:
        return f"{text[:DECK_LETTERS]}\n… and {len(text) - DECK_LETTERS:,} more characters"
    return text


def _asset(name: str) -> str:
    return (TEMPLATES / name).read_text(encoding="utf-8")
