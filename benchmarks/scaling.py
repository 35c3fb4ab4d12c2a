"""Time and memory at the usual size and at ten times that, on one worker."""

from command import measure

RING = "compare --workers 1 --policy ring"
RUNAWAY = "compare --workers 1 --set population.size=125000000 --set run.days=1000"
EVERYTHING = "{tracing={visits_per_day=10000,depth=2},campaign={doses_per_day=1000}}"

measure("Start-up alone", f"{RING} --replicates 1", repeats=3)
for replicates in (1000, 10_000, 100_000):
    measure(f"{replicates:,} replicates of ring", f"{RING} --replicates {replicates}", repeats=2)
measure("1,000 replicates of ring for 3,650 days", f"{RING} --set run.days=3650", repeats=2)
for cases in (10_000, 100_000, 1_000_000):
    measure(
        f"20 runaways of {cases:,} cases",
        f"{RUNAWAY} --policy isolation --replicates 20 --set run.stop_at_cases={cases}",
    )
measure(
    "A million cases with two rings and a campaign",
    f"{RUNAWAY} --policy all --replicates 1 --set run.stop_at_cases=1000000 "
    f"--set disease.r0=6.9 --set detection.aware_days=5 --set policies.all={EVERYTHING}",
)
measure(
    "The paper's model among 125 million people",
    "model network --workers 1 --set visits_per_day=1000 --set tracing_depth=1 "
    "--set population=125000000",
)
