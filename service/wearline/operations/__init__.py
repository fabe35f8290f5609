"""What the service can do, declared once. Routes, batches, charts and the command line derive from it."""
