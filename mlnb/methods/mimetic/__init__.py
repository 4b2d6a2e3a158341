"""MIMETIC: communities as closed interval patterns over layers with texts."""
