"""The search for the nearest neighbours of sparse and dense vectors. `search.py` is the way in."""
