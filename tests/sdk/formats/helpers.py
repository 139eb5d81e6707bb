import io
import zipfile

import openpyxl


def ends(problem):
    return [problem.edge_name(edge) for edge in range(problem.edge_count)]


def values(columns):
    return {name: column.to_list() for name, column in columns.items()}


def notices(problem):
    return " ".join(problem.notices)


def workbook(change=None, **sheets):
    """An xlsx file as openpyxl saves it. `change` may alter the workbook first."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return content.getvalue()
