"""Replacing a deteriorating system at a working age: `policies` is the way in.

`lattice` convolves the working times, `windows` turns that into costs with an error, `truncation` and
`convergence` say how far a series goes, and `search` and `bounds` make the optimum global.
"""
