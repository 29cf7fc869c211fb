import pandas as pd
import pandera.pandas as pa


def add_total_row(beds, label):
    if beds is None:
        return None
    totals = {"ward": label, **beds.drop(columns="ward").sum()}
    return pd.concat([beds, pd.DataFrame([totals])], ignore_index=True)


def occupancy_schema():
    counts = {name: pa.Column(int) for name in ("alder", "birch", "cedar", "total")}
    return pa.DataFrameSchema(counts, index=pa.Index(str, name="day"), strict=True)
