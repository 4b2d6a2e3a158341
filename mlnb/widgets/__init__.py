"""What every panel is made of: the frame, its controls and its background worker."""
