"""The claims of arXiv:2404.16318, one module per result."""
