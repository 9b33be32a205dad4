"""``auto`` for a shop with extensions: their own search or the usual methods, and CP-SAT."""

from attrs import evolve

from shopbench import Extension, Feature, Instance, Outlook, Run
from shopbench.model import CATALOGUE, Weights
from shopbench.toolkit import own_objective
from shopbench_plugins.engine.extended.stages import Stages
from shopbench_plugins.engine.opening import prepare_opening
from shopbench_plugins.solvers.auto import methods

_TINY, _SMALL = 25, 60  # operations
# Each is a share of the time that is left.
_FIRST_PROOF, _SEARCH_IF_SMALL, _USUAL_METHODS = 0.2, 0.7, 0.25
_SEARCH_OF_ONE = 0.4  # of several extensions


def _with_a_search(outlook: Outlook) -> Extension | None:
    """A search knows only its own extension. Of several, one with conditions finds a schedule."""
    extensions = [CATALOGUE.find(*each) for each in outlook.extensions]
    if len(extensions) > 1:
        extensions = [each for each in extensions if each.check]
    return next((each for each in extensions if each.search), None)


def _tries_usual_methods(outlook: Outlook) -> bool:
    return outlook.operations > _TINY and bool(outlook.objective.weights)


def prepare(outlook: Outlook) -> None:
    import shopbench_plugins.engine.extended.exact  # noqa: F401

    prepare_opening(outlook.features)
    if extension := _with_a_search(outlook):
        if extension.prepare:
            with extension.blamed("its prepare"):
                extension.prepare()
    elif _tries_usual_methods(outlook):
        objective = own_objective(outlook.objective)
        features = outlook.features - {Feature.EXTENSIONS}
        if not isinstance(objective, Weights):
            features -= {Feature.WEIGHTED_OBJECTIVE}
        seconds = _USUAL_METHODS * outlook.time_limit
        methods.prepare(evolve(outlook, features=features, objective=objective, time_limit=seconds))


def solve(instance: Instance, run: Run) -> None:
    """With ``iterations``, CP-SAT runs only if nothing else finds a schedule."""
    stages = Stages(instance, run)
    outlook = Outlook.of(instance, run.time_limit, run.threads, run.params)
    is_counted = bool(run.params.get("iterations"))
    if extension := _with_a_search(outlook):
        is_shared = outlook.operations <= _SMALL and not is_counted
        if is_shared:
            stages.cp_sat(_FIRST_PROOF, prove=outlook.operations <= _TINY)
        share = _SEARCH_IF_SMALL if is_shared else 1
        stages.own_search(extension, share if len(outlook.extensions) == 1 else _SEARCH_OF_ONE)
    elif _tries_usual_methods(outlook):
        stages.without_extensions(methods.solve, _USUAL_METHODS)
    if not (is_counted and stages.incumbent.best.operations):
        stages.cp_sat()
