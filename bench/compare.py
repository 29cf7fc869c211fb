"""Fails unless all the folders hold the same tables, with the same rows in the same order, floats to 1e-9."""
import argparse
import sys
from pathlib import Path

import polars as pl
from polars.testing import assert_frame_equal


def read(path):
    if path.is_dir():
        table = pl.read_parquet(sorted(path.glob("*.parquet")))
    else:
        table = pl.read_parquet(path) if path.suffix == ".parquet" else pl.read_csv(path, infer_schema_length=10_000)
    assert table.height > 0, f"{path} has no rows"
    return table


def names_in(folder):
    return sorted(file.name for file in folder.iterdir())


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--any-types", action="store_true")
parser.add_argument("--any-order", type=Path, action="append", default=[], help="a folder whose rows have no order")
parser.add_argument("folders", type=Path, nargs="+")
options = parser.parse_args()
first, *others = options.folders
for folder in others:
    assert names_in(folder) == names_in(first) != [], f"{folder} and {first} hold different files"
for name in names_in(first):
    expected = read(first / name)
    for folder in others:
        table = read(folder / name)
        try:
            assert_frame_equal(
                table,
                expected.cast(table.schema) if options.any_types else expected,
                check_row_order=folder not in options.any_order,
                rel_tol=1e-9,
                abs_tol=0,
            )
        except AssertionError as error:
            sys.exit(f"{folder / name} differs from {first / name}: {error}")
