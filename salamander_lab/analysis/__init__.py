"""Numbers only: nothing here draws, and nothing here knows a paper."""
