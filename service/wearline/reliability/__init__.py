"""MTBF, MTTR and availability as a log shows them, with no model of wear and no price.

`period` cuts the histories to the time reported on, `scatter` measures how failures bunch and drift,
`bounds` has the 90% bounds, and `figures` adds them up for the fleet, its groups, its assets and its months.
"""
