"""The map of a result, as a figure and as the data and page of the explorer."""
