"""One module a family: what its objects are, and how to find the shortest."""
