"""The search for a proof. None of it is trusted: the kernel checks what it finds."""
