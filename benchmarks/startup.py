"""How long a user waits: for help, to start, for the first comparison, and for later answers."""

import tempfile

from command import measure

#: All that `compare city` does but simulate: imports, the scenario, the engine, the text and exit.
NO_WORK = "compare city --replicates 1 --set run.days=1 --set uncertainty={}"

measure("--help", "--help", repeats=5)
with tempfile.TemporaryDirectory() as cache:
    measure("compare city, first run", "compare city", NUMBA_CACHE_DIR=cache)
    measure("start-up of compare city", NO_WORK, repeats=5, NUMBA_CACHE_DIR=cache)
    measure("compare city", "compare city", repeats=3, NUMBA_CACHE_DIR=cache)
    for command in (
        *(f"compare {example}" for example in ("japan", "ebola", "sudan", "mpox")),
        "plan city",
        "compare japan --set outbreak.initial_cases=1000",
    ):
        measure(command, command, NUMBA_CACHE_DIR=cache)
