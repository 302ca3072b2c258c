"""Constants that no metal has, or that contradict each other: a slip of the pen, or a key mistaken."""

from collections.abc import Iterator

from feafat.deck import material as keys
from feafat.deck.deck import Deck
from feafat.display.plain import number
from feafat.doubt import Doubt
from feafat.doubts.units import implausible_sizes
from feafat.fatigue.sn import SNCurve
from feafat.mesh.mesh import Mesh

KNEES = (1e4, 1e10)  # cycles
SLOPES = (2.5, 60.0)
TORSION = (0.35, 1.2)  # over the strength in tension
ENDURANCE = (0.03, 0.9)  # a fatigue strength over the ultimate strength
STRONGEST = 1 / 15  # of Young's modulus: the strength of a perfect crystal


def implausible_constants(deck: Deck, mesh: Mesh | None) -> Iterator[Doubt]:
    in_units = not any(implausible_sizes(deck, None))  # or else their ratios say nothing new
    for count, material in enumerate(deck.material, 1):
        place = f"material[{count}]" if len(deck.material) > 1 else "material"
        for name, curve in (("sn", material.sn), ("sn_torsion", material.sn_torsion)):
            for text in _of_curve(curve, deck.megapascal) if curve else ():
                yield Doubt("material", f"{place}.{name}.{text}")
        for text in _of_strengths(material) if in_units else ():
            yield Doubt("material", f"{place}: {text}")


def survival_as_failure(deck: Deck, mesh: Mesh | None) -> Iterator[Doubt]:
    for question in ("fatigue", "strength"):
        if (survival := getattr(getattr(deck, question, None), "survival", None)) and survival < 0.5:
            yield Doubt(
                "material",
                f"{question}.survival is {survival:g}, so most parts would fail before the result. For that "
                f"probability of failure, write survival = {1 - survival:.10g}.",
            )


def _of_curve(curve: keys.Curve, megapascal: float) -> Iterator[str]:
    if curve.coefficient is not None and curve.exponent is not None:
        slope, line = -1 / curve.exponent, SNCurve.basquin(curve.coefficient, curve.exponent)
        if not SLOPES[0] <= slope <= SLOPES[1]:
            yield (
                f"exponent is {curve.exponent:g}, a slope m of {slope:.3g}. Metals lie between -0.03 and -0.2, and "
                "welds at -0.33; the exponent is -1/m."
            )
        if (knee := curve.knee) is None:
            return
        cycles = float(line.cycles(knee))
        as_stress = KNEES[0] <= cycles <= KNEES[1]
        in_pascals = (
            megapascal > 1 and as_stress and knee > 2e7 and f"{knee:.3e}"[:5] not in ("1.000", "5.000")
        )
        if in_pascals or not KNEES[0] <= knee <= KNEES[1]:
            cure = f"If that is the amplitude at the knee, write knee = {cycles:.3g}." if as_stress else ""
            yield f"knee is {knee:g}, and counts cycles; metals have theirs between 1e5 and 1e7. {cure}".strip()
    elif curve.cycles and curve.amplitudes and max(curve.cycles) < KNEES[0]:
        yield (
            f"cycles end at {max(curve.cycles):g}. Write them in full, not in millions or as logarithms, and "
            "check that they have not changed places with `amplitudes`."
        )


def _of_strengths(material: keys.Material) -> Iterator[str]:
    ultimate, limits = material.ultimate_strength, material.limits
    axial, torsion = _at_a_million(material.sn), _at_a_million(material.sn_torsion)
    if ultimate and material.yield_strength and material.yield_strength > ultimate:
        yield "`yield_strength` is above `ultimate_strength`. Have they changed places?"
    if ultimate and material.young and ultimate > STRONGEST * material.young:
        yield f"`ultimate_strength` is {ultimate / material.young:.2g} of `young`. Give both in the deck's unit."
    if material.poisson is not None and material.poisson < 0:
        yield f"`poisson` is {material.poisson:g}; metals have about 0.3."
    for name, value, other, reference, (low, high), usual in (
        ("`sn` at a million cycles", axial, "`ultimate_strength`", ultimate, ENDURANCE, "0.2 to 0.6"),
        ("`limits.tension`", limits.tension, "`ultimate_strength`", ultimate, ENDURANCE, "0.2 to 0.6"),
        ("`limits.torsion`", limits.torsion, "`limits.tension`", limits.tension, TORSION, "0.5 to 1"),
        ("`sn_torsion` at a million cycles", torsion, "`sn`", axial, TORSION, "0.5 to 1"),
    ):
        if value and reference and not low <= value / reference <= high:
            yield (
                f"{name} is {number(value / reference, 2)} times {other}, where metals have {usual}. Check both: "
                "fatigue strengths are amplitudes, not ranges."
            )


def _at_a_million(curve: keys.Curve | None) -> float | None:
    if curve is None:
        return None
    if curve.coefficient is not None and curve.exponent is not None:
        return float(SNCurve.basquin(curve.coefficient, curve.exponent).amplitude(1e6))
    return float(SNCurve.table(curve.amplitudes or (), curve.cycles or (), curve.rule).amplitude(1e6))
