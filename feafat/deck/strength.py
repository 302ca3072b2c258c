"""`[strength]`: from the specimen's fatigue limit to the part's."""

from feafat.deck.section import Positive, Section


class Strength(Section):
    area: Positive | None = None
