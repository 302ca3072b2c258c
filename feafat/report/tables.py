"""The report's tables, from the summary."""

from dataclasses import dataclass
from typing import Any

from feafat.report.answer import by_damage
from feafat.report.colours import BROKEN, MUTED, SERIES, Scale
from feafat.report.contours import Layer, usage_scale
from feafat.report.wording import damage, life, number, percent, typeset, units, vector
from feafat.results.overview import overview

Summary = dict[str, Any]


@dataclass(frozen=True)
class Bar:
    """A cell that shows its figure as a length too."""

    text: str
    share: float
    colour: str = SERIES[5]


Row = dict[str, str | Bar]
"""Cells by their headings. A table is a list of rows, and its first row has every heading."""


def hypotheses(summary: Summary, scale: Scale) -> list[Row]:
    ranked, rows = by_damage(summary), []
    shortest = ranked[0][1]["life"]
    combined = [(f"{name} of all", entry) for name, entry in summary["combined"].items()]
    for name, entry in ranked + combined * (len(ranked) > 1):
        row: Row = {"hypothesis": name, **_damage(summary, entry, scale)}
        if shortest and len(ranked) > 1:
            row["life ÷ shortest"] = number(entry["life"] / shortest) if entry["life"] else ""
        if "target_life" in summary:
            row["load factor"] = number(entry["load_factor"]) if "load_factor" in entry else ""
        rows.append(row | _place(summary, entry) if shortest is not None else row)
    return rows


def hot_spots(summary: Summary, layer: Layer) -> list[Row]:
    def figures(spot: Summary) -> Row:
        if layer.group == "damage":
            return _damage(summary, spot, layer.scale)
        return (
            _usage(spot, layer.scale)
            if layer.group == "usage"
            else {layer.scale.label: number(spot["value"])}
        )

    return [
        {"hot spot": str(rank), **figures(spot), **_place(summary, spot)}
        for rank, spot in enumerate(layer.spots, 1)
    ]


def events(summary: Summary) -> list[Row]:
    """A row per hypothesis, or per event if there are more of those."""
    shares = {
        name: {f"{event} ": share for event, share in entry["events"].items()}  # apart from our own headings
        | {"(between events)": entry["between_events"]}
        for name, entry in by_damage(summary)
        if "events" in entry
    }
    names = list(next(iter(shares.values()), ()))
    bars = {(h, e): Bar(f"{shares[h][e]:.1%}", shares[h][e]) for h in shares for e in names}
    if len(shares) > len(names):
        return [{"hypothesis": h, **{e: bars[h, e] for e in names}} for h in shares]
    return [{"event": e, **{h: bars[h, e] for h in shares}} for e in names]


def safety(summary: Summary) -> list[Row]:
    return [
        {"criterion": name, **_usage(entry, usage_scale(summary)), **_place(summary, entry)}
        for name, entry in summary.get("safety", {}).items()
    ]


def strength_steps(summary: Summary) -> list[Row]:
    """From the specimens' limit to the part's, and the load beside it."""
    part = summary["strength"]
    steps = [("polished specimens", "", part["specimen_limit"], MUTED)]
    for name in ("size", "surface", "stock"):
        factor = part[f"{name}_factor"]
        steps.append((f"× {name} factor", f"{factor:.3f}", steps[-1][2] * factor, MUTED))
    steps.append(("fatigue limit of the part", "", part["fatigue_limit"], SERIES[2]))
    if "survival" in part:
        steps.append(
            (
                f"survived by {percent(part['survival'], 10)}",
                "",
                part["allowable_amplitude"],
                SERIES[2],
            )
        )
    if "peak_amplitude" in part:
        steps.append(("peak under the load", "", part["peak_amplitude"], SERIES[0]))
    top, heading = max(step[2] for step in steps), f"amplitude ({units(summary)[1]})"
    return [
        {"step": name, "factor": factor, heading: Bar(number(value, 4), value / top, colour)}
        for name, factor, value, colour in steps
    ]


def strength_figures(summary: Summary) -> list[Row]:
    """What the steps leave out."""
    table = next(table for table in overview(summary) if table.header[0] == "strength")
    told = ("limit", "size factor", "surface factor", "stock factor", "amplitude", "survival")
    return [{"figure": name, "value": typeset(text)} for name, text in table.rows if not name.endswith(told)]


def modes(summary: Summary) -> list[Row]:
    """Effective masses are shares of the model's mass."""
    columns = (summary[key] for key in ("frequencies", "damping_ratios", "effective_mass"))
    rows: list[Row] = []
    for mode, (frequency, damping, masses) in enumerate(zip(*columns, strict=True), 1):
        shares = {axis: mass / summary["total_mass"] for axis, mass in zip("xyz", masses, strict=True)}
        rows.append(
            {"mode": str(mode), "frequency (Hz)": number(frequency, 5), "damping": percent(damping)}
            | {f"effective mass, {axis}": Bar(f"{share:.1%}", share) for axis, share in shares.items()}
        )
    return rows


def checks(summary: Summary) -> list[Row]:
    stress, found = units(summary)[1], {}
    for key, name in (("peak_mises", "peak von Mises stress"), ("rms_mises", "RMS von Mises stress")):
        if entry := summary.get(key):
            found[name] = f"{number(entry['stress'])} {stress} at node {entry['node_id']}"
    if "discretisation_error" in summary:
        found["stress error at the hot spot, estimated"] = f"{summary['discretisation_error']:.1%}"
    if loads := summary.get("loads"):
        found["imbalance of loads and reactions"] = number(
            max(load["imbalance"] for load in loads.values()), 2
        )
    return [{"check": name, "value": text} for name, text in found.items()]


def settings(summary: Summary) -> list[Row]:
    """Without those of methods that the run did not use."""
    chosen: dict[str, Any] = {key: summary[key] for key in ("analysis", "units", "solver") if key in summary}
    chosen |= summary.get("settings", {})
    used = {*summary.get("hypotheses", ()), chosen.get("mean_stress")}
    idle = [
        name
        for name in ("walker", "findley", "wang_brown", "fatemi_socie")
        if not any(name in str(u) for u in used)
    ]
    idle.append("residue" if "rms_mises" in summary else "spectral")
    return [
        {"setting": key, "value": str(value).lower() if isinstance(value, bool) else str(value)}
        for key, value in chosen.items()
        if not key.startswith(tuple(idle))
    ]


def _damage(summary: Summary, entry: Summary, scale: Scale) -> Row:
    bar = _on_scale(entry["damage"], scale) if entry["life"] != 0 else Bar(damage(entry["damage"]), 1, BROKEN)
    return {"life": life(summary, entry["life"]), "damage": bar}


def _usage(entry: Summary, scale: Scale) -> Row:
    return {"safety factor": number(entry["safety_factor"]), "usage": _on_scale(entry["usage"], scale)}


def _on_scale(value: float | None, scale: Scale) -> Bar:
    finite = 1e300 if value is None else value
    text = damage(value) if scale.log else number(value)
    return Bar(text, min(max(float(scale.position(finite)), 0), 1), scale.colour(finite))


def _place(summary: Summary, entry: Summary) -> Row:
    if "position" not in entry:
        return {}
    return {"node": str(entry["node_id"]), f"position ({units(summary)[0]})": vector(entry["position"])}
