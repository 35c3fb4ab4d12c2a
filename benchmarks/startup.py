"""How long a user waits: for help, for the first comparison, and for later ones."""

import tempfile

from command import measure

measure("--help", "--help", repeats=5)
with tempfile.TemporaryDirectory() as cache:
    measure("compare, first run", "compare", NUMBA_CACHE_DIR=cache)
    measure("compare", "compare", repeats=3, NUMBA_CACHE_DIR=cache)
    for example in ("japan", "ebola", "mpox"):
        measure(f"compare {example}", f"compare {example}", NUMBA_CACHE_DIR=cache)
