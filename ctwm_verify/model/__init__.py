"""The exact model. Rational arithmetic decides every comparison with one half."""
