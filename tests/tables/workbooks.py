"""Workbooks for tests, written by openpyxl and so independent of the reader."""

import io
import zipfile

import openpyxl


def workbook(hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def with_parts(content, edit):
    """The workbook after `edit` has changed its dictionary of parts."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    edit(parts)
    edited = io.BytesIO()
    with zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return edited.getvalue()


def with_cells(rows_xml, strings_xml=None):
    """A workbook whose only sheet holds exactly this XML."""

    def edit(parts):
        parts["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData>{rows_xml}</sheetData></worksheet>"
        if strings_xml:
            parts["xl/sharedStrings.xml"] = strings_xml

    return with_parts(workbook(Log=[["id"]]), edit)
