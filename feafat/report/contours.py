"""The fields that the report draws on the model, and the data that its viewer reads."""

import base64
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from feafat.arrays import FloatArray
from feafat.mesh.mesh import Mesh
from feafat.report import wording
from feafat.report.colours import BANDS, BELOW, BROKEN, Scale, linear_scale, log_scale
from feafat.report.skin import skin
from feafat.results.result import Result

# A value travels as two bytes: ZERO + STEPS × its position on the scale. The two end codes are flags.
NOTHING, FAILED, ZERO, STEPS = 0, 65535, 49152, 8192


@dataclass(frozen=True, eq=False)
class Layer:
    group: str  # "damage", "usage", "strength" or "vibration"
    name: str
    note: str  # its extreme, in words
    field: str
    scale: Scale
    spots: list[dict[str, Any]]  # as in the summary, the worst first


def damage_scale(result: Result) -> Scale:
    """Six decades down from the largest damage, or twelve if the hypotheses lie far apart."""
    summary = result.summary
    sound = ~result.fields.get("static_failure", np.zeros(summary["nodes"])).astype(bool)
    peaks = [result.fields[f"damage_{name}"][sound].max(initial=0) for name in summary["hypotheses"]]
    peaks = [peak for peak in peaks if peak > 0] or [1.0]
    scale = log_scale("damage", max(peaks), 6 if max(peaks) < 1e4 * min(peaks) else 12)
    return replace(scale, life_span=summary.get("duration", 1.0), life_unit=summary["life_unit"])


def usage_scale(summary: dict[str, Any]) -> Scale:
    return linear_scale("usage", max(entry["usage"] or 0.0 for entry in summary["safety"].values()))


def layers(result: Result) -> list[Layer]:
    """None without a mesh."""
    summary, fields, found = result.summary, result.fields, []
    if result.mesh is None:
        return []
    length, stress = wording.units(summary)
    if entries := summary.get("hypotheses"):
        scale = damage_scale(result)
        for name, entry in (entries | (summary["combined"] if len(entries) > 1 else {})).items():
            spots = entry["hot_spots"] if entry["damage"] else []
            note = wording.life(summary, entry["life"])
            found.append(Layer("damage", name, note, f"damage_{name}", scale, spots))
    for name, entry in summary.get("safety", {}).items():
        note, spots = (
            f"usage {wording.number(entry['usage'])}",
            entry["hot_spots"] if entry["usage"] != 0 else [],
        )
        found.append(Layer("usage", name, note, f"usage_{name}", usage_scale(summary), spots))
    for group, name, field, unit in (
        ("strength", "amplitude", "strength_amplitude", stress),
        ("strength", "risk density", "risk_density", f"1/{length}²"),
        ("vibration", "RMS von Mises", "rms_mises", stress),
    ):
        if field in fields:
            node = int(np.argmax(fields[field]))
            peak, label = float(fields[field][node]), f"{name} ({unit})"
            scale = log_scale(label, peak, 6) if field == "risk_density" else linear_scale(label, peak)
            spot = {"node_id": int(result.mesh.node_ids[node]), "position": result.mesh.points[node].tolist()}
            note = f"up to {wording.number(peak)} {unit}"
            found.append(Layer(group, name, note, field, scale, [spot | {"value": peak}]))
    return found


def viewer_data(result: Result, mesh: Mesh, shown: list[Layer], first: int) -> dict[str, Any]:
    """For `templates/viewer.js`. Arrays are little-endian, in base64; the model is scaled into a unit cube."""
    surface = skin(mesh, [_codes(result, layer) for layer in shown])
    low, size = surface.points.min(axis=0), float(np.ptp(surface.points, axis=0).max()) or 1.0
    return {
        "points": _packed(np.rint((surface.points - low) / size * 65535)),
        "triangles": _packed(surface.triangles),
        "nodeIds": None if surface.node_ids is None else surface.node_ids.tolist(),
        "codes": {"nothing": NOTHING, "failed": FAILED, "zero": ZERO, "steps": STEPS},
        "colours": {"bands": BANDS, "below": BELOW, "failed": BROKEN},
        "first": first,
        "layers": [
            {
                "values": _packed(values),
                "scale": vars(layer.scale),
                "spots": [((spot["position"] - low) / size).tolist() for spot in layer.spots],
            }
            for layer, values in zip(shown, surface.values, strict=True)
        ],
    }


def _codes(result: Result, layer: Layer) -> FloatArray:
    values = result.fields[layer.field]
    codes = np.clip(np.rint(ZERO + STEPS * layer.scale.position(values)), NOTHING, FAILED - 1)
    if layer.group == "damage" and "static_failure" in result.fields:
        codes[result.fields["static_failure"].astype(bool)] = FAILED
    return codes.astype(np.uint16)


def _packed(values: Any) -> str:
    return base64.b64encode(values.astype("<u2").tobytes()).decode()
