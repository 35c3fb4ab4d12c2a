"""Fitting the network model to the cases so far, by approximate Bayesian computation."""
