"""Claims, the evidence gathered about them, and the verdicts that follow from it."""
