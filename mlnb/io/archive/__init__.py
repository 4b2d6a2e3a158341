"""mlnb's own .mlnb file."""
