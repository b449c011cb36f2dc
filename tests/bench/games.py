"""The game domains of planning/, as documents and requests."""

import json
import pathlib
from typing import Any

from served import Served


def upload_game(server: Served, name: str) -> list[dict[str, Any]]:
    """Returns its plan requests. Each goal gets a document of its own, so that an agent picks it too."""
    game = json.loads((pathlib.Path(__file__).parent / "planning" / f"{name}.json").read_text())
    flows = {flow: {"goap": goap} for flow, goap in game["actions"].items()}
    for goal, wanted in game["goals"].items():
        document = {"version": "2.0", "metadata": {"id": f"{name}.{goal}"}, "goals": {goal: wanted}, "flows": flows}
        server.call("POST", "/v1/documents", json.dumps(document, indent=1))
    return [
        {
            "document": f"{name}.{case['goal']}",
            "goal": case["goal"],
            "world_state": dict(zip(game["keys"], case["start"])),
        }
        for case in game["requests"]
    ]
