"""The wall time and peak memory of one `ringfence` command. POSIX only."""

import os
import subprocess
import sys
import time


def measure(label: str, arguments: str, repeats: int = 1, **environment: str) -> None:
    """Print the best time of so many runs."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-m", "ringfence", *arguments.split()],
            stdout=subprocess.DEVNULL,
            env=os.environ | environment,
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"failed: ringfence {arguments}")
        seconds.append(time.perf_counter() - start)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{label:<52}{min(seconds):>8.2f} s{megabytes:>7,.0f} MB", flush=True)
