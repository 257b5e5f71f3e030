"""What a folder of results records about the bridge and the cost model that they are of."""

import hashlib
from collections.abc import Mapping

from bridgecp.model.bridge import Bridge
from bridgecp.results.words import model_keys

MODEL_FACTS = ("cost_model", "cost_model_digest")  # neither is recorded under the paper's model


def identity(bridge: Bridge) -> dict[str, str]:
    """The bridge's name and a digest of its inputs; its model's name and a digest of its file."""
    digest = hashlib.sha256(bridge.model_dump_json(exclude_defaults=True).encode()).hexdigest()
    facts = {"bridge": bridge.name, "bridge_digest": digest} | model_keys(bridge)
    if bridge.cost_model:
        facts["cost_model_digest"] = bridge.cost_model.digest
    return facts


def other_model(record: Mapping[str, object], bridge: Bridge) -> str:
    """The record's cost model and the bridge's, as in "X, and not Y". It is "" if they are one."""
    own = identity(bridge)
    if all(record.get(key) == own.get(key) for key in MODEL_FACTS):
        return ""
    if record.get("cost_model") == own.get("cost_model"):
        return f"another version of the file that holds the cost model {own['cost_model']}"
    return f"{_model_in_words(record)}, and not {_model_in_words(own)}"


def _model_in_words(record: Mapping[str, object]) -> str:
    name = record.get("cost_model")
    return f"the cost model {name}" if name else "the paper's cost model"
