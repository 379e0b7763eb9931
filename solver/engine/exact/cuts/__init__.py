"""The families of cuts, one per file. Each has a function that takes a Point and yields the rows that it violates."""
