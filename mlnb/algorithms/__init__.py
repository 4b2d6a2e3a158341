"""What several methods share: detectors, nearest neighbours and layout."""
