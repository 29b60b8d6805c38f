"""The objects that properties are read from. Each resolves a property when first asked, and remembers it.

Substance: a compound's constants.  Pure: a compound at some states.  Blend: several, as one fluid.
Mixture: a solute in its solvent.  `scope.viscosity` is the bare value and `scope.get("viscosity")` the `Value`.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from diffplug.contract.catalogue import HOSTS, MIXING_RULES, PROPERTIES, RETIRED, SUPPLIED
from diffplug.contract.properties import Property, Value
from diffplug.contract.registry import REGISTRY
from diffplug.errors import DiffplugError, Unavailable
from diffplug.numerics import ATMOSPHERE, ROOM_TEMPERATURE, Array, once, soft_cap, some
from diffplug.resolver import supplied
from diffplug.resolver.chemistry import chemistry_of
from diffplug.resolver.given import States as States
from diffplug.resolver.given import given_value
from diffplug.resolver.identity.ions import salt_of
from diffplug.resolver.identity.names import identify, parent_of
from diffplug.resolver.identity.record import Identity
from diffplug.resolver.libraries import loading

HYPOTHETICAL_FROM, HYPOTHETICAL_CAP = 0.86, 0.88
"""Reduced temperatures between which a dissolved compound's stand-in liquid stops following T."""

MAJOR_FRACTION = 0.3
"""A doubt about a pure component is passed on to a mixture that holds at least this much of it."""


def major_cautions(values: Sequence[Value], fractions: Any) -> dict[str, Any]:
    """The cautions on one value a component, each where that component is a major one."""
    cautions: dict[str, Any] = {}
    for x, each in zip(fractions, values, strict=True):
        for text, where in each.cautions.items():
            cautions[text] = cautions.get(text, False) | (where & (x >= MAJOR_FRACTION))
    return cautions


class Scope:
    name: str
    given: Mapping[str, Any]
    states: States | None = None

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.given = given
        self._known: dict[Property, Value | str] = {}

    def get(self, name: str, wanted: Property | None = None) -> Value:
        """The property with its unit, source and error. Raises `Unavailable`, with the reason.

        `wanted` is a plugin's own property of that name, which may have left the catalogue since.
        """
        wanted = wanted or self._property(name)
        found = self._known.get(wanted)
        if found is None:
            try:
                found = self._resolve(name, wanted)
            except Unavailable as missing:
                found = str(missing)
            self._known[wanted] = found
        if isinstance(found, str):
            raise Unavailable(found)
        return found

    def find(self, name: str) -> Value | None:
        """As `get`, but None where the property has no value."""
        try:
            return self.get(name)
        except Unavailable:
            return None

    def __getattr__(self, name: str) -> Any:
        if name in HOSTS:
            # The next reading then skips this method. A plugin's property is not kept so, as it may be replaced.
            value = self.__dict__[name] = self.get(name).value
            return value
        if name in PROPERTIES or f"mixture.{name}" in PROPERTIES or name in RETIRED:
            return self.get(name).value
        raise AttributeError(f"{type(self).__name__} has no property {name!r}")

    def _property(self, name: str) -> Property:
        if found := PROPERTIES.get(name) or RETIRED.get(name):
            return found
        raise Unavailable(f"nothing supplies the property {name!r}")

    def _resolve(self, name: str, wanted: Property) -> Value:
        if name in self.given:
            return given_value(self.given[name], wanted, self.states)
        if sources := self._sources(name, wanted):
            return supplied.first_value(sources, lambda source: self._from(source, name, wanted))
        return self._derive(name, wanted)

    def _sources(self, name: str, wanted: Property) -> list[supplied.Source]:
        """Where plugins may have this property too, all that may, the best first."""
        return []

    def _from(self, source: supplied.Source, name: str, wanted: Property) -> Value | None:
        if source is None:
            return self._derive(name, wanted)
        return supplied.from_plugin(source, self, self.states.T.shape if self.states else None)

    def _derive(self, name: str, wanted: Property) -> Value:
        return self._run(wanted.compute, wanted)

    def _run(self, compute: Callable[[Any], Any], wanted: Property) -> Value:
        result = compute(self)
        if result is None:
            raise Unavailable(f"no {wanted.name.rpartition('.')[2].lstrip('_')} is known for {self.name}")
        if isinstance(result, Value):
            return (
                result
                if result.unit == wanted.unit
                else Value(result.value, result.source, result.error, result.cautions, wanted.unit)
            )
        return Value(result, wanted.source or "computed", wanted.error, unit=wanted.unit)


class Substance(Scope):
    """A compound, with the values that the user gave for it."""

    def __init__(self, identity: Identity, given: Mapping[str, Any] | None = None) -> None:
        super().__init__(given or {})
        self.identity = identity
        self.parent = parent_of(identity)
        # Tables are read under the parent's number. Only heavy water has sound data of its own.
        self.cas = identity.cas if identity.formula == "D2O" else self.parent.cas
        self.name, self.smiles, self.formula = identity.name, identity.smiles, identity.formula
        self._rankings: dict[tuple[str, bool], list[supplied.Source]] = {}
        self.constants_read: dict[str, Any] = {}
        """Each new `Pure` starts with these as attributes, as a flowsheet makes one for every state."""

    @once
    def ions(self) -> tuple[tuple["Substance", int], ...]:
        """Those of a salt or a strong acid, each with its count, the cation first."""
        return tuple((substance_of_identity(ion), count) for ion, count in self.identity.ions)

    def other(self, name: str) -> "Substance":
        """Another compound, by any name that diffplug itself knows."""
        return substance_of_identity(identify(name))

    def salt_with(self, anion: "Substance") -> "Substance":
        """The neutral compound of this cation and that anion."""
        return substance_of_identity(salt_of(self.identity, anion.identity))

    def _sources(self, name: str, wanted: Property) -> list[supplied.Source]:
        if name not in SUPPLIED or wanted.varies:
            return []
        with loading():
            return supplied.ranked([*SUPPLIED[name], None], lambda source: self._from(source, name, wanted))

    def ranking(self, name: str, wanted: Property, is_liquid: bool) -> list[supplied.Source]:
        """Of the sources of a property that depends on the state, by their errors at room conditions."""
        if (name, is_liquid) not in self._rankings:
            # Until they are ranked, a plugin that builds on this very property gets the resolver's.
            self._rankings[name, is_liquid] = [None]
            room = States(np.array([ROOM_TEMPERATURE]), np.array([ATMOSPHERE]), "liquid" if is_liquid else "gas")
            ranking = supplied.ranked([*SUPPLIED[name], None], lambda each: Pure(self, room)._from(each, name, wanted))
            self._rankings[name, is_liquid] = ranking
        return self._rankings[name, is_liquid]

    @once
    def is_always_liquid(self) -> bool:
        """Whether a plugin gives it a liquid's viscosity, while it has no boiling point."""
        room = Pure(self.plain, States(np.array([ROOM_TEMPERATURE]), np.array([ATMOSPHERE]), "liquid"))
        offers = (supplied.from_plugin(each, room, (1,)) for each in SUPPLIED.get("viscosity", ()))
        return any(each and each.error is not np.inf for each in offers) and not self.find("Tb")

    @once
    def is_only_a_solute(self) -> bool:
        """Whether it makes no fluid of its own."""
        return bool(self.classes & {"ion", "salt", "macromolecule"}) and not self.is_always_liquid

    def overridden(self, given: Mapping[str, Any]) -> "Substance":
        if not given:
            return self
        changed = Substance(self.identity, {**self.given, **given})
        if all(PROPERTIES[name].varies for name in given):
            changed._known, changed.plain = self._known, self.plain
        return changed

    def __reduce__(self) -> tuple[object, ...]:
        return Substance, (self.identity, dict(self.given))

    @property
    def is_nameless(self) -> bool:
        """Whether it is known only by the user's constants, as a petroleum cut is."""
        identity = self.identity
        return not (identity.cas or identity.smiles or identity.formula or identity.ions)

    @once
    def kind(self) -> Hashable:
        """Equal for twins: a compound and its labelled forms, or two cuts with the same constants."""
        constants = frozenset((name, value) for name, value in self.given.items() if isinstance(value, float))
        return constants if self.is_nameless and constants else self.parent

    @once
    def plain(self) -> "Substance":
        """Without the user's values that depend on the state, which hold only at the states that were asked for."""
        constants = {name: value for name, value in self.given.items() if not PROPERTIES[name].varies}
        return self if len(constants) == len(self.given) else Substance(self.identity, constants)

    def _derive(self, name: str, wanted: Property) -> Value:
        if wanted.varies:
            raise DiffplugError(f"{name} depends on the state, so only a property with varies=True can read it.")
        with loading():
            return self._run(wanted.compute, wanted)


@lru_cache(maxsize=512)
def substance_of_identity(identity: Identity) -> Substance:
    REGISTRY.fluids()
    return Substance(identity)


REGISTRY.on_new_fluids.append(substance_of_identity.cache_clear)


class Fluid(Scope):
    """What `Pure` and `Blend` share: states, and components with their mole fractions, shaped (components, states)."""

    states: States
    components: tuple["Pure", ...]
    fractions: Array

    def __init__(self, given: Mapping[str, Any], states: States) -> None:
        super().__init__(given)
        self.states = states
        self.T, self.P, self.phase = states.T, states.P, states.phase

    @once
    def substances(self) -> tuple[Substance, ...]:
        return tuple(each.substance.plain for each in self.components)

    def fixed(self) -> dict[str, Any]:
        """The user's values, with those that depend on the state as they are here."""
        return {name: self.get(name) if self._property(name).varies else each for name, each in self.given.items()}

    def at(self, **changes: Any) -> "Fluid":
        """The same fluid with another T, P or phase."""
        raise NotImplementedError

    def other(self, compound: str | Substance) -> "Pure":
        """Another compound at these states."""
        return Pure(substance_of_identity(identify(compound)) if isinstance(compound, str) else compound, self.states)

    @staticmethod
    def mixed(amounts: Mapping["Pure", Array]) -> "Fluid":
        """These compounds as one fluid, from their moles. At a state that has none, water or the first stands in."""
        if not amounts:
            raise Unavailable("there is no solvent")
        if len(amounts) == 1:
            return next(iter(amounts))
        moles = np.array(list(amounts.values()), dtype=float)
        if (is_empty := moles.sum(axis=0) <= 0).any():
            moles[next((place for place, each in enumerate(amounts) if "water" in each.classes), 0)] += is_empty
        return Blend(list(amounts), moles / moles.sum(axis=0))

    @once
    def dissolved(self) -> tuple[bool, ...]:
        """Which components would be no liquid of their own in a liquid of these compounds."""
        return chemistry_of(self.substances).dissolved

    @once
    def liquids(self) -> "Fluid":
        """The fluid without what is dissolved in it."""
        if isinstance(self, Mixture) and self.dissolved[0] and not any(self.dissolved[1:]):
            return self.solvent
        amounts: dict[Pure, Array] = {}
        for each, x, is_dissolved in zip(self.components, self.fractions, self.dissolved, strict=True):
            if not is_dissolved:
                amounts[each] = amounts.get(each, 0.0) + x
        return self.mixed(amounts)


class Pure(Fluid):
    def __init__(self, substance: Substance, states: States, given: Mapping[str, Any] | None = None) -> None:
        """`given` takes the place of the substance's own values for the properties that depend on the state."""
        super().__init__(substance.given if given is None else given, states)
        self.substance = substance
        self.identity, self.parent = substance.identity, substance.parent
        self.name, self.cas, self.smiles = substance.name, substance.cas, substance.smiles
        self.formula = substance.formula
        vars(self).update(substance.constants_read)

    def __getattr__(self, name: str) -> Any:
        value = Scope.__getattr__(self, name)
        if name in HOSTS and not PROPERTIES[name].varies:
            self.substance.constants_read[name] = value
        return value

    @property
    def ions(self) -> tuple[tuple[Substance, int], ...]:
        return self.substance.ions

    def _sources(self, name: str, wanted: Property) -> list[supplied.Source]:
        return self.substance.plain.ranking(name, wanted, self.phase == "liquid") if name in SUPPLIED else []

    @property
    def components(self) -> tuple["Pure", ...]:  # type: ignore[override]
        return (self,)

    @property
    def fractions(self) -> Array:  # type: ignore[override]
        return np.ones((1, len(self.T)))

    def at(self, **changes: Any) -> "Pure":
        return Pure(self.substance, States(**vars(self.states) | changes), self.given)

    @once
    def as_liquid(self) -> "Pure":
        """The liquid that stands for this compound in a liquid mixture. A dissolved gas is held below its Tc."""
        critical = self.find("Tc")
        if (
            critical is None
            or (self.T.item() if self.T.size == 1 else self.T.max()) <= HYPOTHETICAL_FROM * critical.value
        ):
            return self if self.phase == "liquid" else self.at(phase="liquid")
        held = soft_cap(self.T, HYPOTHETICAL_FROM * critical.value, HYPOTHETICAL_CAP * critical.value)
        return self.at(T=held, phase="liquid")

    def get(self, name: str, wanted: Property | None = None) -> Value:
        wanted = wanted or PROPERTIES.get(name) or self._property(name)
        scope = self if wanted.varies else self.substance
        return found if type(found := scope._known.get(wanted)) is Value else Scope.get(scope, name, wanted)


class Blend(Fluid):
    """Several compounds as one fluid. A property follows its mixing rule, or else the mole average."""

    cas = smiles = None

    def __init__(self, components: Sequence[Pure], fractions: Array, given: Mapping[str, Any] | None = None) -> None:
        super().__init__(given or {}, components[0].states)
        self.components, self.fractions = tuple(components), fractions
        self.name = " + ".join(component.name for component in components)

    def at(self, **changes: Any) -> "Blend":
        moved = Blend([component.at(**changes) for component in self.components], self.fractions, self.given)
        moved._known = {key: value for key, value in self._known.items() if not key.varies and "." not in key.name}
        return moved

    def _sources(self, name: str, wanted: Property) -> list[supplied.Source]:
        """A plugin that knows a solution's chemistry goes before the general mixing rule."""
        if name == "molar_volume" and "density" in self.given:
            return []
        return [*SUPPLIED[key], None] if (key := f"mixture.{name}") in SUPPLIED else []

    def average(self, values: Sequence[Value], source: str = "mole average") -> Value:
        """The mole average of one value a component, with the mean error and the cautions of the major ones."""
        pairs = list(zip(self.fractions, values, strict=True))
        return Value(
            sum(x * each.value for x, each in pairs),
            source,
            sum(x * each.error for x, each in pairs),
            major_cautions(values, self.fractions),
        )

    def _derive(self, name: str, wanted: Property) -> Value:
        if name in MIXING_RULES:
            return self._run(MIXING_RULES[name], wanted)
        values = [component.get(name, wanted) for component in self.components]
        if not all(isinstance(each.value, float | int | np.number | np.ndarray) for each in values):
            raise Unavailable(f"{name} has no meaning for a mixture")
        return self._run(lambda _: self.average(values), wanted)


class Mixture(Blend):
    """A solute at mole fraction `x` in a solvent: the scope of the "mixture." keys.

    `given["c"]` is present where the user gave a concentration.
    """

    def __init__(self, solute: Pure, solvent: Fluid, x: Array, given: Mapping[str, Any] | None = None) -> None:
        Fluid.__init__(self, given or {}, solute.states)
        self.solute, self.solvent, self.x, self.components = solute, solvent, x, (solute, *solvent.components)
        self.name = f"{solute.name} + {solvent.name}"

    @once
    def fractions(self) -> Array:
        return np.concatenate([self.x[None], (1.0 - self.x) * self.solvent.fractions])

    def at_fraction(self, x: float) -> "Mixture":
        """The same pair at another composition, where the user's values for the mixture do not hold."""
        return Mixture(self.solute, self.solvent, np.full(self.T.shape, x))

    def _sources(self, name: str, wanted: Property) -> list[supplied.Source]:
        is_its_own = wanted.name.startswith("mixture.") or "density" in self.given
        sources = super()._sources(name, wanted)
        return sources if sources and (is_its_own or some(self.x)) else []

    def _property(self, name: str) -> Property:
        return PROPERTIES.get(f"mixture.{name}") or super()._property(name)

    def _derive(self, name: str, wanted: Property) -> Value:
        if wanted.name.startswith("mixture."):
            return self._run(wanted.compute, wanted)
        if not some(self.x) and "density" not in self.given:
            return self.solvent.get(name, wanted)
        return super()._derive(name, wanted)
