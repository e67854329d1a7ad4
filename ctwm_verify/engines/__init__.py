"""The ways to attack one statement: a proof for every n, bounded search, sampling, symbols."""
