"""The reliability report: what a log shows, with no price and no model of wear."""
