"""Values to check the network model against.

None is published: the paper's figures were not available. They were computed from the model's
specification by a separate implementation, at the default parameters.
"""

#: By visits a day: each outcome's mean and Monte Carlo error over 10,000 replicates.
REFERENCE: dict[float, dict[str, tuple[float, float]]] = {
    0: {
        "contained": (0.419, 0.005),
        "eliminated": (0.157, 0.004),
        "cases": (671.6, 4.8),
        "deaths": (161.5, 1.1),
        "doses": (0, 0),
        "visits": (0, 0),
        "duration_days": (231.9, 0.5),
    },
    **{
        visits: {
            # No failure in 10,000 runs: a 95% lower bound of 0.9997, taken as three errors.
            "contained": (1, 0.0001),
            "eliminated": (1, 0.0001),
            **dict(zip(("cases", "deaths", "doses", "visits", "duration_days"), row, strict=True)),
        }
        for visits, row in {
            20: ((29.13, 0.12), (7.61, 0.04), (739.7, 2.0), (822.6, 2.2), (65.79, 0.12)),
            50: ((22.82, 0.08), (5.89, 0.03), (637.0, 1.4), (716.7, 1.6), (57.43, 0.09)),
            float("inf"): ((22.16, 0.08), (5.73, 0.03), (625.4, 1.4), (703.3, 1.6), (56.79, 0.09)),
        }.items()
    },
}

#: By basis (see `original.r_parts`): R's three parts, R, and the factor that makes R = 3.
R_TABLE = {
    "unaware": {"household": 1.160, "workplace": 1.645, "casual": 0.051, "r": 2.856, "c": 1.110},
    "none": {"household": 2.983, "workplace": 6.941, "casual": 1.776, "r": 11.699, "c": 0.01204},
}
