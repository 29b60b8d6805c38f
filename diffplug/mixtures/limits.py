"""The dilute limits at a mixture's states: read from the tables, judged, and with their gaps filled."""

import numpy as np

from diffplug.curves.tiles import TOLERANCE, Notes
from diffplug.mixtures import gaps
from diffplug.mixtures.components import Components
from diffplug.mixtures.fick import off_diagonal
from diffplug.mixtures.fluids import Fluids
from diffplug.mixtures.pair_tables import Limit
from diffplug.notices import Kind, Notices, kind_of
from diffplug.numerics import VANISHING, Array, Floats, Mask, Where, across, identity, once, or_else, ramp, some
from diffplug.resolver.phase import Settled
from diffplug.resolver.scopes import HYPOTHETICAL_FROM, MAJOR_FRACTION

_NEGLIGIBLE = 1e-9
_UNKNOWN_SHARE = (0.3, 0.6)
"""A solute with no model in this share of its solvent earns a warning, and then an error."""
_LEAST_SOLVENT = 0.3
_CROWDED = (0.1, 0.5)
"""The mass fractions of polymer that earn a warning, and then an error."""
_OBSTRUCTED = "So much polymer or protein obstructs the other solutes, which is not modelled. The values are too high."
_A_POLYMER = (
    "This is mostly a polymer, and no liquid. For diffusion in a solid or molten polymer, name a free-volume model "
    "such as 'vrentas_duda'."
)


class Readings:
    """What the tables hold at some T and P, whatever the composition. With `is_direct` no table is built."""

    def __init__(self, components: Components, state: Settled, fluids: Fluids, is_direct: bool) -> None:
        self._components, self._state, self.fluids = components, state, fluids
        self.is_direct = is_direct or not components.is_tabulated
        self._read: dict[Limit, tuple[Array, Notes]] = {}

    def of(self, limit: Limit) -> tuple[Array, Notes]:
        """Shaped (..., solutes, solvents)."""
        if limit not in self._read:
            self._read[limit] = self._fresh(limit)
        return self._read[limit]

    def _fresh(self, limit: Limit) -> tuple[Array, Notes]:
        tables, count, shape = self._components.tables, self._components.count, self._state.x.shape[:-1]
        table = tables.table(limit)
        if self.is_direct:
            values, notes, rows = np.empty((*shape, table.rows)), Notes(), list(range(table.rows))
        else:
            values, notes = table.at(self._state.T, self._state.P)
            corrected = self.fluids.corrected
            rows = [row for row in range(table.rows) if row % count in corrected] if corrected else []
        if rows:
            sample = tables.sample(limit, self.fluids.pures, rows)
            values[..., rows] = sample.values.T.reshape(*shape, -1)
            notes = {key: where for key, where in notes.items() if key[0] not in rows}
            notes |= {key: np.reshape(where, shape)[()] for key, where in sample.notes.items()}
        return values.reshape(*shape, -1, count), notes


class Limits:
    """`asked` lists the components whose values matter, if not all do. `given` takes the place of the whole matrix."""

    def __init__(
        self,
        components: Components,
        state: Settled,
        readings: Readings,
        asked: tuple[int, ...] | None = None,
        given: Array | None = None,
    ) -> None:
        self._components, self._state, self.readings = components, state, readings
        self._asked, self._given = asked, given
        self.cautions, self.failures = Notices(), Notices()
        self.lacks_gas: Where = False
        """Which components have no value at all in a gas."""

    def _matters(self, i: int, j: int, text: str) -> bool:
        present, asked = self._state.present, self._asked
        if i == self._components.count or (asked is not None and i in asked):
            return i != j
        if asked is not None:
            return j in asked and i in present
        # A rough value for a component that is not there spoils nothing, and `interval` shows it.
        return i != j and (kind_of(text) is not Kind.WIDE or i in present or len(present) == 1)

    @once
    def _is_major(self) -> Mask:
        """One row a solvent."""
        fractions = self._state.solvent_fractions.T
        return fractions >= np.minimum(MAJOR_FRACTION, fractions.max(axis=0))

    def _pass_on(self, values: Array, notes: Notes, within: Where = True) -> bool:
        """Passes on the doubts about the major solvents. True if some value is missing."""
        is_missing = False
        for (row, text), where in notes.items():
            i, j = divmod(row, self._components.count)
            if kind_of(text) is Kind.NO_VALUE:
                is_missing = True
            elif self._matters(i, j, text) and some(self._is_major[j]):
                self.cautions.add(text, where & within & self._is_major[j] & ~np.isnan(values[..., i, j]))
        return is_missing

    def _judge_gaps(self, matrix: Array, notes: Notes) -> None:
        """A solute's row may lack some of its minor solvents. A component that is not there may lack all."""
        components, state, count = self._components, self._state, self._components.count
        others = (state.x * (1.0 - state.dissolved))[..., None, :] * off_diagonal(count)
        if not some(missing := np.isnan(matrix) * others):
            return
        shares = missing.sum(axis=-1) / np.maximum(others.sum(axis=-1), VANISHING)
        shares = np.where(state.x > 0.5, shares * (1.0 - state.x), shares).T
        for i in np.flatnonzero(np.atleast_2d(shares.T).max(axis=0) > _UNKNOWN_SHARE[0]).tolist():
            row = i * count + int(np.argmax(np.atleast_2d(missing[..., i, :]).sum(axis=0)))
            reason = next(text for its_row, text in notes if its_row == row and kind_of(text) is Kind.NO_VALUE)
            is_asked = self._asked is not None and i in self._asked
            self.failures.add(reason, (is_asked | (state.x.T[i] > _NEGLIGIBLE)) & (shares[i] > _UNKNOWN_SHARE[1]))
            is_expected = state.phase != "liquid" and components.medium.never_fluid[i]
            if (is_asked or self._asked is None) and not is_expected:
                self.cautions.add(f"{reason} A rough guess stands in for it.", shares[i] > _UNKNOWN_SHARE[0])

    def _filled(self, matrix: Array, ln_scales: tuple[Floats, Floats], power: float) -> Array:
        """A solvent with no value is like the others, once its viscosity or its like is scaled out."""
        dissolved, fractions = self._state.dissolved, self._state.solvent_fractions[..., None, :]
        dissolved = dissolved[..., None, :] if np.ndim(dissolved) else 0.0
        scaled = gaps.as_the_others(np.log(matrix) + ln_scales[0], fractions, dissolved)
        return np.exp(gaps.by_mass(scaled - ln_scales[1], self._components.masses, power))

    @once
    def liquids(self) -> tuple[Array, Array]:
        """Each component dilute in each pure liquid, or in the stand-in for one, and those liquids' viscosities."""
        components, state, (values, notes) = self._components, self._state, self.readings.of(Limit.LIQUID)
        dilute, viscosities, is_liquid = values[..., :-1, :], values[..., -1, :], state.phase == "liquid"
        for place in components.bare_metals if is_liquid else ():
            name = components.substances[place].name
            self.cautions.add(f"{name} is taken as the bare element. In water, name its ion.", state.x.T[place] > 0)
        if self._given is not None:
            dilute = np.broadcast_to(self._given, dilute.shape)
            notes = {key: where for key, where in notes.items() if key[0] >= components.count**2}
        if not (notes and self._pass_on(values, notes, is_liquid)) and components.medium.is_simple:
            return dilute, viscosities
        if is_liquid:
            self._judge_gaps(dilute, notes)
            if some((polymer := components.medium.polymer_fraction(state.x)) > _CROWDED[0]):
                self.cautions.add(_OBSTRUCTED, polymer > _CROWDED[0])
                self.failures.add(_A_POLYMER, polymer > _CROWDED[1])
            if some(is_dry := state.undissolved < _LEAST_SOLVENT):
                text = f"No diffusivity in {components.guards.name(state)}: there is too little solvent."
                self.failures.add(text, is_dry)
        own = np.log(viscosities)
        filled = or_else(gaps.as_the_others(own, state.solvent_fractions, state.dissolved), -7.0)
        scales = np.where(np.isnan(own), filled, own)[..., None, :], filled[..., None, :]
        return self._filled(dilute, scales, -1 / 3), np.exp(filled)

    @once
    def gases(self) -> tuple[Array, bool]:
        """Each component dilute in each other at low pressure, scaled as 1/P, and whether that is symmetric."""
        if self._given is not None:
            return np.broadcast_to(self._given, (*self._state.x.shape, self._components.count)), False
        (values, notes), is_gas = self.readings.of(Limit.GAS), self._state.phase != "liquid"
        if not notes or not self._pass_on(values, notes, is_gas):
            return values, self._components.tables.is_mutual
        if is_gas:
            self._judge_gaps(values, notes)
        self.lacks_gas = np.isnan(values).all(axis=-1)
        return self._filled(values, (0.0, 0.0), -2 / 3), False

    def in_dense(self, limit: Limit, weights: Array, within: Where) -> tuple[Array, Array]:
        """The values in the pure fluids, NaN where there is none, and how far each of those counts.

        A solvent that cannot exist alone here still comes to count as it becomes the whole mixture.
        """
        state, tables, count = self._state, self._components.tables, self._components.count
        values, notes = self.readings.of(limit)
        if notes:
            notes = {key: where & (weights.T[key[0] % count] > 0) for key, where in notes.items()}
            self._pass_on(values, notes, within)
        amounts = state.x.dot(self._components.twins)
        is_lacking = (amounts > 0.5) & (weights < 1 - 2 * TOLERANCE)
        if not some(is_lacking):
            return values, weights
        if limit is Limit.DENSE_LIQUID:
            is_lacking &= across(state.T) > HYPOTHETICAL_FROM * self._components.critical_temperatures
        for j in np.flatnonzero(np.atleast_2d(is_lacking & (weights == 0)).any(axis=0)).tolist():
            found = tables.sample(limit, self.readings.fluids.pures, range(j, count**2, count), is_whole=True)
            values = np.where(identity(count)[j], found.values.T.reshape(*state.x.shape, 1), values)
        return values, weights + ramp(amounts, 0.5, 1.0) * (1.0 - weights) * is_lacking
