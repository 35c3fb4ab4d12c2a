"""The results of `sensitivity`, `sweep` and `compare --uncertain`."""
