"""Models of speed over ground."""
