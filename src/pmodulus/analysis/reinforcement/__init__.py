"""Where a budget raises a modulus most, with a proof that no other plan does better."""

from .api import reinforce
from .study import Reinforcement

__all__ = ["Reinforcement", "reinforce"]
