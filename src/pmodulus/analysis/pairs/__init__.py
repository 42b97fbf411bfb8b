"""The modulus of the paths between every two of many places."""

from .pairwise import pairwise_modulus
from .study import PairwiseModulus, details_of

__all__ = ["PairwiseModulus", "details_of", "pairwise_modulus"]
