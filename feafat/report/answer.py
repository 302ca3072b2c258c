"""What the report opens with."""

from dataclasses import dataclass
from typing import Any

from feafat.report.wording import damage, life, number, percent, place, plural, units


@dataclass(frozen=True)
class Answer:
    label: str
    figure: str
    lines: tuple[str, ...]
    alarming: bool = False


def answers(summary: dict[str, Any]) -> list[Answer]:
    makers = {"hypotheses": _life, "safety": _safety, "strength": _strength}
    return [make(summary) for key, make in makers.items() if key in summary]


def by_damage(summary: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """The hypotheses, the most damaging first."""
    return sorted(summary.get("hypotheses", {}).items(), key=lambda item: -item[1]["damage"])


def _life(summary: dict[str, Any]) -> Answer:
    ranked = by_damage(summary)
    (name, worst), (last, mildest) = ranked[0], ranked[-1]
    if worst["life"] is None:
        return Answer("Shortest life", "Infinite", ("No hypothesis finds any damage.",))
    if worst["life"] == 0:
        failed = f"at {plural(summary['static_failures'], 'node')}, among them " * ("position" in worst)
        line = f"The stress reaches the ultimate strength {failed or 'at '}{place(summary, worst)}."
        return Answer("Shortest life", "Static failure", (line,), alarming=True)
    span = f" of {number(summary['duration'], 4)} s" if "duration" in summary else " of the load"
    lines = [
        f"At {place(summary, worst)}, by {name}.",
        f"One pass{span} does a damage of {damage(worst['damage'])}"
        + (", so the part does not last through it." if worst["damage"] > 1 else "."),
    ]
    if len(ranked) > 1 and mildest["life"] is None:
        lines.append(f"The hypotheses disagree: {last} finds no damage at all.")
    elif len(ranked) > 1 and (spread := mildest["life"] / worst["life"]) < 1.005:
        lines.append(f"The {len(ranked)} hypotheses agree.")
    elif len(ranked) > 1:
        lines.append(
            f"The {len(ranked)} hypotheses spread over a factor of {number(spread)}, "
            f"up to {life(summary, mildest['life'])} by {last}."
        )
    missed = worst["life"] < summary.get("target_life", 0)
    if "target_life" in summary:
        factors = [entry["load_factor"] for _, entry in ranked if entry["load_factor"] is not None]
        lines.append(
            f"The target of {life(summary, summary['target_life'])} is {'missed' if missed else 'met'}"
            + (f": the load factor is {number(min(factors))}." if factors else ".")
        )
    return Answer("Shortest life", life(summary, worst["life"]), tuple(lines), missed or worst["damage"] > 1)


def _safety(summary: dict[str, Any]) -> Answer:
    label = "Lowest safety factor"
    if summary.get("static_failures"):
        line = f"The stress reaches the ultimate strength at {plural(summary['static_failures'], 'node')}."
        return Answer(label, "Static failure", (line,), alarming=True)
    factors = {
        name: e["safety_factor"] for name, e in summary["safety"].items() if e["safety_factor"] is not None
    }
    if not factors:
        return Answer(label, "Infinite", ("No criterion finds any usage of the fatigue limit.",))
    name = min(factors, key=factors.__getitem__)
    exceeded = factors[name] < 1
    lines = (
        f"At {place(summary, summary['safety'][name])}, by {name}.",
        f"The stress {'exceeds' if exceeded else 'stays within'} the fatigue limit.",
    )
    return Answer(label, number(factors[name]), lines, exceeded)


def _strength(summary: dict[str, Any]) -> Answer:
    part, unit = summary["strength"], units(summary)[1]
    lines = [
        f"Its standard deviation is {number(part['deviation'])} {unit}. "
        f"The specimens' limit is {number(part['specimen_limit'])} {unit}."
    ]
    if (risk := part.get("failure_probability")) is not None:
        lines.append(
            f"At the peak amplitude of {number(part['peak_amplitude'])} {unit}, "
            f"the probability of failure is {percent(risk) if risk >= 1e-4 else number(risk)}."
        )
    if "survival" in part and "load_factor" in part:
        lines.append(
            f"For {percent(part['survival'], 10)} to survive, the load factor is {number(part['load_factor'])}."
        )
    figure = f"{number(part['fatigue_limit'])} {unit}"
    return Answer("Fatigue limit of the part", figure, tuple(lines), part.get("load_factor", 1) < 1)
