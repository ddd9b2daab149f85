"""Runs solvers side by side on models with known answers."""
