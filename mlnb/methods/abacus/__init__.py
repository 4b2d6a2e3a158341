"""ABACUS: the groups that several layers put together, by frequent closed itemsets."""
