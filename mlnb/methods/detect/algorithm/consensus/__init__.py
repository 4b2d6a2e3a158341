"""`detect(method="consensus")`: many runs of Leiden, and Infomap on their agreement."""
