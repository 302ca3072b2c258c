"""`[[stress]]`: results of another solver."""

from feafat.deck.psd import Psd
from feafat.deck.section import File, Name, Number, Section
from feafat.deck.signal import History


class Stress(Section):
    name: Name | None = None
    file: File
    field: str | None = None
    step: int | None = None
    scale: Number = 1.0
    history: History | None = None
    psd: Psd | None = None
