"""Who judges: one module per source of truth, found by discovery."""
