"""Simulated ships, weather and logs with a known answer."""
