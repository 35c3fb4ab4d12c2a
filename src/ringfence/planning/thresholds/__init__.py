"""`need` and `switch`: the least effort that meets a target."""
