"""MetaFac: one non-negative factorisation of all layers and links."""
