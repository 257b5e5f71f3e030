"""Planning the small files of tests/cases/inventories."""

import warnings

from bridgecp import network
from tests.conftest import INVENTORIES, POLICY_1_1
from tests.network.helpers import policy

AS_RATED = policy(POLICY_1_1, rating_step=None)  # so that a condition is the file's rating


def plan(source, rules=AS_RATED, **options):
    """The programme, and all of its warnings as one text."""
    source = INVENTORIES / source if isinstance(source, str) else source
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        programme = network.plan(source, rules, **options)
    return programme, " ".join(str(each.message) for each in said)


def column(programme, name):
    return programme.bridges.set_index("bridge_id")[name].to_dict()
