"""compare.py [--any-types] FOLDER...: fails unless all hold the same files, with the same rows in the same order, floats to 1e-9."""
import sys
from pathlib import Path

import polars as pl
from polars.testing import assert_frame_equal


def read(file):
    table = pl.read_parquet(file) if file.suffix == ".parquet" else pl.read_csv(file, infer_schema_length=10_000)
    assert table.height > 0, f"{file} has no rows"
    return table


def names_in(folder):
    return sorted(file.name for file in folder.iterdir())


any_types = sys.argv[1] == "--any-types"
first, *others = map(Path, sys.argv[1 + any_types :])
for folder in others:
    assert names_in(folder) == names_in(first) != [], f"{folder} and {first} hold different files"
for name in names_in(first):
    expected = read(first / name)
    for folder in others:
        table = read(folder / name)
        try:
            assert_frame_equal(table, expected.cast(table.schema) if any_types else expected, rel_tol=1e-9, abs_tol=0)
        except AssertionError as error:
            sys.exit(f"{folder / name} differs from {first / name}: {error}")
