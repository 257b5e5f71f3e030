"""A task as bytes for a cluster's workers, which have bridgecp but not the user's own code."""

import pickle
import sys
import threading
from collections.abc import Iterator
from types import ModuleType

from bridgecp.errors import InputError
from bridgecp.model.cost_methods import CostModelBase

_REGISTRY = threading.Lock()  # cloudpickle has one list of modules for the whole process


def _modules_of_cost_models(base: type[CostModelBase] = CostModelBase) -> Iterator[ModuleType]:
    for model in base.__subclasses__():
        # A class from `exec` or a doctest claims to be of `builtins`, and travels as code anyway.
        workers_have_it = model.__module__.split(".")[0] in ("bridgecp", "builtins")
        if model.__module__ in sys.modules and not workers_have_it:
            yield sys.modules[model.__module__]
        yield from _modules_of_cost_models(model)


def pack(task: object) -> bytes:
    """A cost model travels as code, because a worker may lack its module or have an older one."""
    import cloudpickle  # Dask installs it

    with _REGISTRY:
        registered = cloudpickle.list_registry_pickle_by_value()
        modules = {each for each in _modules_of_cost_models() if each.__name__ not in registered}
        try:
            for module in modules:
                cloudpickle.register_pickle_by_value(module)
            return cloudpickle.dumps(task)
        except (pickle.PicklingError, TypeError) as error:
            remedy = 'put it in a file, and name it as in with_costs("my_costs.py:Carbon")'
            raise InputError(
                f"the cost model cannot be sent to the cluster ({error}); {remedy}."
            ) from None
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)
