"""Records in, forecasts out. Nothing here knows a price or makes a decision.

`watch` says which units were watched when, and `cells` counts their failures by period. `rolling` fits those
counts at several earlier dates and then today, from `presence`, `curves`, `levels` and `fleet_level`. That is
the model `by_age`. Where a group's times call for it, `by_count` or `by_lifetime` takes its place. All three
answer the `interface`, and `fitting` puts them together as a `fleet`.
"""
