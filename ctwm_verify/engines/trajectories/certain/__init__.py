"""What is certain about trajectories and orbits. Part of the trusted core.

These modules need only the standard library, and a witness's script carries their source.
"""
