"""The Lagrangian bound on the paths: column generation over a first-order LP method, in linear memory."""
