"""`ringfence schema`."""

import json


def schema() -> None:
    """Print the scenario file's JSON Schema, for editors."""
    from ringfence.scenario.json_schema import json_schema

    print(json.dumps(json_schema(), indent=2))
