"""The result of `compare`, in one model or in all."""
