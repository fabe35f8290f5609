"""Speed, memory and accuracy studies. `make bench` runs them all; docs/benchmarks.md has the results."""
