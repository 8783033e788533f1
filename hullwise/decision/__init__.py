"""The baseline, schedules, money and verdict, as numbers and reason codes."""
