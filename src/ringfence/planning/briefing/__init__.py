"""What a brief rests on, and what has changed since the last."""
