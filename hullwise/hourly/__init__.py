"""Hourly tables that are already joined with weather."""
