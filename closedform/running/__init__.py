"""Plans cases and runs them in worker processes, here or on a cluster."""
