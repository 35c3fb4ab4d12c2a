"""Draws from `[uncertainty]`, and the analyses that rest on them."""
