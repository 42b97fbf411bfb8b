"""Solvers. Each offers admissible densities and pmfs to a `Bracket` until it closes."""
