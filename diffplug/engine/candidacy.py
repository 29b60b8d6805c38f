"""Which models are meant for a problem at all, whatever their ranges and errors."""

from diffplug.contract.model import PHASES, Model
from diffplug.engine import domain
from diffplug.engine.problem import Problem
from diffplug.engine.selection import serves
from diffplug.engine.states import StateArrays
from diffplug.numerics import ATMOSPHERE
from diffplug.resolver.scopes import States


def meant_for(problem: Problem, states: StateArrays) -> list[Model]:
    """Those for the stage, the chemical classes, and the phase of at least one of the states."""
    stage, T = problem.stage(states.has_composition), states.T[:1]
    mixtures = [
        problem.mixture(States(T, 0 * T + ATMOSPHERE, PHASES[phase]), 0 * T, {})
        for phase in set(problem.evaluate(states).phase.tolist())
    ]
    return [
        model
        for model in (plugin.declared for plugin in problem.selection.allowed)
        if serves(model, stage)
        and any(
            mixture.phase in model.phases
            and not domain.ionic_mismatch(model, mixture)
            and not domain.class_mismatch(model, mixture)
            for mixture in mixtures
        )
    ]
