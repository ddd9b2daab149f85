"""Tests of the benchmark tools. They need neither a solver nor a model file."""
