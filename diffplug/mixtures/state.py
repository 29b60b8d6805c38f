"""A mixture at one temperature, pressure and composition, or at an array of them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import DTypeLike

from diffplug import display
from diffplug.choice.result import LARGEST_ERROR, Result
from diffplug.contract.inputs import Numbers
from diffplug.contract.properties import Value
from diffplug.errors import DiffplugError
from diffplug.mixtures import fick, leaders
from diffplug.mixtures.components import GAS_RULE, Components, Fractions
from diffplug.mixtures.fluids import blend
from diffplug.mixtures.mixing import Mixing, mixings
from diffplug.mixtures.overrides import CHECKED, sorted_overrides
from diffplug.mixtures.pores import MOLECULAR_PORES, NOT_IDEAL, Pores
from diffplug.mixtures.sources import pair_sources
from diffplug.mixtures.thermal import thermal_ratios
from diffplug.mixtures.transfer import Correlation, matrix_function
from diffplug.numerics import VANISHING, Array, Floats, Shaped, Words, across, once, or_else, some
from diffplug.reporting import emit, mark, messages
from diffplug.resolver.compound import Compound
from diffplug.resolver.mixing.activity import partial_molar_volumes
from diffplug.resolver.scopes import Blend, Fluid
from diffplug.states import StateArrays, is_plain_state, mole_fractions

if TYPE_CHECKING:
    import pandas as pd

Compute = Callable[[Mixing, Shaped], object]
"""Takes a group of states and its Maxwell-Stefan matrices."""
_STEP = 2e-4
_KINDS_DIFFER = 1.25
WHICH_KIND = (
    "Here the two kinds of effective coefficient differ by over 25 %. This is the Maxwell-Stefan kind, which leaves "
    "out the thermodynamic factor. For a flux from a concentration difference give kind='fick', or else "
    "kind='maxwell_stefan'."
)
_BY_COMPONENT = ("effective", "schmidt", "lewis")
_RESULTS = ("maxwell_stefan", "fick", "thermodynamic_factor", "effective", "tracer", "schmidt", "lewis")


class Stream(Protocol):
    """What a simulator knows of the states, which takes the place of our own properties."""

    def prepare(self, mixing: Mixing) -> None:
        """Give the mixing what its coefficients depend on."""

    def values(self, mixing: Mixing) -> dict[str, Value]:
        """The rest of its properties."""

    def moved(self, T: Floats, P: Floats, zs: Array) -> "Stream": ...

    def sides(self, dT: Floats, dP: Floats) -> Array:
        """For each state, the side to which a step keeps its phase, or 0 if both do."""

    def frozen(self) -> "Stream":
        """With the values at these states, and no tie to the simulator."""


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
        if x.ndim == 1 and not given and is_plain_state(T, P):
            T, P = np.float64(T), P and np.float64(P)
        else:
            self._states = states = StateArrays.of(
                T, P, others=[("zs", x[..., 0]), *given.items()] if x.ndim > 1 else given.items()
            )
            self._shape, given = states.shape, states.per_element(given)
            T, P = states.T, states.P
            if self._shape:
                x = np.broadcast_to(x, (*self._shape, components.count)).reshape(-1, components.count)
            else:
                T, P = T[0], None if P is None else P[0]
        self._x, self._T, self._warned = x, T, set[str]()
        with np.errstate(all="ignore"):
            self._mixings = list(mixings(components, T, P, x, phase, given, matrices))
            self._matrices = []
            for each in self._mixings:
                if stream and not each.failures:
                    stream.prepare(each)
                self._matrices.append(None if each.failures else leaders.maxwell_stefan(each))
        if self._shape:
            self.T, self.P = np.array(T).reshape(self._shape), self._gathered(lambda each, _: each.state.P)
            found = self._gathered(lambda each, _: each.state.phase, dtype="U13")
            self.phase = (
                found if phase is None or stream or isinstance(phase, np.ndarray) else np.full(self._shape, phase)
            )
        else:
            settled = self._mixings[0].state
            self.T, self.P, self.phase = float(T), float(settled.P), phase if phase and not stream else settled.phase
        self._report()

    @once
    def _states(self) -> StateArrays:
        return StateArrays.of(self._T)

    def _messages(self) -> list[str]:
        failures: dict[str, Any] = {}
        cautions: dict[str, Any] = {}
        for each in self._mixings:
            index = each.state.index if self._shape else ...
            mark(failures, each.failures, index, np.size(self._T))
            mark(cautions, each.cautions, index, np.size(self._T))
        return messages(failures, cautions, self._states)

    def _report(self) -> None:
        """Warn of whatever has come up, once for the state."""
        for each in self._mixings:
            if each.failures or each.cautions:
                fresh = [text for text in self._messages() if text not in self._warned]
                if self._strict is not None:
                    emit(fresh, self._strict)
                self._warned.update(fresh)
                return

    def _gathered(self, compute: Compute, axes: tuple[int, ...] = (), dtype: DTypeLike = float) -> Shaped:
        with np.errstate(all="ignore"):
            if not self._shape:
                return compute(self._mixings[0], self._matrices[0])
            whole = np.empty((len(self._x), *axes), dtype)
            for each, matrix in zip(self._mixings, self._matrices, strict=True):
                whole[each.state.index] = compute(each, matrix)
        return whole.reshape(self._shape + axes)

    def _result(self, compute: Compute, *axes: int) -> Array:
        result: Array = self._gathered(compute, axes)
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
        return self._messages()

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
        count = self._components.count

        def compute(mixing: Mixing, matrix: Array) -> Array:
            matrix = (matrix + matrix.swapaxes(-1, -2)) / 2
            return np.where(fick.off_diagonal(count), matrix, leaders.tracers(mixing)[..., None])

        return self._result(compute, count, count)

    def thermodynamic_factor(self) -> Array:
        """G in Fick = B^-1 G: (N-1) x (N-1), with positive eigenvalues."""
        self._refuse_ions("A thermodynamic factor")

        def compute(mixing: Mixing, _: Array) -> Array:
            mixing.cautions.add_all(mixing.slopes.cautions)
            return _factor(mixing)

        return self._result(compute, *[self._components.count - 1] * 2)

    def fick(self, frame: str = "molar") -> Array:
        """(N-1) x (N-1) in m2/s, with the last component eliminated. `frame` is "molar", "mass" or "volume"."""
        if frame not in ("molar", "mass", "volume"):
            raise DiffplugError(f"frame must be 'molar', 'mass' or 'volume', not {frame!r:.40}.")
        self._refuse_ions("A Fick matrix")

        def compute(mixing: Mixing, matrix: Array) -> Array:
            molar = fick.molar_frame(matrix, mixing.x, _factor(mixing))
            if frame == "molar":
                return molar
            if frame == "mass":
                return fick.in_frame(
                    molar, mixing.x, np.array([each.MW for each in mixing.components.substances]), is_mass=True
                )
            if (volumes := mixing.matrices.get("partial_molar_volumes")) is None:
                whole = Blend(mixing.fluids.own_pures, np.atleast_2d(mixing.x).T)
                volumes = partial_molar_volumes(whole, np.atleast_1d(mixing.state.dense_share)).reshape(mixing.x.shape)
            return fick.in_frame(molar, mixing.x, volumes, is_mass=False)

        return self._result(compute, *[self._components.count - 1] * 2)

    def effective(self, kind: str | None = None) -> Array:
        """Each component through the stagnant rest, by Wilke's average. A pure component's is its self-diffusion.

        kind="fick" goes with a concentration gradient. "maxwell_stefan" leaves out the thermodynamic factor, and is
        what no kind gives, with a warning where the two differ.
        """
        self._check_kind(kind)
        return self._result(lambda mixing, matrix: _effective(mixing, matrix, kind), self._components.count)

    def _check_kind(self, kind: str | None) -> None:
        if checked_kind(kind) or self._strict is None or WHICH_KIND in self._warned:
            return
        if any(not _is_ideal(each) and kinds_differ(_exchanges(each)) for each in self._mixings):
            # Programs that were written before there were two kinds must still run.
            emit([WHICH_KIND], strict=False)
            self._warned.add(WHICH_KIND)

    def tracer(self) -> Array:
        """Each component's labelled molecules in the uniform mixture, in m2/s."""
        return self._result(lambda mixing, _: leaders.tracers(mixing).copy(), self._components.count)

    def _fluid(self, mixing: Mixing) -> Fluid:
        if not self._stream:
            return blend(mixing.fluids.own_pures, mixing.x, mixing.given)
        known = {
            name: each
            for name, each in self._stream.values(mixing).items()
            if name != "molar_volume" or "density" not in mixing.given
        }
        given = {name: each for name, each in mixing.given.items() if name != "viscosity" or name not in known}
        return blend(mixing.fluids.own_pures, mixing.x, known | given)

    def _over_effective(self, of: Callable[[Callable[[str], Floats]], Floats], kind: str | None) -> Array:
        def compute(mixing: Mixing, matrix: Array) -> Array:
            fluid = self._fluid(mixing)

            def used(name: str) -> Floats:
                mixing.cautions.add_all(fluid.get(name).cautions)
                return mixing.per_state(fluid.get(name).value)

            return across(of(used)) / _effective(mixing, matrix, kind)

        self._check_kind(kind)
        return self._result(compute, self._components.count)

    def schmidt(self, kind: str | None = None) -> Array:
        """mu/(rho D), on the effective coefficients of this kind."""
        return self._over_effective(lambda used: used("viscosity") / used("density"), kind)

    def lewis(self, kind: str | None = None) -> Array:
        """The thermal diffusivity over each effective coefficient of this kind."""
        return self._over_effective(lambda used: used("thermal_diffusivity"), kind)

    def _molar_volume(self) -> Floats:
        return self._gathered(lambda mixing, _: mixing.per_state(self._fluid(mixing).molar_volume))

    def mass_transfer(self, correlation: Correlation) -> Array:
        """(N-1) x (N-1), from `correlation(D) -> k` for one coefficient. Then J = c [k] (x_start - x_end)."""
        return matrix_function(correlation, self.fick())

    def film(
        self,
        zs_end: Fractions,
        thickness: Numbers,
        *,
        stagnant: str | Compound | Iterable[str | Compound] | None = None,
        weights: Fractions = None,
    ) -> Array:
        """`PropertyPackage.film` from this state. It rests on our own properties, as a stream's hold at one end."""
        # This brings in scipy, which is slow to import.
        from diffplug.mixtures.film import fluxes

        state_at = partial(
            MixtureState, self._components, self.T, self.P, phase=self.phase, properties=None, strict=None
        )
        ends = self.zs, zs_end
        found, warnings = fluxes(state_at, self._components, not self._shape, ends, thickness, stagnant, weights)
        emit(warnings, bool(self._strict))
        return found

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
        if not all(each.is_ideal_gas for each in self._mixings):
            emit([NOT_IDEAL], bool(self._strict))
        knudsen = np.stack([pores.knudsen(self.T, each.MW) for each in self._components.substances], axis=-1)
        return pores.dusty_gas(self.maxwell_stefan(), self.zs, knudsen)

    def thermal_diffusion(self) -> Array:
        """A gas's N ratios k, which sum to 0. With no flux, grad x_i = -k_i grad ln T."""
        return self._result(lambda mixing, _: thermal_ratios(mixing), self._components.count)

    def _named(self, of: str, kind: str | None) -> Array:
        if kind and of not in _BY_COMPONENT:
            raise DiffplugError(f"Only {', '.join(_BY_COMPONENT)} have a kind, and {of} has none.")
        result: Array = getattr(self, of)(*[kind or "maxwell_stefan"] * (of in _BY_COMPONENT))
        return result

    def interval(self, of: str = "effective", *, kind: str | None = None) -> tuple[Array, Array]:
        """The ends of the 90 % interval of "effective", "tracer" or "maxwell_stefan"."""
        if of not in ("effective", "tracer", "maxwell_stefan"):
            raise DiffplugError(f"An interval is of 'effective', 'tracer' or 'maxwell_stefan', not {of!r:.40}.")
        value, count = self._named(of, kind), self._components.count

        def spreads(plain: Mixing, _: Array) -> Array:
            mixing = plain.like(plain.x, plain.given, explain=True)

            def stacked(account: Callable[[Mixing, int], Result]) -> Array:
                found = np.transpose([account(mixing, place).spread for place in range(count)]).reshape(mixing.x.shape)
                return or_else(found, 2.0 * np.log1p(LARGEST_ERROR))

            if of == "tracer":
                return stacked(leaders.as_labelled)
            each = np.zeros(mixing.x.shape) if "maxwell_stefan" in mixing.matrices else stacked(leaders.account)
            if of == "effective":
                return each
            pairs = np.log(fick.both_ways(np.exp(each)[..., None] * np.ones(count), mixing.x))
            return np.where(fick.off_diagonal(count), pairs, stacked(leaders.as_labelled)[..., None])

        widening = np.exp(self._result(spreads, *value.shape[len(self._shape) :]))
        return value / widening, value * widening

    def derivative(self, of: str, by: str | Compound, *, kind: str | None = None) -> Array:
        """The slope of a result, such as "fick", by "T", "P" or a component's mole fraction.

        A component grows at the expense of the others, which keep their proportions.
        """
        if of not in _RESULTS:
            raise DiffplugError(f"A state has no result named {of!r:.40}.")
        phases, zs = self._gathered(lambda each, _: each.state.phase, dtype="U13"), self.zs
        dT, dP, dz, side = 0.0, 0.0, 0.0 * zs, np.zeros(self._shape)
        if by == "T":
            dT = step = 0.1 * _STEP * self.T
        elif by == "P":
            # A liquid hardly feels pressure, so it takes a longer step to rise above rounding.
            dP = step = _STEP * self.P * np.where((np.asarray(phases) == "liquid") & (self.P < 1e6), 300.0, 1.0)
        elif self._components.count == 1:
            raise DiffplugError("One component has no composition to vary.")
        else:
            place = self._components.place_of(by)
            own, rest = zs[..., place], (zs + VANISHING) * fick.off_diagonal(zs.shape[-1])[place]
            step = _STEP * np.maximum(np.minimum(own, 1.0 - own), 0.05)
            dz = step[..., None] * (np.eye(zs.shape[-1])[place] - rest / rest.sum(axis=-1, keepdims=True))
            dz = np.where(np.abs(dz) < 1e-100, 0.0, dz)
            side = np.where(own <= step, 1.0, np.where(own >= 1.0 - step, -1.0, 0.0))
        if self._stream and by in ("T", "P"):
            side = self._stream.sides(dT, dP).reshape(self._shape)
        total: Any = 0.0
        properties = self._properties
        for steps, weight in _stencil(side):
            T, P, moved = self.T + steps * dT, self.P + steps * dP, zs + across(steps) * dz
            stream = self._stream and self._stream.moved(T, P, moved)
            value = MixtureState(self._components, T, P, moved, phases, properties, None, stream)._named(of, kind)
            total = total + across(weight / step, value.ndim - len(self._shape)) * value
        return np.asarray(total)

    @property
    def inputs(self) -> dict[str, Value]:
        """The mixture's properties, each with its source."""
        with np.errstate(all="ignore"):
            fluids = {id(each): self._fluid(each) for each in self._mixings}
            found = {
                name: {key: fluid.find(name) for key, fluid in fluids.items()} for name in ("viscosity", "density")
            }
            inputs = {f"mixture.{name}": self._merged(values) for name, values in found.items() if all(values.values())}
            factors = {id(each): each.slopes.derive(_factor(each)) for each in self._mixings}
        return inputs | {"mixture.thermodynamic_factor": self._merged(factors, *[self._components.count - 1] * 2)}

    def _merged(self, values: dict[int, Any], *axes: int) -> Value:
        value = self._gathered(
            lambda each, _: values[id(each)].value if axes else each.per_state(values[id(each)].value), axes
        )
        error = self._gathered(lambda each, _: each.per_state(values[id(each)].error))
        source = "; ".join(dict.fromkeys(each.source for each in values.values()))
        value, error = (each if np.ndim(each) else float(each) for each in (value, error))
        return Value(value, source, error, unit=next((each.unit for each in values.values()), ""))

    @property
    def rule(self) -> Shaped:
        own = self._components.rule.name if self._components.rule else ""
        names = self._gathered(lambda each, _: np.where(each.liquid_share >= 0.5, own, GAS_RULE), dtype=object)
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
            display.plain(fields), unit="m2/s", pairs=pair_sources(self._mixings), inputs=inputs, warnings=self.warnings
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
        pairs = [row for row in pair_sources(self._mixings) if row["solute"] != row["solvent"] or count == 1]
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


def checked_kind(kind: object) -> str | None:
    if kind is not None and (not isinstance(kind, str) or kind not in ("fick", "maxwell_stefan")):
        raise DiffplugError(f"kind must be 'fick' or 'maxwell_stefan', not {kind!r:.40}.")
    return kind


def kinds_differ(factors: Array) -> bool:
    return bool(factors.max() > _KINDS_DIFFER or factors.min() < 1 / _KINDS_DIFFER)


def _exchanges(mixing: Mixing) -> Array:
    with np.errstate(all="ignore"):
        return fick.exchanges(mixing.factor, mixing.x)


def _factor(mixing: Mixing) -> Array:
    whole = mixing.factor
    return whole[..., :-1, :-1] - whole[..., :-1, -1:]


def _is_ideal(mixing: Mixing) -> bool:
    return mixing.is_ideal_gas and "factor" not in mixing.matrices and mixing.supplied_slopes is None


def _effective(mixing: Mixing, matrix: Array, kind: str | None) -> Array:
    values = fick.effective(matrix, mixing.x)
    if kind == "fick" and not _is_ideal(mixing):
        values = values * _exchanges(mixing)
    return np.where(is_alone, leaders.tracers(mixing), values) if some(is_alone := np.isnan(values)) else values


def _stencil(side: Array) -> Iterator[tuple[Floats, Floats]]:
    """Steps and their weights: to both sides where `side` is 0, and else to that one, leaving the state itself out."""
    for both, one in (((-1.0, -0.5), (1.0, -2.5)), ((1.0, 0.5), (2.0, 4.0)), ((1.0, 0.0), (3.0, -1.5)))[
        : 2 + side.any()
    ]:
        steps, weight = (
            np.where(side == 0, central, side * sided)[()] for central, sided in zip(both, one, strict=True)
        )
        yield steps, weight
