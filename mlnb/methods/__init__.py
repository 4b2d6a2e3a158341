"""The methods. They know nothing of widgets, files or colours."""
