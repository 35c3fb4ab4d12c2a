"""Runs the models to answer planning questions. Returns plain data."""
