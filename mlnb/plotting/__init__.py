"""Figures, interactive views and HTML summaries. Text from the data is always shown as text."""
