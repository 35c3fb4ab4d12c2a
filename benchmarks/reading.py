"""Time and memory to read a line list as it grows. Run: python benchmarks/reading.py [ROWS...]"""

import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np

_MEASURE = """
import resource, sys, time, ringfence
cases = ringfence.estimate(sys.argv[1], disease="ebola").to_dict()["cases"]
unit = 1e6 if sys.platform == "darwin" else 1e3
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
print(f"{cases:>10,} cases {time.process_time():6.1f} s of CPU {peak:6.0f} MB")
"""


def write_line_list(path, rows):
    """Simulated cases with ids, both dates, some missing onsets and columns that are not needed."""
    rng = np.random.default_rng(1)
    days = [(date(2027, 1, 1) + timedelta(n)).isoformat() for n in range(400)]
    with path.open("w", encoding="utf-8") as file:
        file.write("case_id,name,status,date_of_onset,date_of_reporting,district,age,notes\n")
        for first in range(0, rows, 100_000):
            draws = rng.integers(0, (365, 10, 10), (min(100_000, rows - first), 3)).tolist()
            file.writelines(
                f"C{n},Person {n},confirmed,{days[onset] if dated else ''},{days[onset + delay]},"
                f'District {delay},{n % 90},"fever, rash"\n'
                for n, (onset, delay, dated) in enumerate(draws, first)
            )


def main(*sizes):
    with tempfile.TemporaryDirectory() as folder:
        for rows in sizes or (10_000, 100_000, 1_000_000, 5_000_000):
            write_line_list(path := Path(folder) / "cases.csv", rows)
            subprocess.run([sys.executable, "-c", _MEASURE, path], check=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
