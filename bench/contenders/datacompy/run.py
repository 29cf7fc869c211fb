"""run.py pandas|polars OLD NEW: prints datacompy's report on two CSV files of visits."""
import sys

import datacompy

library, *paths = sys.argv[1:]
if library == "pandas":
    import pandas as pd

    compared = datacompy.PandasCompare(*map(pd.read_csv, paths), join_columns="visit")
else:
    import polars as pl

    compared = datacompy.PolarsCompare(*map(pl.read_csv, paths), join_columns="visit")
print(compared.report())
