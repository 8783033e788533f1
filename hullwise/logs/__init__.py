"""On-board logs, noon reports and speed-power curves."""
