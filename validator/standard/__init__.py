"""The records of the standard set, and how its instances are recognised."""
