"""Models against measurements: scoring, fitting and data reduction."""
