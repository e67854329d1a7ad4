"""Statements about trajectories: integrate, evaluate, and certify a failure."""
