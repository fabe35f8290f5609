"""The HTTP layer: thin routes over `wearline.operations`."""
