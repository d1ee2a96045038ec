"""Writes the samples beside it, with pyarrow, pandas and openpyxl. All rows are made up here."""
import datetime as dt
import os
import re
import zipfile
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

os.chdir(os.path.dirname(os.path.abspath(__file__)))
random, N = np.random.default_rng(1), 150
X, Y = [1, 2, 3, 4, 5, 6], [2, 3, 7, 8, 9, 14]


def holes(values):
    return [None if random.random() < 0.15 else value for value in values]


kinds = pa.table({
    "wide": holes(random.normal(size=N).round(3).tolist()),
    "single": pa.array(random.integers(-99, 99, N) / 8, pa.float32()),
    "half": pa.array((random.integers(-99, 99, N) / 4).astype(np.float16)),
    "small": pa.array(holes(random.integers(-9, 9, N).tolist()), pa.int8()),
    "unsigned": pa.array(random.integers(2**31, 2**32, N), pa.uint32()),
    "huge": pa.array(random.integers(2**63, 2**64, N, np.uint64)),
    "flag": holes((random.random(N) < 0.5).tolist()),
    "city": holes(random.choice(["Bern", "Zürich", " Chur ", "NA"], N).tolist()),
    "spelt": random.choice(["1,234.5", "12%", "007", "-200"], N).tolist(),
    "y": random.integers(-10**12, 10**12, N),
})
with open("kinds.csv", "w") as out:
    for row in [kinds.column_names] + [row.values() for row in kinds.to_pylist()]:
        print(",".join("" if cell is None else f'"{cell}"' if isinstance(cell, str) else str(cell).lower() for cell in row), file=out)
small = dict(store_schema=False, write_statistics=False, row_group_size=80, data_page_size=200, write_batch_size=16)
pq.write_table(kinds, "kinds-snappy.parquet", write_page_checksum=True, **small)
pq.write_table(kinds, "kinds-none.parquet", compression="none", use_dictionary=False, **small)
pq.write_table(kinds, "kinds-gzip.parquet", compression="gzip", dictionary_pagesize_limit=64, **small)
pq.write_table(kinds, "kinds-brotli.parquet", compression="brotli", version="2.4", store_schema=False)
pq.write_table(kinds, "kinds-lz4.parquet", compression="lz4", data_page_version="2.0", **small)
split, delta = "BYTE_STREAM_SPLIT", "DELTA_BINARY_PACKED"
pq.write_table(kinds, "kinds-zstd.parquet", compression="zstd", data_page_version="2.0", use_dictionary=False, **small, column_encoding=dict(
    wide=split, single=split, half=split, huge=split, small=delta, y=delta, city="DELTA_BYTE_ARRAY", spelt="DELTA_LENGTH_BYTE_ARRAY"))

amounts = [Decimal(text) for text in ("12.34", "-0.05", "7.50", "100.00")]
decimals = {f"x{digits}": pa.array(amounts, pa.decimal128(digits, 2)) for digits in (5, 15, 30)}
pq.write_table(pa.table(decimals | {"y": [25, 1, 17, 199]}), "decimals.parquet", store_decimal_as_integer=True, store_schema=False)
days = [dt.datetime(2024, 1, day, 6) for day in X]
pq.write_table(pa.table({
    "id": [2**60 + x for x in X], "list": [[x, x] for x in X], "record": [{"a": x, "b": "c"} for x in X], "x": X,
    "map": pa.array([[("k", x)] for x in X], pa.map_(pa.string(), pa.int8())), "y": Y, "day": [day.date() for day in days], "at": days,
}), "nested.parquet", use_deprecated_int96_timestamps=True, store_schema=False)
spans = {"wait": pd.to_timedelta(X, "s"), "month": pd.period_range("2024-01", periods=6, freq="M")}
pd.DataFrame({"x": X, "y": Y} | spans, index=[9, 2, 7, 4, 1, 3]).to_parquet("index.parquet")
pq.write_table(pa.table({"x": np.zeros(3 * 10**8, np.int8)}), "endless.parquet", row_group_size=3 * 10**8, compression="zstd",
               max_rows_per_page=3 * 10**8, store_schema=False)

for epoch in (1900, 1904):
    book = openpyxl.Workbook()
    book.epoch = dt.datetime(1904, 1, 1) if epoch == 1904 else book.epoch
    book.active.title, book.active.sheet_state = "old", "hidden"
    for row in [("a", "b"), (1, 5), (2, 7), (4, 6)]:
        book.active.append(row)
    sheet = book.create_sheet("Sales")
    for row in [("Sales, by day",), (), ("x", "y", "day"), *zip(X, Y, days), ("Total", sum(Y)), (), ("Source: made up",)]:
        sheet.append(row)
    sheet.merge_cells("A1:C1")
    for cell in sheet["B"][3:]:
        cell.number_format = '[Red]0.0 "days"'
    book.active = 1
    book.save(f"dates-{epoch}.xlsx")

with pd.ExcelWriter("merged.xlsx") as writer:
    pd.DataFrame({"About": ["These rows are made up."]}).to_excel(writer, sheet_name="Cover", index=False)
    pd.DataFrame({"g": list("aaabbb"), "x": X, "y": Y}).set_index(["g", "x"]).to_excel(writer, sheet_name="Rows", startrow=1, startcol=2)
    writer.sheets["Rows"]["G4"], writer.sheets["Rows"]["H4"], writer.sheets["Rows"]["C9"] = "mean", 7.2, "b"

book = openpyxl.Workbook()
for row in [("x", "y")] + [(x, f"={y}+0") for x, y in zip(X, Y)]:
    book.active.append(row)
book.save("formulas-bare.xlsx")
with zipfile.ZipFile("formulas-bare.xlsx") as bare, zipfile.ZipFile("formulas.xlsx", "w", zipfile.ZIP_DEFLATED) as stored:
    for name in bare.namelist():
        stored.writestr(name, re.sub(rb"<f>(\d+)\+0</f>(<v ?/>|<v></v>)", rb"<f>\1+0</f><v>\1</v>", bare.read(name)))

i = np.arange(24)
stores = pd.DataFrame({"x": 7 * i % 11 + 0.5, "store": pd.Categorical(np.array([101, 205, 309])[i % 3])})
stores.assign(y=2 * stores.x + np.array([0, 30, 5])[i % 3] + i * i % 5 / 10).to_parquet("categories.parquet")
for file, index in {"named": "Höhe [m]", "dask": "__null_dask_index__"}.items():
    pd.DataFrame({"x": X, "y": Y}, index=pd.Index([9, 2, 7, 4, 1, 3], name=index)).to_parquet(f"index-{file}.parquet")
shops = np.repeat([1234567890123456701, 1234567890123456702, 1234567890123459999], 2)
pq.write_table(pa.table({"shop": shops, "y": [10, 12, 30, 32, 50, 52]}), "keys.parquet")
