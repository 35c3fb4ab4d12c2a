"""The result of `reproduce`."""
