"""The statement vocabulary: its syntax, its exact meaning, and how it is shown to a reader."""
