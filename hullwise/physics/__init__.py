"""Published resistance and propulsion formulas, as functions on arrays."""
