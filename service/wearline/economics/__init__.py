"""Forecasts and prices in, a decision per asset out. Nothing here knows which kind of model made a forecast.

`prices` turns a model's streams into money, as a `holding`. `appraisal` has the one rule that sets an asset
against its `successor`, and `policy` applies the same to a typical new unit. `decisions` does so for a fleet.
"""
