"""Running work: in other processes, within a time limit, and without losing files."""
