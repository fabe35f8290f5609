"""The `wearline` command."""
