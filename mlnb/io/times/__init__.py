"""Reading times, and cutting timed rows into one layer for each period."""
