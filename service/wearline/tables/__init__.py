"""One reader for every uploaded table: CSV, TSV or XLSX bytes in, a `Table` out.

Errors point at `/file`, or at the option that settles them: `/encoding`, `/sheet`, `/decimal_mark`.
"""

from wearline.tables.numbers import DecimalMark, read_numbers
from wearline.tables.reader import read_table
from wearline.tables.table import Cell, Table, cell_text

__all__ = ["Cell", "DecimalMark", "Table", "cell_text", "read_numbers", "read_table"]
