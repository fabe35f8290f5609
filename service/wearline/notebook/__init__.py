"""The service's answers as Python calls, with no server. `wearline` itself exports the four functions."""
