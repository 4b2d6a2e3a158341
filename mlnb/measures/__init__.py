"""What can be said about given communities. Results use these, so they sit below `mlnb.results`.

Communities arrive as `Members`: for each node type, a 0/1 matrix of communities by nodes.
"""
