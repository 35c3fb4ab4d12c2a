"""The results of `need` and `switch`."""
