"""Work orders and an asset register in, a failure history per asset out.

`reader` runs the steps. `replies` and `sources` make one table of pages, files or sheets, and `layouts`
recognises its system. `columns` finds what each column holds, with `asset_column` and `costs`; `rows` reads
the cells, and `orders` decides what each row is. `unused`, `placeholders`, `downtime` and `window` check that
the log makes sense. `fleet` joins it to the `register`, and `cycles` and `meters` give the `arrays` that
advice works on.
"""

from wearline.records.arrays import Histories
from wearline.records.options import Column, ReadingOptions
from wearline.records.reader import histories_from_file, histories_from_rows
from wearline.records.report import ReadingReport
from wearline.tables import TimeUnit

__all__ = [
    "Column",
    "Histories",
    "ReadingOptions",
    "ReadingReport",
    "TimeUnit",
    "histories_from_file",
    "histories_from_rows",
]
