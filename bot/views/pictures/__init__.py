"""Charts and grids as PNG, and the fonts that all drawing uses."""
