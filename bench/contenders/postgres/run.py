"""The same query through pandas, as `dvc import-db` runs it."""
import os

import pandas as pd
from sqlalchemy import create_engine

engine = create_engine(os.environ["BENCH_DATABASE_URL"])
pd.read_sql("SELECT * FROM visits ORDER BY visit", engine).to_parquet("out/postgres/visits.parquet")
