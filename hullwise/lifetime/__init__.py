"""Fouling growth, antifouling strategies and the cleaning decision."""
