"""Search over all real weights at one size n, with Z3."""
