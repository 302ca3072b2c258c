"""A deck, from its keys to its result folder."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from feafat.deck.deck import Deck
from feafat.deck.reading import files_of, make_deck, read_deck
from feafat.errors import within
from feafat.files.formats import linked_files
from feafat.pipeline import stress
from feafat.pipeline.assessment import assess_response, result
from feafat.pipeline.cache import claimed
from feafat.pipeline.cluster import workers_at
from feafat.pipeline.findings import Findings
from feafat.pipeline.fingerprint import file_hash, versions
from feafat.pipeline.output import write_results
from feafat.pipeline.plan import Plan, deck_plan
from feafat.pipeline.plausibility import unit_warnings
from feafat.pipeline.sweep import Sweep, silent
from feafat.results.result import Result
from feafat.sources.source import Progress

DeckLike = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Job:
    """A deck that has passed every check short of solving."""

    deck: Deck
    path: Path | None
    hashes: dict[Path, str]
    plan: Plan
    stress: stress.Prepared | None
    warnings: tuple[str, ...]


def check(deck: DeckLike) -> tuple[str, ...]:
    """Read and check everything that can be without solving. Raises InputError, or returns the warnings."""
    return prepare(deck).warnings


def run(
    deck: DeckLike,
    out: str | os.PathLike[str] | None = None,
    *,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Run a deck: a TOML file, or a dictionary with the same keys, whose files are relative to the working folder.

    With `out`, the result files go to that folder, and an interrupted run resumes from it. `scheduler` is
    the address of a Dask scheduler. `progress(work, done, total)` is called during long work.
    """
    progress = progress or silent
    progress("reading", 0, 1)
    job = prepare(deck)
    progress("reading", 1, 1)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()) if out is None else out)
        cache, workers = stack.enter_context(claimed(folder)), stack.enter_context(workers_at(scheduler))
        with within(job.path or "deck"):
            source = job.stress.source(cache, progress) if job.stress else None
            sweep = Sweep(source, None if out is None else cache, workers, progress) if source else None
            plan, findings = _assess(job, sweep)
        outcome = result(sweep, plan, findings, **_provenance(job))
        if out is not None:
            progress("writing", 0, 1)
            write_results(folder, outcome, sweep, findings, job.hashes, job.path)
            progress("writing", 1, 1)
            cache.prune()
    return outcome


def prepare(given: DeckLike) -> Job:
    if isinstance(given, Mapping):
        path, deck = None, make_deck(given, Path())
    else:
        path = Path(given)
        deck = read_deck(path)
    with within(path or "deck"):
        plan = deck_plan(deck, stress.is_spectral(deck))
        hashes = {file: file_hash(file) for file in dict.fromkeys(files_of((path, deck)))}
        prepared = stress.prepare(deck, hashes)
        hashes |= {file: file_hash(file) for file in _linked(deck) if file not in hashes}
        mesh = prepared.mesh if prepared else None
        if deck.strength:
            from feafat.pipeline import strength

            strength.prepare(deck, mesh)
    warnings = (
        *unit_warnings(deck, mesh),
        *(mesh.warnings if mesh else ()),
        *(prepared.warnings if prepared else ()),
    )
    return Job(deck, path, hashes, plan, prepared, tuple(dict.fromkeys(warnings)))


def _linked(deck: Deck) -> list[Path]:
    models = dict.fromkeys(section.file for section in (deck.mesh, *deck.stress) if section and section.file)
    return [file for model in models for file in linked_files(model)]


def _assess(job: Job, sweep: Sweep | None) -> tuple[Plan, Findings]:
    """The plan as it was carried out, and what it found."""
    plan, findings = job.plan, Findings()
    if job.deck.strength:
        from feafat.pipeline.part_strength import assess_strength

        plan, findings = assess_strength(job.deck, sweep, plan)
    if sweep is not None:
        findings = assess_response(sweep, plan, findings)
    return plan, Findings(warnings=job.warnings) | findings


def _provenance(job: Job) -> dict[str, Any]:
    folder = job.path.parent if job.path else Path()
    inputs = [{"file": _from(folder, file), "sha256": digest} for file, digest in job.hashes.items()]
    title = job.deck.title or (job.path.stem if job.path else "feafat")
    return {
        "title": title,
        "units": job.deck.units,
        "analysis": job.deck.analysis.type,
        "inputs": inputs,
        "versions": versions(),
    }


def _from(folder: Path, file: Path) -> Path:
    """Relative where it can be. Included files come with their links resolved."""
    for base in (folder.resolve(), folder):
        if file.is_relative_to(base):
            return file.relative_to(base)
    return file
