"""The compiled event simulation. `loop.advance` is the kernel; docs/models/network.md is the model.

Every step takes `run`, the one record (`layout.RUN`) that holds the tables and the state.
"""
