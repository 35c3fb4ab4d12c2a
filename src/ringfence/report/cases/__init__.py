"""What a case file shows: how it was read, the estimate and the fit."""
