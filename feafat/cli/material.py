"""`feafat material`: the library of metals."""

from typing import Annotated

import typer

from feafat.cli.terminal import print_table
from feafat.errors import InputError


def material(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="An entry; without it, all are listed.")
    ] = None,
    units: Annotated[str, typer.Option(metavar="mm-N-MPa|m-N-Pa", help="Of the constants.")] = "mm-N-MPa",
) -> None:
    """List the library's metals, or show one's constants and source as lines for a deck."""
    from feafat.deck.library import LIBRARY, library_keys, library_name
    from feafat.deck.written import toml

    if units not in ("mm-N-MPa", "m-N-Pa"):
        raise InputError(f"--units is mm-N-MPa or m-N-Pa, and not '{units}'")
    if name is None:
        rows = [
            (key, one.group, one.condition, f"{one.ultimate_strength:.0f}") for key, one in LIBRARY.items()
        ]
        print_table(("name", "group", "kind", "Rm (MPa)"), rows)
        print('Use one with library = "NAME" in [material]. Each is one tested lot, not a design value.')
        print('For another metal, give group, ultimate_strength and estimate = "fkm" or "uml".')
        return
    name = library_name(name)
    keys = library_keys(name, 1.0 if units == "mm-N-MPa" else 1e6)
    keys["sn"] = {key: keys["strain_life"][key] for key in ("coefficient", "exponent")}
    remarks = dict.fromkeys(("poisson", "density", "expansion"), "usual for the group")
    remarks["sn"] = "the elastic part of strain_life"
    print(
        f'# library = "{name}" ({LIBRARY[name].condition}), in {units}. One tested lot, not a design value.'
    )
    print(f"# Source: {LIBRARY[name].source}.\n[material]")
    for key, value in keys.items():
        print(f"{key} = {toml(value, 6)}" + (f"  # {remarks[key]}" if key in remarks else ""))
