"""Chooses among the models for one batch of states, and says why the others lost."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from diffplug.contract.model import Model
from diffplug.contract.properties import Value
from diffplug.contract.registry import Plugin
from diffplug.engine import domain
from diffplug.engine.candidate import Candidate
from diffplug.engine.selection import Selection, Stage, is_built_on_others
from diffplug.engine.system_class import interval_factor, regimes
from diffplug.engine.weights import CLEARLY_WORSE, shares
from diffplug.errors import DiffplugError, Unavailable
from diffplug.numerics import Array
from diffplug.resolver.scopes import Mixture, Pure

PLAUSIBLE = (1e-30, 1e12)
"""Wide enough for a glassy polymer and for a vacuum, in m2/s."""
_FAR_LIMITS = frozenset({"mixture.dilute_solvent", "mixture.solvent_tracer"})
_ERROR_GROWTH_PER_MARGIN = 0.2


@dataclass
class Choice:
    value: Array
    """NaN where no model gave one."""
    error: Any = np.nan
    input_error: Any = 0.0
    system_class: Any = ""
    interval_factor: Any = np.nan
    weights: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, Value] = field(default_factory=dict)
    cautions: dict[str, Any] = field(default_factory=dict)
    rejected: dict[str, str] = field(default_factory=dict)
    obstacles: list[str] = field(default_factory=list)
    """Why the models that were meant for this system could not run."""

    def as_input(self) -> Value:
        if np.isnan(self.value).all():
            raise Unavailable(self.explanation())
        return Value(self.value, " and ".join(self.weights), self.error, self.cautions)

    def explanation(self) -> str:
        return (
            "; ".join(text for text, _ in Counter(self.obstacles).most_common(2))
            or "no model is made for this system in this phase"
        )


def choose(mixture: Mixture, stage: Stage, kind: str = "fick") -> Choice:
    return _Chooser(mixture, stage, kind, _selection_for(mixture, stage)).choose()


def _selection_for(mixture: Mixture, stage: Stage) -> Selection:
    selection: Selection = mixture.context.selection.answering(stage)
    # Constants set for the solute in the solvent say nothing of the solvent in the solute, unless both are gases.
    is_reversed = mixture.solute.substance is not mixture.context.solute and stage is not Stage.LOW_PRESSURE
    return selection.bundled if is_reversed and (selection.parameters or selection.tuned) else selection


class _Chooser:
    def __init__(self, mixture: Mixture, stage: Stage, kind: str, selection: Selection) -> None:
        self.mixture, self.stage, self.kind, self.selection = mixture, stage, kind, selection
        self.regimes = regimes(mixture, stage)
        ordinary, share = self.regimes[0]
        self.choice = Choice(
            np.full(mixture.T.shape, np.nan), system_class=np.where(share >= 0.5, ordinary, self.regimes[-1][0])
        )
        self.running: list[Candidate] = []
        self.remoteness: list[Any] = []
        self.errors: list[Any] = []
        self.best_inside: Any = np.full(mixture.T.shape, np.inf)
        """For each state, the least error of a model that is well inside its range."""
        self.worst_best = np.inf

    def choose(self) -> Choice:
        named = self.selection.named
        plugins = [named] if named else self.selection.by_stage_and_phase[self.stage, self.mixture.phase]
        candidates = [candidate for plugin in plugins if (candidate := self._admit(plugin))]
        # The best first: most of the others then lose before any of their inputs is fetched.
        out_of_range = [each for each in sorted(candidates, key=lambda c: c.least_error) if self._consider(each)]
        for candidate in out_of_range:
            self.choice.rejected[candidate.model.name] = f"outside its range: {', '.join(candidate.outside)}"
        if self.worst_best == np.inf:
            for candidate in out_of_range:
                self._consider(candidate, even_outside=True)
        if self.running:
            self._blend()
        return self.choice

    def _admit(self, plugin: Plugin) -> Candidate | None:
        """The candidate, unless its declaration alone rules it out."""
        model, mixture, is_named = plugin.declared, self.mixture, self.selection.named is not None
        refusal = domain.ionic_mismatch(model, mixture) or self._kind_mismatch(model)
        if not is_named and not model.automatic:
            refusal = refusal or "it runs only when named"
        doubt = None if mixture.phase in model.phases else f"it is not for the {mixture.phase} phase"
        if not refusal and not doubt and (doubt := domain.class_mismatch(model, mixture)):
            can_swap = self.stage is Stage.COMPOSITION and self.kind != "tracer" and isinstance(mixture.solvent, Pure)
            if can_swap and not domain.class_mismatch(model, mixture.swapped):
                mixture, doubt = mixture.swapped, None
        if reason := refusal or (None if is_named else doubt):
            self.choice.rejected[model.name] = reason
            if is_named:
                self.choice.obstacles.append(f"{model.name} cannot run: {reason}")
            return None
        tuned = self.selection.tuned
        error = (
            tuned.expected_error
            if tuned
            else sum(share * model.errors.get(name, model.error) for name, share in self.regimes)
        )
        candidate = Candidate(plugin, mixture, self.selection, error * (3.0 if doubt and not tuned else 1.0))
        if doubt and not tuned:
            candidate.cautions[f"{model.name} is used outside its domain: {doubt}."] = True
        return candidate

    def _kind_mismatch(self, model: Model) -> str | None:
        if self.stage is Stage.COMPOSITION and (model.kind == "tracer") != (self.kind == "tracer"):
            return f"it gives the {model.kind} coefficient, from which the {self.kind} one does not follow"
        return None

    def _consider(self, candidate: Candidate, even_outside: bool = False) -> bool:
        """Run a candidate if it can have a share. True if it was put aside for being out of range everywhere."""
        name = candidate.model.name
        if candidate.least_error >= CLEARLY_WORSE * self.worst_best or (
            np.ndim(candidate.own_error) and (candidate.own_error >= CLEARLY_WORSE * self.best_inside).all()
        ):
            self._reject_as_worse(candidate, candidate.least_error)
            return False
        try:
            for only_cheap in (True, False):
                candidate.check_ranges(only_cheap)
                if not even_outside and np.all(candidate.distance > 1e-9):
                    return True
            candidate.run()
            if self.stage is Stage.COMPOSITION:
                self._fit_to_composition(candidate)
        except Unavailable as missing:
            self.choice.rejected[name] = str(missing)
            self.choice.obstacles.append(f"{name} cannot run: {missing}" if self.selection.named else str(missing))
        except DiffplugError:
            raise
        except Exception as error:
            self.mixture.context.is_irregular = True
            self._report_fault(name, f"raised {type(error).__name__}: {error}", True)
        else:
            self._enter(candidate)
        return False

    def _reject_as_worse(self, candidate: Candidate, error: Any) -> None:
        reason = f"its expected error, {error:.0%}, is larger"
        if self.mixture.context.explains:
            # A range is the more telling reason, where it can be checked at little cost.
            try:
                candidate.check_ranges(only_cheap=True)
            except Exception as problem:
                reason = str(problem)
            if np.all(candidate.distance > 1e-9):
                reason = f"outside its range: {', '.join(candidate.outside)}"
        self.choice.rejected.setdefault(candidate.model.name, reason)

    def _report_fault(self, name: str, fault: str, where: Any) -> None:
        self.choice.rejected[name] = f"it {fault}"
        self.choice.obstacles.append(f"{name} {fault}")
        if not self.selection.named:
            self.choice.cautions[f"The model {name} {fault}. It was passed over."] = where

    def _fit_to_composition(self, candidate: Candidate) -> None:
        """Tie the model to the automatic dilute limits, and turn its kind of coefficient into the one asked for."""
        model, mixture = candidate.model, candidate.mixture
        if not self.selection.named and not is_built_on_others(model) and model.kind != "tracer":
            ends = [(0.0, "dilute_solute", 1.0 - mixture.x)]
            if not {"c", "mixture.w"} & model.valid.keys() and model.valid.get("x", (0, 1))[1] == 1:
                ends.append((1.0, "dilute_solvent", mixture.x))
            for x, limit, weight in ends:
                at_end = Candidate(candidate.plugin, mixture.at_fraction(x), self.selection, 0.0)
                at_end.run()
                candidate.value = candidate.value * (getattr(mixture, limit) / at_end.value) ** weight
        if self.kind == "maxwell_stefan" == model.kind and not mixture.find("thermodynamic_factor"):
            return
        if "maxwell_stefan" in (model.kind, self.kind):
            factor = candidate.inputs["mixture.thermodynamic_factor"] = mixture.get("thermodynamic_factor")
            if model.kind != self.kind:
                candidate.value = candidate.value * factor.value ** (1 if self.kind == "fick" else -1)
                candidate.cautions.update(factor.cautions)
            # Models are weighed on Fick's coefficient whichever is asked for, so that the two differ by G alone.
            if model.kind == "maxwell_stefan":
                candidate.input_error = np.hypot(candidate.input_error, factor.error)

    def _enter(self, candidate: Candidate) -> None:
        is_sound = (candidate.value > PLAUSIBLE[0]) & (candidate.value < PLAUSIBLE[1])
        if not is_sound.all():
            is_due = np.logical_or(candidate.distance <= 0, self.selection.named is not None)
            fault = "gave a value that is not a finite, positive diffusivity"
            self._report_fault(candidate.model.name, fault, ~is_sound & is_due)
            if not is_sound.any():
                return
        candidate.own_error = candidate.own_error * (
            1.0 + _ERROR_GROWTH_PER_MARGIN * np.maximum(candidate.distance, 0.0)
        )
        error = np.where(is_sound, np.hypot(candidate.own_error, candidate.input_error), 1.0)
        remoteness = np.where(is_sound, 0.0 if self.selection.named else candidate.remoteness, np.inf)
        self.best_inside = np.where(remoteness <= domain.INSIDE, np.minimum(self.best_inside, error), self.best_inside)
        self.worst_best = float(self.best_inside.max())
        self.running.append(candidate)
        self.errors.append(error)
        self.remoteness.append(remoteness)

    def _blend(self) -> None:
        choice = self.choice
        if len(self.running) == 1:
            weights = np.where(np.isfinite(self.remoteness), 1.0, np.nan)
        else:
            weights = shares(np.array(self.remoteness), np.array(self.errors))
        logarithm, choice.error = 0.0 * weights[0], 0.0
        outside_share = sum(weight * (each.distance > 1e-9) for each, weight in zip(self.running, weights, strict=True))
        ranked = sorted(
            zip(self.running, weights, self.errors, strict=True),
            key=lambda row: (-np.nansum(row[1]), row[0].model.name),
        )
        for candidate, weight, error in ranked:
            name, has_share = candidate.model.name, weight > 0
            if not has_share.any():
                self._reject_as_worse(candidate, error.min())
                continue
            logarithm = logarithm + weight * np.log(np.where(has_share, candidate.value, 1.0))
            reported = np.hypot(candidate.own_error * self._own_share(candidate), candidate.input_error)
            choice.error = choice.error + np.where(has_share, weight * reported, 0.0)
            choice.input_error = choice.input_error + np.where(has_share, weight * candidate.input_error, 0.0)
            choice.weights[name] = weight
            choice.rejected.pop(name, None)
            choice.inputs = choice.inputs | {
                key: each for key, each in candidate.inputs.items() if key not in choice.inputs
            }
            is_leading = weight >= 0.5 * weights.max(axis=0)
            for text, where in candidate.cautions.items():
                choice.cautions[text] = choice.cautions.get(text, False) | (where & is_leading)
            for description, where in candidate.outside.items():
                text = f"{name} is used outside its range: {description}."
                choice.cautions[text] = where & is_leading & (outside_share > 0.5)
        choice.value = np.exp(logarithm)
        choice.interval_factor = interval_factor(self.regimes)

    def _own_share(self, candidate: Candidate) -> Any:
        """A rule that joins two dilute limits adds no error of its own at either end."""
        if self.selection.tuned or _FAR_LIMITS.isdisjoint(candidate.model.requires):
            return 1.0
        x = self.mixture.x
        return np.sqrt(4.0 * x * (1.0 - x))
