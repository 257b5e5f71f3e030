"""What a folder of results records about the bridge that they are of."""

import hashlib

from bridgecp.model.bridge import Bridge


def identity(bridge: Bridge) -> dict[str, str]:
    """The bridge's name, and a digest of all its inputs."""
    digest = hashlib.sha256(bridge.model_dump_json(exclude_defaults=True).encode()).hexdigest()
    return {"bridge": bridge.name, "bridge_digest": digest}
