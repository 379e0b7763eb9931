"""`--assign fit`: layers chosen together with a design. Only `choice` is for use from outside, and it loads Numba."""
