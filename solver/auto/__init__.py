"""The `auto` solver: `exact` where it has a chance, else `search`."""
