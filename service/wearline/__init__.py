"""Wearline: repair this machine again, or replace it, and when?

The public Python interface is `wearline.solver`. Every other module is internal.
"""

__version__ = "0.1.0"
