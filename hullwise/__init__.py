"""Hull fouling from public data and ship logs: readers, physics, models and reports, on arrays and frames."""
