"""What the paper's theorems say about one network, with a certificate for each answer."""

from ctwm_verify.analysis.results import Analysis
from ctwm_verify.analysis.run import analyze

__all__ = ["Analysis", "analyze"]
