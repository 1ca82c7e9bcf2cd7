"""Writes the binary samples in this folder. Needs openpyxl, xlwt, odfpy and pyarrow."""

from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow

HERE = Path(__file__).parent
PAYMENTS = [
    ("motor", date(2021, 3, 15), date(2021, 6, 20), 60.25),
    ("motor", date(2021, 3, 15), date(2022, 2, 1), 50),
    ("home", date(2021, 11, 2), date(2021, 12, 31), 39.75),
    ("home", date(2022, 1, 1), date(2022, 12, 14), 200),
]
HEADINGS = ("Line", "Accident", "Date", "Paid")
SHEETS = {
    "Paid": [["Motor paid"], [], ["Year", 12, 24, 36], [2021, 100, 150, 160], [2022, 200, 290], [2023, 300]],
    "Payments": [HEADINGS, *PAYMENTS],
    "Both": [[], [None, "Year", 12, 24, None, "Year", 12, 24], [None, 2021, 1, 2, None, 2021, 5, 6], [None, 2022, 3, None, None, 2022, 7]],
    "Broken": [["Year", 12, 24], [2021, 100, "#REF!"], [2022, 200]],
}

xlsx, xls, ods = openpyxl.Workbook(), xlwt.Workbook(), OpenDocumentSpreadsheet()
xlsx.remove(xlsx.active)
for name, rows in SHEETS.items():
    new, old, table = xlsx.create_sheet(name), xls.add_sheet(name), Table(name=name)
    ods.spreadsheet.addElement(table)
    for number, row in enumerate(rows):
        new.append(row)
        table.addElement(line := TableRow())
        for column, cell in enumerate(row or [None]):
            if cell is None:
                line.addElement(TableCell())
            elif isinstance(cell, date):
                old.write(number, column, cell, xlwt.easyxf(num_format_str="DD/MM/YYYY"))
                line.addElement(TableCell(valuetype="date", datevalue=cell.isoformat()))
            elif isinstance(cell, str):
                old.write(number, column, cell)
                line.addElement(TableCell(valuetype="string", stringvalue=cell))
            else:
                old.write(number, column, cell)
                line.addElement(TableCell(valuetype="float", value=cell))
xlsx.save(HERE / "book.xlsx")
xls.save(str(HERE / "book.xls"))
ods.save(str(HERE / "book.ods"))

lines, accidents, dates, amounts = zip(*PAYMENTS)
stamps = [datetime(day.year, day.month, day.day, 23, 59) for day in dates]
exact = pa.array([Decimal(str(amount)) for amount in amounts], pa.decimal128(12, 2))
pq.write_table(pa.table([lines, accidents, stamps, exact], HEADINGS), HERE / "payments.parquet", row_group_size=3)
pq.write_table(pa.table([accidents, dates, amounts], HEADINGS[1:]), HERE / "part.parquet", compression="zstd")

berlin = ZoneInfo("Europe/Berlin")
moments = {"NewYear": [datetime(2023, 1, 1, tzinfo=berlin)], "MidMonth": [datetime(2023, 1, 15, tzinfo=berlin)]}
pq.write_table(pa.table({**moments, "Paid": [1.0]}), HERE / "zoned.parquet")

# Two claim numbers that one float would hold, and amounts too wide for 128 bits.
numbers = [Decimal(20230000000000001), Decimal(20230000000000002)]
wide = {
    "Whole": pa.array(numbers, pa.decimal128(18, 0)),
    "Padded": pa.array(numbers, pa.decimal128(38, 10)),
    "Accident": accidents[:2],
    "Date": [datetime(2021, 12, 31, 23), datetime(2021, 12, 31, 9)],
    "Paid": pa.array([Decimal("150.5"), Decimal("-0.25")], pa.decimal256(76, 38)),
}
pq.write_table(pa.table(wide), HERE / "wide.parquet", use_deprecated_int96_timestamps=True)
pq.write_table(pa.table({"Paid": [1.0]}), HERE / "brotli.parquet", compression="brotli")

odd = openpyxl.Workbook()
odd.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
odd.active.title = "Bare"
for name, rows in {
    "Bare": [HEADINGS[1:], (43500, 43829, 5)],
    "Timed": [
        ("Claim", *HEADINGS[1:]),
        ("A", date(2021, 3, 15), datetime(2021, 12, 14, 15), 3),
        ("A", date(2021, 3, 15), datetime(2021, 12, 14, 9), 50),
    ],
    "Formulas": [("Year", "Premium"), (2021, 100), (2022, "=B2*1.1")],
}.items():
    for row in rows:
        (odd[name] if name in odd else odd.create_sheet(name)).append(row)
odd.save(HERE / "1904.xlsx")
