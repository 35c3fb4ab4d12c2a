"""Time and memory at the usual size and at ten times that, on one worker."""

from command import measure

RING = "compare --workers 1 --policy ring"
RUNAWAY = (
    "compare --workers 1 --policy isolation --replicates 5 --set population.size=125000000 "
    "--set run.days=1000 --set run.stop_at_cases="
)
# R near 1 among many people keeps cases coming at a steady rate for as long as the run lasts.
STEADY = (
    "compare --workers 1 --policy isolation --replicates 100 --set population.size=125000000 "
    "--set outbreak.initial_cases=100 --set disease.r0=2.75 --set run.stop_at_cases=1000000 "
    "--set run.days="
)

measure("Start-up alone", f"{RING} --replicates 1", repeats=2)
for replicates in (1000, 10_000, 100_000):
    measure(f"{replicates:,} replicates of ring", f"{RING} --replicates {replicates}")
for days in (365, 3650):
    measure(f"{days:,} days of ring", f"{RING} --set run.days={days}")
for days in (365, 3650):
    measure(f"{days:,} days of steady spread", f"{STEADY}{days}")
for cases in (10_000, 100_000, 1_000_000):
    measure(f"Five runaways of {cases:,} cases", f"{RUNAWAY}{cases}")
measure(
    "A million cases with two rings and a campaign",
    RUNAWAY.replace("isolation --replicates 5", "all --replicates 1")
    + "1000000 --set disease.r0=6.9 --set detection.aware_days=5 --set "
    + "policies.all={tracing={visits_per_day=10000,depth=2},campaign={doses_per_day=1000}}",
)
measure(
    "The paper's model among 125 million people",
    "model network --workers 1 --set visits_per_day=1000 --set tracing_depth=1 "
    "--set population=125000000",
)
