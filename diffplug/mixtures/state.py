"""A mixture at one temperature, pressure and composition."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial, wraps
from typing import Any

import numpy as np

from diffplug.contract.model import PHASES
from diffplug.contract.properties import Value
from diffplug.engine import checks
from diffplug.engine.phase import LIQUID, TWO_PHASES, checked_phase, phase_to_evaluate
from diffplug.engine.reporting import emit, failure_text
from diffplug.engine.selection import Stage
from diffplug.engine.states import StateArrays
from diffplug.engine.system import mole_fractions
from diffplug.errors import DiffplugError
from diffplug.estimates import brief, html_table, input_rows, inputs_as_dict, leading_models, plain, text_table
from diffplug.mixtures import fick
from diffplug.mixtures.components import Components
from diffplug.mixtures.maxwell_stefan import Builder
from diffplug.mixtures.overrides import joined, sorted_overrides
from diffplug.numerics import ATMOSPHERE, Array
from diffplug.resolver.compound import Compound
from diffplug.resolver.mixing.activity import partial_molar_volumes
from diffplug.resolver.scopes import Blend, Fluid, Pure, States

_STEP = 1e-5


def _reporting(method: Callable[..., Array]) -> Callable[..., Array]:
    """Warn of whatever the method came upon, once for the state."""

    @wraps(method)
    def reported(self: "MixtureState", *arguments: Any, **options: Any) -> Array:
        with np.errstate(all="ignore"):
            result = method(self, *arguments, **options)
        self._report()
        return result

    return reported


class MixtureState:
    """What `PropertyPackage.at` and `from_stream` return. It prints as a table of its results and their sources."""

    def __init__(
        self,
        components: Components,
        T: Any,
        P: Any,
        zs: Any,
        phase: str | None,
        properties: Mapping[str, Any] | None,
        strict: bool | None,
        from_stream: Mapping[str, Value] | None = None,
    ) -> None:
        state = StateArrays.of(T, P)
        if state.size != 1:
            raise DiffplugError("A state has one T and one P. For arrays, use a Pair or package.binary.")
        self.zs = mole_fractions(components.in_order(zs), "The mole fractions zs")
        if len(self.zs) != len(components):
            raise DiffplugError(f"zs has {len(self.zs)} fractions for {len(components)} components.")
        self._components, self._strict, self._warned = components, strict, set[str]()
        self._moved = partial(MixtureState, components, properties=properties, strict=None, from_stream=from_stream)
        given, self._matrices = sorted_overrides(properties, self.zs)
        with np.errstate(all="ignore"):
            self._fluid, cautions = self._settle(state, checked_phase(phase), joined(from_stream or {}, given))
            self._builder = Builder(components, self._fluid, self._matrices)
            self._builder.cautions |= {text: True for text, where in cautions.items() if np.any(where)}
            self._maxwell_stefan = self._builder.matrix()
        self.T, self.P, self.phase = float(state.T[0]), float(self._fluid.P[0]), phase or self._fluid.phase
        self._report()

    def _settle(self, state: StateArrays, named: str | None, given: dict[str, Any]) -> tuple[Fluid, dict[str, Any]]:
        """The fluid in its phase, and the doubts about that."""
        P = np.array([ATMOSPHERE]) if state.P is None else state.P
        pure = [Pure(each, States(state.T, P, "gas")) for each in self._components.substances]
        medium = pure[0] if len(pure) == 1 and not given else Blend(pure, self.zs[:, None], given)
        is_clear = named is None and self._components.is_surely_liquid(float(state.T[0]), float(P[0]), self.zs)
        phases, has_two = phase_to_evaluate(medium, "liquid" if is_clear else named)
        cautions: dict[str, Any] = {TWO_PHASES: has_two}
        if state.P is None:
            P = checks.default_pressure(medium, named)
        cautions |= checks.boiled(medium, named, phases != LIQUID, state.P is not None)
        fluid = medium.at(P=P, phase=PHASES[phases[0]])
        for text, where in checks.refusals(fluid):
            if where.any():
                raise DiffplugError(failure_text(text, state.T[0]))
        cautions[checks.NEAR_CRITICAL_POINT] = checks.critical_nearness(fluid) > 0.5
        return fluid, cautions | dict(checks.doubts(fluid, named))

    def _report(self) -> None:
        fresh = [text for text in self._builder.cautions if text not in self._warned]
        if self._strict is not None:  # None is for the states that a derivative visits.
            emit(fresh, self._strict)
        self._warned.update(fresh)

    @property
    def components(self) -> list[str]:
        return [each.name for each in self._components.substances]

    @property
    def warnings(self) -> list[str]:
        return list(self._builder.cautions)

    @_reporting
    def maxwell_stefan(self) -> Array:
        """N x N and symmetric, in m2/s. The theory leaves the diagonal open; it holds the tracer coefficients."""
        matrix = self._maxwell_stefan.copy()
        np.fill_diagonal(matrix, self._tracers)
        return matrix

    @_reporting
    def thermodynamic_factor(self) -> Array:
        """G in Fick = B^-1 G: (N-1) x (N-1), with positive eigenvalues."""
        factor = self._builder.factor.value
        return np.asarray(factor[:-1, :-1] - factor[:-1, -1:])

    @_reporting
    def fick(self, frame: str = "molar") -> Array:
        """(N-1) x (N-1) in m2/s, with the last component eliminated. `frame` is "molar", "mass" or "volume"."""
        if frame not in ("molar", "mass", "volume"):
            raise DiffplugError(f"frame must be 'molar', 'mass' or 'volume', not {frame!r:.40}.")
        matrix = fick.molar_frame(self._maxwell_stefan, self.zs, self.thermodynamic_factor())
        if frame == "mass":
            return fick.in_frame(
                matrix, self.zs, np.array([each.MW for each in self._components.substances]), is_mass=True
            )
        if frame == "volume":
            volumes = self._matrices.get("partial_molar_volumes")
            return fick.in_frame(
                matrix, self.zs, partial_molar_volumes(self._fluid)[:, 0] if volumes is None else volumes, is_mass=False
            )
        return matrix

    @_reporting
    def effective(self) -> Array:
        """Each component through the stagnant rest, by Wilke's average. A pure component's is its self-diffusion."""
        values = fick.effective(self._maxwell_stefan, self.zs)
        return np.where(np.isnan(values), self._tracers, values) if np.isnan(values).any() else values

    @cached_property
    def _tracers(self) -> Array:
        return self._builder.tracers()

    @_reporting
    def tracer(self) -> Array:
        """Each component's labelled molecules in the uniform mixture, in m2/s."""
        return self._tracers.copy()

    def _property(self, name: str) -> Any:
        return self._builder.used(self._fluid.get(name))[0]

    @_reporting
    def schmidt(self) -> Array:
        """mu/(rho D), on the effective coefficients."""
        return np.asarray(self._property("viscosity") / self._property("density") / self.effective())

    @_reporting
    def lewis(self) -> Array:
        """The thermal diffusivity over each effective coefficient."""
        return np.asarray(self._property("thermal_diffusivity") / self.effective())

    def derivative(self, of: str, by: str | Compound) -> Array:
        """The slope of a result, such as "fick", by "T", "P" or a component's mole fraction.

        A component grows at the expense of the others, which keep their proportions.
        """
        if of not in ("maxwell_stefan", "fick", "thermodynamic_factor", "effective", "tracer", "schmidt", "lewis"):
            raise DiffplugError(f"A state has no result named {of!r:.40}.")
        dT, dP, dz, steps = 0.0, 0.0, np.zeros(len(self.zs)), {-1.0: -0.5, 1.0: 0.5}
        if by in ("T", "P"):
            step = _STEP * (
                self.T if by == "T" else self.P * (1000 if self._fluid.phase == "liquid" and self.P < 1e6 else 1)
            )
            dT, dP = (step, 0.0) if by == "T" else (0.0, step)
        else:
            place, step = self._components.place_of(by), _STEP
            rest = np.delete(self.zs, place)
            if not len(rest):
                raise DiffplugError("One component has no composition to vary.")
            dz = step * np.insert(-(rest / rest.sum() if rest.any() else np.full(len(rest), 1 / len(rest))), place, 1.0)
            if not step < self.zs[place] < 1 - step:
                side = 1.0 if self.zs[place] < 0.5 else -1.0
                steps = {side: -2.5 * side, 2 * side: 4.0 * side, 3 * side: -1.5 * side}
        moved = {k: self._moved(self.T + k * dT, self.P + k * dP, self.zs + k * dz, self._fluid.phase) for k in steps}
        return np.asarray(sum(weight * getattr(moved[k], of)() for k, weight in steps.items()) / step)

    @property
    def inputs(self) -> dict[str, Value]:
        """The mixture's properties, each with its source."""
        with np.errstate(all="ignore"):
            found = {name: self._fluid.find(name) for name in ("viscosity", "density")}
        inputs = {
            f"mixture.{name}": Value(float(np.ravel(v.value)[0]), v.source, float(np.max(v.error)), unit=v.unit)
            for name, v in found.items()
            if v
        }
        factor = self._builder.factor
        return inputs | {
            "mixture.thermodynamic_factor": Value(
                self.thermodynamic_factor(), factor.source, float(np.max(factor.error))
            )
        }

    @property
    def rule(self) -> str:
        return self._components.rule.name if self._builder.liquid_share >= 0.5 else "corresponding_states"

    def _pair_sources(self) -> list[dict[str, Any]]:
        """The model and the expected error behind each dilute limit."""
        rows, is_liquid = [], self._builder.liquid_share >= 0.5
        for j, solvent in enumerate(self._fluid.components):
            state = StateArrays(solvent.as_liquid.T if is_liquid else solvent.T, solvent.P)
            for i, name in enumerate(self.components):
                problem = self._components.problem(
                    i, j, *(("liquid", Stage.DILUTE) if is_liquid else ("gas", Stage.LOW_PRESSURE))
                )
                outcome = problem.evaluate(state, explain=True)
                model, error = (
                    ("given by the user", 0.0)
                    if self._matrices.keys() & {"dilute", "maxwell_stefan"}
                    else (leading_models(outcome)[0], outcome.error[0])
                )
                rows.append({"solute": name, "solvent": solvent.name, "model": str(model), "error": float(error)})
        return rows

    def to_dict(self) -> dict[str, Any]:
        """Plain lists, numbers and strings, ready for JSON."""
        fields = {name: getattr(self, name) for name in ("components", "zs", "T", "P", "phase", "rule")}
        fields |= {name: getattr(self, name)() for name in ("maxwell_stefan", "fick", "effective", "tracer")}
        return dict(
            plain(fields),
            unit="m2/s",
            pairs=self._pair_sources(),
            inputs=inputs_as_dict(self.inputs),
            warnings=self.warnings,
        )

    def _rows(self) -> list[tuple[str, str]]:
        pairs = [row for row in self._pair_sources() if row["solute"] != row["solvent"] or len(self.zs) == 1]
        return [
            ("state", f"{self.phase}, {self.T:g} K, {self.P:g} Pa"),
            ("rule", self.rule),
            *(
                (name, f"x = {x:.4g}, effective D = {brief(D)} m2/s")
                for name, x, D in zip(self.components, self.zs, self.effective(), strict=True)
            ),
            *input_rows(self.inputs),
            *(
                (f"{row['solute']} in {row['solvent']}", f"{row['model']}, expected error {row['error']:.0%}")
                for row in pairs
            ),
            *(("warning", text) for text in self.warnings),
        ]

    def __repr__(self) -> str:
        return text_table(self._rows())

    def _repr_html_(self) -> str:
        return html_table(self._rows())
