"""Communities that change from layer to layer: the multislice modularity of Mucha and others."""
