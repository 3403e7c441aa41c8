"""Distances to defectivity: Algorithm 1, the exact coalescence, and the lower bound."""
