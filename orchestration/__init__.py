"""Dagster definitions, jobs, sensors and schedules, and the command line."""
