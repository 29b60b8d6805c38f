"""A mixture at one temperature, pressure and composition, or at an array of them."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from diffplug import display
from diffplug.contract.inputs import Numbers
from diffplug.contract.properties import Value
from diffplug.errors import DiffplugError
from diffplug.mixtures import leaders, results
from diffplug.mixtures.components import GAS_RULE, Components, Fractions, Stagnant
from diffplug.mixtures.differences import Step
from diffplug.mixtures.groups import Groups, Stream
from diffplug.mixtures.mixing import Mixing, mixings
from diffplug.mixtures.overrides import CHECKED, sorted_overrides
from diffplug.mixtures.pores import MOLECULAR_PORES, NOT_IDEAL, Pores
from diffplug.mixtures.results import WHICH_KIND
from diffplug.mixtures.sources import leaders_used, pair_sources
from diffplug.mixtures.thermal import thermal_ratios
from diffplug.mixtures.transfer import Correlation, matrix_function
from diffplug.numerics import Array, Floats, Shaped, Words, across
from diffplug.reporting import emit
from diffplug.resolver.compound import Compound
from diffplug.states import StateArrays, is_plain_state, mole_fractions

if TYPE_CHECKING:
    import pandas as pd

_BY_COMPONENT = ("effective", "schmidt", "lewis")
_RESULTS = ("maxwell_stefan", "fick", "thermodynamic_factor", "effective", "tracer", "schmidt", "lewis")


class MixtureState:
    """What `PropertyPackage.at` and `from_stream` return. It prints as a table of its results and their sources.

    For an array of states, every result has their shape as its leading axes.
    """

    T: Shaped
    P: Shaped
    phase: Shaped

    def __init__(
        self,
        components: Components,
        T: Shaped,
        P: Shaped,
        zs: Fractions,
        phase: str | Words | None,
        properties: Mapping[str, Any] | None,
        strict: bool | None,
        stream: Stream | None = None,
    ) -> None:
        """`phase` may be an array, one name a state. With `strict` None nothing is warned of."""
        x = zs if stream else mole_fractions(components.in_order(zs), "The mole fractions zs")
        if x.shape[-1] != components.count:
            raise DiffplugError(f"zs has {x.shape[-1]} fractions for {components.count} components.")
        self._components, self._strict, self._stream = components, strict, stream
        self._shape: tuple[int, ...] = ()
        given, matrices = sorted_overrides(properties, components.count) if properties is not None else ({}, {})
        self._properties = properties and {f"mixture.{name}": each for name, each in given.items()} | {
            CHECKED: matrices
        }
        self._arguments = P, phase
        states = None
        if x.ndim == 1 and not given and is_plain_state(T, P):
            T, P = np.float64(T), P and np.float64(P)
        else:
            states = StateArrays.of(T, P, others=[("zs", x[..., 0]), *given.items()] if x.ndim > 1 else given.items())
            self._shape, given = states.shape, states.per_element(given)
            T, P = states.T, states.P
            if self._shape:
                x = np.broadcast_to(x, (*self._shape, components.count)).reshape(-1, components.count)
            else:
                T, P = T[0], None if P is None else P[0]
        self._x = x
        self._warned: set[str] = set()
        self._groups = groups = Groups(mixings(components, T, P, x, phase, given, matrices), T, states, stream)
        if self._shape:
            self.T, self.P = np.array(T).reshape(self._shape), groups.gathered(lambda each: each.state.P)
            is_found = phase is None or stream or isinstance(phase, np.ndarray)
            self.phase = groups.phases if is_found else np.full(self._shape, phase)
        else:
            settled = groups.mixings[0].state
            self.T, self.P, self.phase = float(T), float(settled.P), phase if phase and not stream else settled.phase
        self._report()

    def _report(self) -> None:
        """Warn of whatever has come up, once for the state."""
        if found := self._groups.messages():
            if self._strict is not None:
                emit([text for text in found if text not in self._warned], self._strict)
            self._warned.update(found)

    def _result(self, compute: Callable[[Mixing], Array], *axes: int) -> Array:
        result: Array = self._groups.gathered(compute, axes)
        self._report()
        return result

    @property
    def zs(self) -> Array:
        return self._x.reshape(*self._shape, self._components.count).copy()

    @property
    def components(self) -> list[str]:
        return [each.name for each in self._components.substances]

    @property
    def warnings(self) -> list[str]:
        return self._groups.messages()

    def _refuse_ions(self, what: str) -> None:
        ions = self._components.ions
        if ions and self._x[..., ions].any():
            raise DiffplugError(
                f"{what} has no meaning with single ions, whose charges tie their fluxes together. "
                "Use effective() or tracer(), list whole salts, or use Electrolyte."
            )

    def maxwell_stefan(self) -> Array:
        """N x N and symmetric, in m2/s. The theory leaves the diagonal open; it holds the tracer coefficients."""
        self._refuse_ions("A Maxwell-Stefan matrix")
        return self._result(results.maxwell_stefan, *[self._components.count] * 2)

    def thermodynamic_factor(self) -> Array:
        """G in Fick = B^-1 G: (N-1) x (N-1), with positive eigenvalues."""
        self._refuse_ions("A thermodynamic factor")

        def compute(mixing: Mixing) -> Array:
            mixing.cautions.add_all(mixing.slopes.cautions)
            return results.factor(mixing)

        return self._result(compute, *[self._components.count - 1] * 2)

    def fick(self, frame: str = "molar") -> Array:
        """(N-1) x (N-1) in m2/s, with the last component eliminated. `frame` is "molar", "mass" or "volume"."""
        if frame not in ("molar", "mass", "volume"):
            raise DiffplugError(f"frame must be 'molar', 'mass' or 'volume', not {frame!r:.40}.")
        self._refuse_ions("A Fick matrix")
        return self._result(lambda each: results.fick_matrix(each, frame), *[self._components.count - 1] * 2)

    def effective(self, kind: str | None = None) -> Array:
        """Each component through the stagnant rest, by Wilke's average. A pure component's is its self-diffusion.

        kind="fick" goes with a concentration gradient. "maxwell_stefan" leaves out the thermodynamic factor, and is
        what no kind gives, with a warning where the two differ.
        """
        self._check_kind(kind)
        return self._result(lambda each: results.effective(each, kind), self._components.count)

    def _check_kind(self, kind: str | None) -> None:
        if results.checked_kind(kind) or self._strict is None or WHICH_KIND in self._warned:
            return
        if any(
            results.kinds_differ(results.exchanges(each)) for each in self._groups.mixings if not results.is_ideal(each)
        ):
            # Programs that were written before there were two kinds must still run.
            emit([WHICH_KIND], strict=False)
            self._warned.add(WHICH_KIND)

    def tracer(self) -> Array:
        """Each component's labelled molecules in the uniform mixture, in m2/s."""
        return self._result(lambda each: leaders.tracers(each).copy(), self._components.count)

    def _over_effective(self, of: Callable[[Callable[[str], Floats]], Floats], kind: str | None) -> Array:
        def compute(mixing: Mixing) -> Array:
            fluid = self._groups.fluid(mixing)

            def used(name: str) -> Floats:
                mixing.cautions.add_all(fluid.get(name).cautions)
                return mixing.per_state(fluid.get(name).value)

            return across(of(used)) / results.effective(mixing, kind)

        self._check_kind(kind)
        return self._result(compute, self._components.count)

    def schmidt(self, kind: str | None = None) -> Array:
        """mu/(rho D), on the effective coefficients of this kind."""
        return self._over_effective(lambda used: used("viscosity") / used("density"), kind)

    def lewis(self, kind: str | None = None) -> Array:
        """The thermal diffusivity over each effective coefficient of this kind."""
        return self._over_effective(lambda used: used("thermal_diffusivity"), kind)

    def mass_transfer(self, correlation: Correlation) -> Array:
        """(N-1) x (N-1), from `correlation(D) -> k` for one coefficient. Then J = c [k] (x_start - x_end)."""
        return matrix_function(correlation, self.fick())

    def film(
        self,
        zs_end: Fractions,
        thickness: Numbers,
        *,
        stagnant: Stagnant = None,
        weights: Fractions = None,
    ) -> Array:
        """`PropertyPackage.film` from this state. It rests on our own properties, as a stream's hold at one end."""
        state, ends = (self.T, self.P, self.phase), (self.zs, zs_end)
        return film_fluxes(self._components, state, ends, thickness, stagnant, weights, bool(self._strict))

    def in_pores(self, diameter: Numbers | None = None, *, porosity: Numbers = 1.0, tortuosity: Numbers = 1.0) -> Array:
        """The effective coefficients of Fick's kind in a porous solid, as `Estimate.in_pores` gives one."""
        pores, is_liquid = Pores.of(self._shape, diameter, porosity, tortuosity), np.equal(self.phase, "liquid")
        free, found = np.moveaxis(self.effective("fick"), -1, 0), []
        for each, D in zip(self._components.substances, free, strict=True):
            radius = each.find("radius") if diameter is not None and is_liquid.any() else None
            hindrance = pores.hindrance(radius.value if radius else np.nan, each.name, is_liquid)
            knudsen = np.inf if is_liquid.all() else np.where(is_liquid, np.inf, pores.knudsen(self.T, each.MW))
            found.append(pores.openness * hindrance / (1 / D + 1 / knudsen))
        emit([MOLECULAR_PORES] * pores.are_molecular(is_liquid), bool(self._strict))
        return np.stack(found, axis=-1)

    def dusty_gas(self, diameter: Numbers, *, porosity: Numbers = 1.0, tortuosity: Numbers = 1.0) -> Array:
        """N x N in m2/s, with fluxes = -matrix @ the concentrations' gradients. Add viscous flow to these."""
        if diameter is None or np.equal(self.phase, "liquid").any():
            raise DiffplugError("The dusty gas is a gas in pores of a given diameter. For a liquid, use in_pores.")
        pores = Pores.of(self._shape, diameter, porosity, tortuosity)
        if not all(each.is_ideal_gas for each in self._groups.mixings):
            emit([NOT_IDEAL], bool(self._strict))
        knudsen = np.stack([pores.knudsen(self.T, each.MW) for each in self._components.substances], axis=-1)
        return pores.dusty_gas(self.maxwell_stefan(), self.zs, knudsen)

    def thermal_diffusion(self) -> Array:
        """A gas's N ratios k, which sum to 0. With no flux, grad x_i = -k_i grad ln T."""
        return self._result(thermal_ratios, self._components.count)

    def _named(self, of: str, kind: str | None) -> Array:
        if kind and of not in _BY_COMPONENT:
            raise DiffplugError(f"Only {', '.join(_BY_COMPONENT)} have a kind, and {of} has none.")
        result: Array = getattr(self, of)(*[kind or "maxwell_stefan"] * (of in _BY_COMPONENT))
        return result

    def interval(self, of: str = "effective", *, kind: str | None = None) -> tuple[Array, Array]:
        """The ends of the 90 % interval of "effective", "tracer" or "maxwell_stefan"."""
        if of not in ("effective", "tracer", "maxwell_stefan"):
            raise DiffplugError(f"An interval is of 'effective', 'tracer' or 'maxwell_stefan', not {of!r:.40}.")
        value = self._named(of, kind)
        widening = np.exp(self._result(lambda each: results.spreads(each, of), *value.shape[len(self._shape) :]))
        return value / widening, value * widening

    def derivative(self, of: str, by: str | Compound, *, kind: str | None = None) -> Array:
        """The slope of a result, such as "fick", by "T", "P" or a component's mole fraction.

        A component grows at the expense of the others, which keep their proportions.
        """
        if of not in _RESULTS:
            raise DiffplugError(f"A state has no result named {of!r:.40}.")
        phases, zs, stream = self._groups.phases, self.zs, self._stream
        if by in ("T", "P"):
            step = Step.in_temperature(self.T) if by == "T" else Step.in_pressure(self.P, np.equal(phases, "liquid"))
            step = step._replace(side=stream.sides(step.T, step.P).reshape(self._shape)) if stream else step
        elif self._components.count == 1:
            raise DiffplugError("One component has no composition to vary.")
        else:
            step = Step.in_fraction(zs, self._components.place_of(by))
        total: Floats = 0.0
        for count, weight in step.stencil(self._shape):
            there = self.T + count * step.T, self.P + count * step.P, zs + across(count) * step.zs
            moved = stream and stream.moved(*there)
            value = MixtureState(self._components, *there, phases, self._properties, None, moved)._named(of, kind)
            total = total + across(weight, value.ndim - len(self._shape)) * value
        return np.asarray(total)

    @property
    def inputs(self) -> dict[str, Value]:
        """The mixture's properties, each with its source."""
        return self._groups.inputs(self._components.count)

    @property
    def rule(self) -> Shaped:
        own = self._components.rule.name if self._components.rule else ""
        names = self._groups.gathered(lambda each: np.where(each.liquid_share >= 0.5, own, GAS_RULE), dtype=object)
        return names if self._shape else str(names)

    def to_dict(self) -> dict[str, Any]:
        """Plain lists, numbers and strings, ready for JSON. With single ions the matrices are None."""
        fields = {name: getattr(self, name) for name in ("components", "zs", "T", "P", "phase", "rule")}
        has_ions = self._x[..., self._components.ions].any()
        fields |= {name: None if has_ions else getattr(self, name)() for name in ("maxwell_stefan", "fick")}
        fields |= {name: self._named(name, None) for name in ("effective", "tracer")}
        fields["effective_fick"] = self.effective("fick")
        inputs = display.inputs_as_dict(self.inputs)
        return dict(
            display.plain(fields),
            unit="m2/s",
            pairs=pair_sources(self._groups.mixings),
            inputs=inputs,
            warnings=self.warnings,
        )

    def to_frame(self) -> "pd.DataFrame":
        """One row a component, indexed by the names that the user gave. Arrays of states add levels before it."""
        import pandas as pd

        labels, (low, high) = self._components.labels, self.interval("effective")
        columns = {
            name: np.broadcast_to(np.asarray(getattr(self, name))[..., None], low.shape) for name in ("T", "P", "phase")
        }
        columns |= {"z": self.zs, "effective": self._named("effective", None), "low": low, "high": high}
        columns |= {"tracer": self.tracer(), "effective_fick": self.effective("fick")}
        levels = ["state"] if len(self._shape) == 1 else [f"axis {axis}" for axis in range(len(self._shape))]
        index = pd.MultiIndex.from_product([*map(range, self._shape), labels], names=[*levels, "component"])
        index = index if self._shape else pd.Index(labels, name="component")
        return pd.DataFrame({name: column.ravel() for name, column in columns.items()}, index=index)

    def _rows(self) -> list[tuple[str, str]]:
        brief, count = display.brief, self._components.count
        pairs = pair_sources(self._groups.mixings, is_brief=True)
        pairs = [row for row in pairs if row["solute"] != row["solvent"] or count == 1]
        by_component = (np.moveaxis(each, -1, 0) for each in (self.zs, self.effective("fick")))
        return [
            ("state", f"{brief(self.phase)}, {brief(self.T, 6)} K, {brief(self.P, 6)} Pa"),
            ("rule", brief(self.rule)),
            *(
                (name, f"x = {brief(x)}, effective D = {brief(D)} m2/s (Fick's kind)")
                for name, x, D in zip(self.components, *by_component, strict=True)
            ),
            *display.input_rows(self.inputs),
            *(
                (f"{row['solute']} in {row['solvent']}", f"{row['model']}, expected error {row['error']:.0%}")
                for row in pairs
            ),
            *((subject, f"led by {models}") for subject, models in leaders_used(self._groups.mixings).items()),
            *(("warning", text) for text in self.warnings),
        ]

    def __reduce__(self) -> tuple[object, ...]:
        P, phase = self._arguments
        stream = self._stream and self._stream.frozen()
        arguments = (
            self._components,
            self.T,
            None if P is None else self.P,
            self.zs,
            phase,
            self._properties,
            None,
            stream,
        )
        return MixtureState, arguments, {"_strict": self._strict, "_warned": self._warned}

    def __repr__(self) -> str:
        return display.text_table(self._rows())

    def _repr_html_(self) -> str:
        return display.html_table(self._rows())


def film_fluxes(
    components: Components,
    state: tuple[Shaped, Shaped, Shaped],
    ends: tuple[Fractions, Fractions],
    thickness: Numbers,
    stagnant: Stagnant,
    weights: Fractions,
    strict: bool,
) -> Array:
    """`state` is T, P and the phase."""
    # This brings in scipy, which is slow to import.
    from diffplug.mixtures.film import fluxes

    T, P, phase = state
    state_at = partial(MixtureState, components, T, P, phase=phase, properties=None, strict=None)
    found, warnings = fluxes(state_at, components, not StateArrays.of(T, P).shape, ends, thickness, stagnant, weights)
    emit(warnings, strict)
    return found
