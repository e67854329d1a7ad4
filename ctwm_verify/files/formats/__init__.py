"""Formats that say what they hold. Each reader gives `Edges`."""
