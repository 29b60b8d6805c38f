"""A mixture's state from a simulator's stream."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from diffplug.contract.properties import Value
from diffplug.contract.registry import REGISTRY
from diffplug.engine.phase import checked_phase
from diffplug.errors import DiffplugError
from diffplug.flowsheet.readers import Reading, read
from diffplug.mixtures.components import Components
from diffplug.mixtures.package import PropertyPackage
from diffplug.mixtures.state import MixtureState
from diffplug.resolver.compound import Compound, substance_of
from diffplug.resolver.mixing.fluid import dense_share
from diffplug.resolver.scopes import Blend, Pure, States

_TRUSTED_ERROR = 0.2
_OFF_IN_DENSITY = 0.15


def from_stream(
    stream: Any,
    phase: str | None = None,
    *,
    properties: Mapping[str, Any] | None = None,
    package: PropertyPackage | None = None,
) -> MixtureState:
    """The state of one phase of a thermo, thermosteam or Cantera stream, with the stream's density and activity model.

    The stream's viscosity is used unless ours is known to be better; `inputs` says which. With a `package`, its models
    and its list of components apply, and the stream's other components are left out.
    """
    reading = read(stream, checked_phase(phase))
    if package is None:
        components, places = _components_for(tuple(reading.compounds)), list(range(len(reading.zs)))
    else:
        components, places = package._components, _places_in(package._components, reading)
    zs = np.maximum(reading.zs[places], 0.0)
    if not zs.sum() > 0:
        raise DiffplugError("The stream is empty, or holds none of the package's components.")
    states = States(np.array([reading.T], dtype=float), np.array([reading.P], dtype=float), reading.phase)
    ours = Blend([Pure(each, states) for each in components.substances], zs[:, None] / zs.sum())
    # An equation of state calls any dense fluid a liquid.
    is_past_critical = ours.find("Tc") and ours.reduced_temperature[0] >= 1 and ours.reduced_pressure[0] >= 1
    named = None if is_past_critical else reading.phase
    with np.errstate(all="ignore"):
        values = _from_the_stream(reading, ours.at(phase="supercritical") if is_past_critical else ours, places)
    strict = package is not None and package._strict
    return MixtureState(components, reading.T, reading.P, (zs / zs.sum()).tolist(), named, properties, strict, values)


def _identified(names: Sequence[str | Compound], taken: Any = ()) -> str | Compound | None:
    for name in names:
        with suppress(DiffplugError):
            if substance_of(name).identity not in taken:
                return name
    return None


@lru_cache(maxsize=32)
def _components_for(compounds: tuple[Any, ...]) -> Components:
    chosen: dict[Any, Any] = {}
    for names in compounds:
        if (name := _identified(names, chosen)) is None:
            raise DiffplugError(
                f"The stream's component {names[-1]!r} is not known. "
                "Pass a package= that describes it as a Compound, or leaves it out."
            )
        chosen[substance_of(name).identity] = name
    return Components(chosen.values(), None, None, None)


REGISTRY.on_change.append(_components_for.cache_clear)


def _places_in(components: Components, reading: Reading) -> list[int]:
    places: dict[Any, int] = {}
    for place, names in enumerate(reading.compounds):
        places.setdefault(names[-1] if isinstance(names[-1], str) else names[-1].name, place)
        if name := _identified(names):
            places.setdefault(substance_of(name).identity, place)
    if missing := [
        each.name for each in components.substances if each.identity not in places and each.name not in places
    ]:
        raise DiffplugError(f"The stream does not hold {', '.join(missing)}.")
    return [places.get(each.identity, places.get(each.name, 0)) for each in components.substances]


def _asked(getter: Callable[[], Any]) -> Any:
    """Each library has its own ways of not knowing."""
    try:
        value = np.asarray(getter(), dtype=float)
    except Exception:
        return None
    return value if np.isfinite(value).all() and (value.ndim or value > 0) else None


def _from_the_stream(reading: Reading, ours: Blend, places: list[int]) -> dict[str, Value]:
    source, values = f"the stream ({reading.library})", {}
    if (slopes := _asked(reading.activity_slopes)) is not None:
        values["_activity_slopes"] = Value(
            slopes[np.ix_(places, places)][None], f"the stream's {reading.activity_model}"
        )
    if (heat := _asked(reading.thermal_diffusivity)) is not None:
        values["thermal_diffusivity"] = Value(heat[None], source)
    if (volume := _asked(reading.molar_volume)) is not None:
        is_off = dense_share(ours)[0] > 0.5 and abs(volume / ours.molar_volume[0] - 1) > _OFF_IN_DENSITY
        caution = (
            "The stream's density is far from the reference equation's. D rests on the latter; "
            "Sc and Le use the stream's."
        )
        values["molar_volume"] = Value(volume[None], source, 0.0, {caution: is_off})
    if (viscosity := _asked(reading.viscosity)) is not None:
        own = ours.find("viscosity")
        error = float(np.max(own.error)) if own else np.inf
        if own and error < _TRUSTED_ERROR and abs(np.log(viscosity / own.value[0])) > max(2 * error, 0.1):
            values["viscosity"] = own.derive(
                own.value, f"diffplug ({own.source}), not the stream's {float(viscosity):.3g} Pa s, which is far off"
            )
        else:
            values["viscosity"] = Value(viscosity[None], source)
    return values
