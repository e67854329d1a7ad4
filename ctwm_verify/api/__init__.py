"""The audit as Python calls it: each function runs the checks and renders what they found."""
