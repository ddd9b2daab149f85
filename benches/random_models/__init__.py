"""Generates small models, judges our answers against the peers, and shrinks failures."""
