"""Finds, checks and holds the plugins. One that is broken is reported by name and left out."""

import inspect
import os
import threading
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from importlib.metadata import Distribution, EntryPoint, entry_points
from types import ModuleType
from typing import Any, TypeVar

import pluggy

from diffplug.contract import hooks
from diffplug.contract.catalogue import CLASSES, HOSTS, PROPERTIES, RETIRED, ROLES, SUPPLIED, property_of
from diffplug.contract.fluids import ChemicalClass
from diffplug.contract.model import STATE_UNITS, Model, Rule
from diffplug.contract.properties import Property
from diffplug.errors import DiffplugError, DiffplugWarning, suggestion

BLOCK_VARIABLE = "DIFFPLUG_BLOCK"
Returned = TypeVar("Returned")
_OF_SOLUTIONS = ("mixture.viscosity", "mixture.molar_volume", "mixture.ion_conductivities")
_HOOK_ARGUMENTS = tuple(inspect.signature(hooks.diffusivity).parameters)


@dataclass(frozen=True, eq=False)
class Plugin:
    """A loaded plugin, with what its hooks declared."""

    name: str
    namespace: object
    model: Model | None
    function: Callable[..., Any] | None
    arguments: tuple[str, ...]
    properties: tuple[Property, ...]
    rule: Rule | None
    is_bundled: bool = False
    """Whether it came with diffplug. A pinned result draws only on these for what the user did not name."""
    classes: tuple[ChemicalClass, ...] = ()
    supplies: tuple[Property, ...] = ()
    """Its values for properties that the host has too."""
    compound: Callable[[str], object] | None = None
    solution: Callable[[Any], object] | None = None
    thermal: Callable[..., object] | None = None

    @property
    def is_a_fluid(self) -> bool:
        return bool(self.classes or self.supplies or self.compound or self.solution)

    def guarded(self, hook: str, call: Callable[[], Returned]) -> Returned | None:
        """A broken hook is reported by name, and counts as having no answer."""
        try:
            return call()
        except DiffplugError:
            raise
        except Exception as error:
            text = f"The plugin {self.name} raised {_describe(error)} in {hook}. It was passed over."
            # Not as the caller's: the resolver's warnings are silenced while it loads its libraries.
            warnings.warn(text, DiffplugWarning, stacklevel=1)
            return None

    @cached_property
    def own_properties(self) -> dict[str, Property]:
        """By each key that reads them."""
        roles = {each.name: [""] if "." in each.name else [f"{role}." for role in ROLES] for each in self.properties}
        return {role + each.name: each for each in self.properties for role in roles[each.name]}

    @property
    def declared(self) -> Model:
        assert self.model is not None
        return self.model


class Registry:
    def __init__(self) -> None:
        self._plugins: dict[str, Plugin] = {}
        self._discovered = False
        self._lock = threading.RLock()
        self.on_change: list[Callable[[], None]] = []
        self.on_new_fluids: list[Callable[[], None]] = []
        """What is known of compounds is costly, so it is forgotten only when a fluid comes or goes."""
        self._fluids: tuple[Plugin, ...] | None = None

    def fluids(self) -> tuple[Plugin, ...]:
        """The plugins that tell of fluids, the installed ones before ours."""
        if self._fluids is None:
            with self._lock:
                self.plugins()
                if self._fluids is None:
                    return self._present_fluids()
        return self._fluids

    def _present_fluids(self) -> tuple[Plugin, ...]:
        found = (each for each in self._plugins.values() if each.is_a_fluid)
        return tuple(sorted(found, key=lambda each: (each.is_bundled, each.name)))

    def plugins(self) -> dict[str, Plugin]:
        """All plugins by name, in name order, so that load order decides nothing."""
        with self._lock:
            if not self._discovered:
                self._discovered = True  # A plugin may call diffplug while it loads.
                try:
                    problems = list(self._discover())
                except BaseException:
                    # With some of the models, later answers would differ in silence.
                    self._discovered = False
                    for plugin in list(self._plugins.values()):
                        self._remove(plugin)
                    self._changed()
                    raise
                self._enter_fluids()
                for problem in problems:
                    warnings.warn(problem, DiffplugWarning, stacklevel=2)
            return dict(sorted(self._plugins.items()))

    def register(self, namespace: object) -> None:
        with self._lock:
            self.plugins()
            label = getattr(namespace, "__name__", type(namespace).__name__)
            try:
                plugin = self._admit(namespace, label)
                self._check_requirements(plugin)
            except Exception as error:
                raise DiffplugError(f"Plugin {label!r} cannot be registered: {_describe(error)}") from error
            self._changed()

    def unregister(self, name: str) -> None:
        with self._lock:
            known = self.plugins()
            if name not in known:
                raise DiffplugError(f"No plugin is named {name!r}.{suggestion(str(name), known)}")
            self._remove(known[name])
            self._changed()

    def _discover(self) -> Iterator[str]:
        blocked = set(os.environ.get(BLOCK_VARIABLE, "").replace(",", " ").split())
        # diffplug's own go first, so that a clash of names cannot change a built-in model.
        points = sorted(entry_points(group=hooks.PROJECT), key=lambda p: (_is_foreign(p), p.name, p.value))
        for point in points:
            if point.name in blocked:
                continue
            try:
                plugin = self._admit(point.load(), point.name, is_bundled=not _is_foreign(point))
            except (Exception, SystemExit) as error:
                yield f"Plugin {point.name!r} ({point.value}) was not loaded: {_describe(error)}"
            else:
                if plugin.name in blocked:
                    self._remove(plugin)
        # Only now: a model may require a property of a plugin that loads after it.
        for plugin in list(self._plugins.values()):
            try:
                self._check_requirements(plugin)
            except DiffplugError as error:
                yield f"Plugin {plugin.name!r} was not loaded: {error}"

    def _admit(self, namespace: object, label: str, is_bundled: bool = False) -> Plugin:
        plugin = replace(read_plugin(namespace, label), is_bundled=is_bundled)
        if plugin.name in self._plugins:
            raise DiffplugError(f"the name {plugin.name!r} is taken by another plugin.")
        for supplied in plugin.properties:
            if PROPERTIES.get(supplied.name, supplied) is not supplied:
                raise DiffplugError(f"the property name {supplied.name!r} is taken.")
        if taken := [each.name for each in plugin.classes if each.name in CLASSES]:
            raise DiffplugError(f"the class name {taken[0]!r} is taken.")
        self._plugins[plugin.name] = plugin
        CLASSES.update({each.name: each.about for each in plugin.classes})
        PROPERTIES.update({supplied.name: supplied for supplied in plugin.properties})
        return plugin

    def _check_requirements(self, plugin: Plugin) -> None:
        if (model := plugin.model) is None:
            return
        others = [*(parameter.default for parameter in model.parameters.values()), *model.valid.values()]
        defaults = [key for key in others if isinstance(key, str)]
        try:
            for key in sorted({*model.requires, *model.valid, *defaults}.difference(STATE_UNITS)):
                property_of(key)
            for word in sorted({*model.solutes, *model.solvents}):
                if (name := word.removeprefix("not ")) not in CLASSES:
                    raise DiffplugError(f"Unknown chemical class {name!r}.{suggestion(name, CLASSES)}")
        except DiffplugError as error:
            self._remove(plugin)
            raise DiffplugError(f"model {model.name!r}: {error}") from None

    def _remove(self, plugin: Plugin) -> None:
        del self._plugins[plugin.name]
        for each in plugin.classes:
            del CLASSES[each.name]
        shared = {supplied for other in self._plugins.values() for supplied in other.properties}
        for supplied in (set(plugin.properties) - shared) & set(PROPERTIES.values()):
            RETIRED[supplied.name.removeprefix("mixture.")] = PROPERTIES.pop(supplied.name)

    def _enter_fluids(self) -> None:
        if (fluids := self._present_fluids()) == self._fluids:
            return
        self._fluids = fluids
        SUPPLIED.clear()
        for plugin in fluids:
            for supplied in plugin.supplies:
                SUPPLIED.setdefault(supplied.name, []).append((plugin.name, supplied))
        for forget in self.on_new_fluids:
            forget()

    def _changed(self) -> None:
        self._enter_fluids()
        for forget in self.on_change:
            forget()


def read_plugin(namespace: object, label: str) -> Plugin:
    """Ask a plugin for its declarations, in a manager of its own so that its faults touch no other."""
    manager = pluggy.PluginManager(hooks.PROJECT)
    manager.add_hookspecs(_SPECIFICATIONS)
    manager.register(_only_hooks(namespace) if type(namespace) is ModuleType else namespace, label)
    manager.check_pending()
    model = _only(manager.hook.diffusivity_model(), Model, "diffusivity_model")
    rule = _only(manager.hook.diffusivity_rule(), Rule, "diffusivity_rule")
    properties = tuple(supplied for group in manager.hook.diffusivity_properties() for supplied in group)
    if not all(isinstance(supplied, Property) for supplied in properties):
        raise DiffplugError("diffusivity_properties must return a list of diffplug.Property.")
    classes = tuple(each for group in manager.hook.diffusivity_classes() for each in group)
    if not all(isinstance(each, ChemicalClass) for each in classes):
        raise DiffplugError("diffusivity_classes must return a list of diffplug.ChemicalClass.")
    function, compound, solution = (
        next((impl.function for impl in hook.get_hookimpls()), None)
        for hook in (manager.hook.diffusivity, manager.hook.diffusivity_compound, manager.hook.diffusivity_solution)
    )
    if (model is None) != (function is None):
        raise DiffplugError("a model needs both hooks, diffusivity_model and diffusivity, each marked @hookimpl.")
    of_heat = manager.hook.diffusivity_thermal
    thermal = (lambda **given: next(iter(of_heat(**given)), None)) if of_heat.get_hookimpls() else None
    if not (model or rule or properties or classes or compound or solution or thermal):
        raise DiffplugError("it has no function marked @hookimpl that declares a model, a rule, a property or a fluid.")
    # pluggy would not pass an argument that has a default, so read the signature here.
    arguments = tuple(a for a in inspect.signature(function).parameters if a in _HOOK_ARGUMENTS) if function else ()
    name = model.name if model else rule.name if rule else label
    supplies = tuple(each for each in properties if _is_the_hosts(each))
    own = tuple(each for each in properties if each not in supplies)
    return Plugin(
        name, namespace, model, function, arguments, own, rule, False, classes, supplies, compound, solution, thermal
    )


def _only_hooks(module: ModuleType) -> ModuleType:
    """pluggy would inspect every name in a module, which for a hundred plugins is slow."""
    found, marks = ModuleType(module.__name__), (f"{hooks.PROJECT}_impl", f"{hooks.PROJECT}_spec")
    vars(found).clear()
    for name, each in vars(module).items():
        if callable(each) and any(hasattr(each, mark) for mark in marks):
            setattr(found, name, each)
    return found


_SPECIFICATIONS = _only_hooks(hooks)


def _is_the_hosts(supplied: Property) -> bool:
    """Of the properties of mixtures, only those that a solution's chemistry changes can be supplied."""
    if supplied.name in _OF_SOLUTIONS:
        return True
    if supplied.name not in HOSTS or "." in supplied.name or supplied.name.startswith("_"):
        return False
    if supplied.unit != (unit := PROPERTIES[supplied.name].unit):
        raise DiffplugError(f"the property {supplied.name!r} must be in {unit!r}, not {supplied.unit!r}.")
    return True


def _is_foreign(point: EntryPoint) -> bool:
    return point.dist is None or _distribution_name(point.dist) != hooks.PROJECT


@cache
def _distribution_name(distribution: Distribution) -> str:
    return distribution.name


def _only(results: list[Any], expected: type, hook: str) -> Any:
    if len(results) > 1 or not all(isinstance(result, expected) for result in results):
        raise DiffplugError(f"{hook} must return one diffplug.{expected.__name__}.")
    return results[0] if results else None


def _describe(error: BaseException) -> str:
    text = " ".join(str(error).split())
    return text if isinstance(error, DiffplugError) else f"{type(error).__name__}: {text}"


REGISTRY = Registry()


def register(plugin: object) -> None:
    """Add a plugin without packaging it: a module, or any object with `@hookimpl` functions."""
    REGISTRY.register(plugin)


def unregister(name: str) -> None:
    """Remove a plugin by the name of its model or rule."""
    REGISTRY.unregister(name)


def models() -> list[Model]:
    """The declarations of all models, in name order."""
    return [plugin.model for plugin in REGISTRY.plugins().values() if plugin.model]
