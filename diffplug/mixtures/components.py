"""A fixed list of components, with all that is settled for it before the first state."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from diffplug.choice.dilute import Dilute
from diffplug.choice.domain import Regime, wanted_and_barred
from diffplug.choice.plan import Plan
from diffplug.choice.selection import Purpose, Selection
from diffplug.contract.catalogue import PROPERTIES
from diffplug.contract.model import Model, Rule
from diffplug.contract.registry import REGISTRY
from diffplug.errors import DiffplugError, suggestion
from diffplug.mixtures.pair_tables import Limit, PairTables
from diffplug.mixtures.pure_fluids import PureFluids
from diffplug.mixtures.salts import Salts
from diffplug.numerics import Array, once
from diffplug.resolver.compound import Compound, substance_of
from diffplug.resolver.given import Given, is_variable
from diffplug.resolver.guards import Guards
from diffplug.resolver.mixing.activity import Activity, activity
from diffplug.resolver.mixing.liquid_viscosity import ViscosityRule, viscosity_rule
from diffplug.resolver.phase import Medium
from diffplug.resolver.scopes import Substance
from diffplug.units import numbers_in

GAS_RULE = "corresponding_states"
"""The model that the mixing of gases and dense fluids reduces to."""
Fractions: TypeAlias = Any
"""In order or by name, as a list, an array, a dict or one of pandas's."""
Stagnant = str | Compound | Iterable[str | Compound] | None
"""The components that stay at rest in a film."""


class Components:
    """`own` gives some pairs a selection of their own.

    A pair call is such a list with its solute first. It has `is_pair`, and the user's values for the pair in `given`.
    """

    def __init__(
        self,
        substances: tuple[Substance, ...],
        selection: Selection,
        rule: Rule | None,
        own: Mapping[tuple[int, int], Selection] | None = None,
        is_pair: bool = False,
        given: Given | None = None,
    ) -> None:
        self.substances, self.selection, self.rule, self.own = substances, selection, rule, own or {}
        self.is_pair, self._given, self.count = is_pair, given or {}, len(substances)
        self.plain = tuple(each.plain for each in substances)
        self.labels = [each.name for each in substances]
        self.ions = [place for place, each in enumerate(substances) if each.identity.charge]
        self._places = {each.identity: place for place, each in enumerate(substances)}
        self._dilute: dict[tuple[int, int], Dilute] = {}
        self._pure_fluids: dict[Limit, PureFluids] = {}
        self.plans: dict[Hashable, Plan] = {}
        """Those for finite concentrations and for mixed solvents."""
        self.with_leaders: dict[Hashable, list[int]] = {}
        """Which components, or which partners of one, have a model that leads the theory."""
        tables = (self._given, *(each.given for each in substances))
        self.is_tabulated = not any(is_variable(value) for table in tables for value in table.values())
        """A user's function may not give the same value twice."""
        self.has_overrides = any(PROPERTIES[name].varies for each in substances for name in each.given)

    @once
    def tables(self) -> PairTables:
        models = self.selection.answering(Purpose.LOW_PRESSURE).by_purpose[Purpose.LOW_PRESSURE]
        is_plain = not (self.own or self._given or self.selection.named or self.has_overrides)
        is_plain = is_plain and not any("particle" in each.classes for each in self.substances)
        return PairTables(self.substances, self.dilute, is_plain and all(each.is_bundled for each in models))

    @once
    def medium(self) -> Medium:
        return Medium(self.substances, self.tables.ln_vapour_pressures if self.is_tabulated else None)

    @once
    def guards(self) -> Guards:
        return Guards(self.medium)

    @once
    def activity(self) -> Activity:
        return activity(self.plain)

    @once
    def viscosity_rule(self) -> ViscosityRule:
        return viscosity_rule(self.plain)

    @once
    def masses(self) -> Array:
        return np.array([mass.value if (mass := each.find("MW")) else np.nan for each in self.substances])

    @once
    def bare_metals(self) -> list[int]:
        """Those listed beside water, where their ions were probably meant."""
        has_water = any("water" in each.classes for each in self.substances)
        solutes = range(self.is_pair, self.count if has_water else 0)
        return [place for place in solutes if "metal" in self.substances[place].classes]

    @once
    def kinds(self) -> list[int]:
        """For each component, the place of the first of its twins."""
        kinds = [each.kind for each in self.plain]
        return [kinds.index(each) for each in kinds]

    @once
    def twins(self) -> Array:
        return np.equal.outer(self.kinds, self.kinds).astype(float)

    @property
    def listed(self) -> tuple[Array, list[str | None], list[frozenset[str]], list[int]]:
        """The constants that a rule sees, as its own copies."""
        return self.masses.copy(), self._cas.copy(), self._classes.copy(), self.kinds.copy()

    @once
    def _cas(self) -> list[str | None]:
        return [each.cas for each in self.substances]

    @once
    def _classes(self) -> list[frozenset[str]]:
        return [each.classes for each in self.substances]

    def pure_fluids(self, limit: Limit) -> PureFluids:
        if limit not in self._pure_fluids:
            fluids = tuple(self.plain[place] for place in self.activity.fluids)
            self._pure_fluids[limit] = PureFluids(fluids, self.count, self.tables, limit)
        return self._pure_fluids[limit]

    @once
    def critical_temperatures(self) -> Array:
        return np.array([Tc.value if (Tc := each.find("Tc")) else np.inf for each in self.plain])

    @once
    def critical_volumes(self) -> Array:
        return np.array([self.plain[place].Vc for place in self.activity.fluids])

    @once
    def salts(self) -> Salts | None:
        return Salts(self.plain, self.selection) if Salts.among(self.plain) else None

    @once
    def assumed(self) -> frozenset[str]:
        """The models that only pass on the theory's value, so that they need not run."""
        rules = filter(None, (self.rule, find_rule(None, bundled_only=True)))
        return frozenset([GAS_RULE]).union(*(each.reduces_to for each in rules))

    @once
    def has_fits(self) -> bool:
        return any(each.tuned for each in (self.selection, *self.own.values())) and not (
            self.is_pair and self.count > 2
        )

    @once
    def theory_alone(self) -> Selection:
        everything = self.selection.everything
        return Selection(everything, tuple(each for each in everything if each.name in self.assumed))

    @once
    def of_mobilities(self) -> Selection | None:
        """A named model of the composition would ask itself for its own limit, so the usual models give that."""
        named = self.selection.named
        return self.selection.bundled if named and named.declared.composition else None

    def can_lead(self, purpose: Purpose, regime: Regime) -> bool:
        """Whether any model but the assumed ones is a candidate for one of these solutes."""
        selections, classes = {self.selection, *self.own.values()}, frozenset().union(*self._classes)

        def is_candidate(model: Model) -> bool:
            wanted = wanted_and_barred(frozenset(model.solutes))[0]
            is_for_phase = regime is Regime.LIQUID or model.phases != {"liquid"}
            return model.name not in self.assumed and is_for_phase and not (wanted and classes.isdisjoint(wanted))

        plugins = [each for selection in selections for each in selection.answering(purpose).by_purpose[purpose]]
        return any(selection.named for selection in selections) or any(is_candidate(each.declared) for each in plugins)

    @once
    def has_no_leaders_in_gases(self) -> bool:
        return not any(self.can_lead(purpose, Regime.GAS) for purpose in (Purpose.COMPOSITION, Purpose.MIXED_SOLVENT))

    def foreign_fits(self, is_gas: bool) -> dict[str, bool]:
        """A caution for each fit that is used for another pair than its own."""
        names, found = [str(each.identity) for each in self.substances], dict[str, bool]()
        for i, j in product(range(self.count), repeat=2):
            if (i != j or self.count == 1) and (tuned := (selection := self.selection_for(i, j)).tuned):
                is_mutual = is_gas or bool(selection.named and selection.named.declared.composition)
                found[tuned.doubt] = found.get(tuned.doubt, False) or not tuned.is_for(names[i], names[j], is_mutual)
                found[tuned.caution] = bool(tuned.caution)
        return found

    def place_of(self, compound: str | Compound) -> int:
        if isinstance(compound, str) and self.labels.count(compound) == 1:
            return self.labels.index(compound)
        identity = substance_of(compound).identity
        if identity not in self._places:
            listed = ", ".join(self.labels[:12]) + " and more" * (self.count > 12)
            raise DiffplugError(
                f"{compound!r:.60}, read as {identity}, is not one of the package's components: {listed}."
            )
        return self._places[identity]

    def in_order(self, zs: Fractions) -> object:
        """Fractions by name, in a dict, a Series or a DataFrame, as an array. A component left out is at zero."""
        if not hasattr(zs, "items") or not all(isinstance(label, str | Compound) for label, _ in zs.items()):
            return zs
        ordered: list[Any] = [0.0] * self.count
        for name, fraction in zs.items():
            ordered[self.place_of(name)] += numbers_in(fraction, "", f"The mole fraction of {name}")
        try:
            return np.stack(np.broadcast_arrays(*ordered), axis=-1)
        except ValueError:
            raise DiffplugError("The arrays of mole fractions do not broadcast together.") from None

    def selection_for(self, i: int, j: int) -> Selection:
        return self.own.get((i, j), self.selection)

    def dilute(self, i: int, j: int) -> Dilute:
        """Component i in component j."""
        if (i, j) not in self._dilute:
            selection = self.selection_for(i, j).answering(Purpose.DILUTE)
            if selection.tuned and self.is_pair and self.count > 2:
                selection = selection.bundled  # A fit in a mixed solvent says nothing of the pure ones.
            solute, solvent = self.substances[i], self.substances[j]
            self._dilute[i, j] = Dilute(solute, solvent, selection, self._given if i == 0 < j else None)
        return self._dilute[i, j]

    def __reduce__(self) -> tuple[object, ...]:
        rule = self.rule.name if self.rule else None
        return _restored, (self.substances, self.selection, rule, self.own, self.labels)


def _restored(
    substances: tuple[Substance, ...],
    selection: Selection,
    rule: str | None,
    own: Mapping[tuple[int, int], Selection],
    labels: list[str],
) -> Components:
    components = Components(substances, selection, find_rule(rule, bundled_only=False), own)
    components.labels = labels
    return components


def find_rule(name: str | None, bundled_only: bool) -> Rule | None:
    """By default, the one with the lowest error."""
    plugins = (each for each in REGISTRY.plugins().values() if name or each.is_bundled or not bundled_only)
    rules = {plugin.name: plugin.rule for plugin in plugins if plugin.rule}
    if name is None:
        return min(rules.values(), key=lambda rule: rule.error, default=None)
    if not isinstance(name, str) or name not in rules:
        raise DiffplugError(
            f"Unknown rule {name!r:.60}.{suggestion(str(name), rules)} The rules are {', '.join(rules)}."
        )
    return rules[name]
