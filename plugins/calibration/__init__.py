"""Scripts that regenerate the fitted constants, the error tables and the generated pages. Not in the wheel."""
