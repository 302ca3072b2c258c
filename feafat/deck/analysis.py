"""`[analysis]`: which solver runs, and how."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator, model_validator

from feafat.deck.section import Count, NotNegative, Number, Positive, Section, as_list


class Frames(Section):
    """An animation: evenly spaced frames from `start` to `stop`, in seconds; the whole history by default."""

    frames: Annotated[Count, Field(le=1000)] = 100
    start: Number | None = None
    stop: Number | None = None


class Analysis(Section):
    """Keys of another `type` are ignored, so that one deck serves all three."""

    type: Literal["static", "dyna", "stochast"] = "static"
    solver: Literal["auto", "direct", "iterative", "pardiso"] = "auto"
    method: Literal["modal", "direct"] = "modal"
    modes: Count = 10
    rayleigh: tuple[NotNegative, NotNegative] | None = None
    damping_ratio: NotNegative | None = None
    step: Positive | None = None
    start: Literal["equilibrium", "rest", "periodic"] = "equilibrium"
    animation: Frames | None = None
    duration: Positive | None = None
    resolution: Positive | None = None  # Hz between the lines of a PSD that is estimated from a history
    probes: Annotated[tuple[Annotated[int, Field(strict=True)], ...], BeforeValidator(as_list)] = ()

    @field_validator("animation", mode="before")
    @classmethod
    def _on_or_off(cls, value: Any) -> Any:
        return ({} if value else None) if isinstance(value, bool) else value

    @field_validator("damping_ratio")
    @classmethod
    def _not_per_cent(cls, ratio: float | None) -> float | None:
        if ratio is not None and ratio >= 1:
            raise ValueError(f"is a fraction of critical damping: write {ratio:g}% as {ratio / 100:g}")
        return ratio

    @model_validator(mode="after")
    def _consistent(self) -> "Analysis":
        if len(self.given("rayleigh", "damping_ratio")) > 1:
            raise ValueError("give `rayleigh` or `damping_ratio`, not both")
        if "type" not in self.model_fields_set and (dynamic := sorted(self.model_fields_set - {"solver"})):
            raise ValueError(
                f'`{dynamic[0]}` has no effect in a static run, which is the default; give type = "dyna" or '
                '"stochast", or "static" if that is meant'
            )
        if self.type != "dyna":
            return self
        if self.method == "direct" and self.damping_ratio:
            raise ValueError(
                'method = "direct" takes rayleigh = [α, β] in place of `damping_ratio`: for a ratio ζ at f1 '
                "and f2 Hz, α = 4π ζ f1 f2 / (f1 + f2) and β = ζ / (π (f1 + f2))"
            )
        if self.start == "periodic" and (self.method == "direct" or not self.damped):
            raise ValueError('start = "periodic" needs method = "modal", and damping')
        return self

    @property
    def damped(self) -> bool:
        return bool(self.damping_ratio) or any(self.rayleigh or ())
