"""Case files, and what can be estimated from them without a transmission model."""
