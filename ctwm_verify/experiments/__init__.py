"""The paper's two studies: inertia in people's estimates (Figure 1) and pinning (Figure 2)."""
