"""How the hot loops are compiled."""
