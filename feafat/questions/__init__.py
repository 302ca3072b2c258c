"""The sections of a deck that ask something. Each is a package of the shape that `question.py` gives."""

from math import inf
from typing import Any

from feafat.questions.question import Question

QUESTIONS = (  # in the order in which their answers are shown
    Question("fatigue", answer="hypotheses"),
    Question("strain_life", answer="strain_life"),
    Question("weld", answer="welds", may_lead=True),
    Question("safety", answer="safety"),
    Question("strength", answer="strength", needs_stress=False, changes_materials=True),
)


def answered(summary: dict[str, Any]) -> list[Question]:
    found = [question for question in QUESTIONS if question.answer in summary]
    lives = {question: shortest_life(summary[question.answer]) for question in found}
    return sorted(
        found, key=lambda one: not (one.may_lead and lives[one] < inf and lives[one] == min(lives.values()))
    )


def shortest_life(answer: dict[str, Any]) -> float:
    lives = (entry.get("life") for entry in answer.values() if isinstance(entry, dict))
    return min((life for life in lives if life is not None), default=inf)
