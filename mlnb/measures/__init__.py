"""What can be said about given communities: modularity, agreement, structure and prominent members."""
