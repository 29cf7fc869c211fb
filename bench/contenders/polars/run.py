"""run.py WORKLOAD: the workload in polars, checked by pandera."""
import sys
from datetime import date

import numpy as np
import polars as pl
from polars import col

workload = sys.argv[1]


def is_nhs_number(data):
    number = col(data.key)
    weighted = sum(number // 10 ** (9 - k) % 10 * (10 - k) for k in range(9))
    return data.lazyframe.select(number.is_between(10**9, 10**10 - 1) & ((11 - weighted % 11) % 11 == number % 10))


def priority(visit):
    if visit["age"] >= 80 or (visit["ward"] == "A" and visit["cost"] > 4000):
        return "high"
    return "medium" if visit["note"].startswith("follow up") else "low"


def clean():
    from pandera.polars import Check, Column, DataFrameSchema

    schema = DataFrameSchema({
        "id": Column(int, Check.gt(0)),
        "nhs_number": Column(int, Check(is_nhs_number)),
        "postcode": Column(str, Check.str_matches(r"^[A-Z]{1,2}[0-9]{1,2} [0-9][A-Z]{2}$")),
        "date": Column(pl.Date, Check.ge(date(2020, 1, 1))),
        "ward": Column(str, Check.isin(list("ABCDEF"))),
        "age": Column(int, Check.in_range(0, 120)),
        "cost": Column(float, [Check.gt(0), Check.lt(10000)]),
        "cost_with_vat": Column(float, Check.gt(0)),
        "note": Column(str, Check.str_length(1, 200)),
    })
    visits = (
        pl.scan_csv("../data/visits.csv", schema_overrides={"date": pl.Date})
        .filter(col("cost") > 100)
        .with_columns(col("age").fill_null(0), col("date").dt.offset_by("1mo"), cost_with_vat=col("cost") * 1.2)
        .collect()
    )
    if workload == "custom":
        visits = visits.with_columns(priority=pl.Series([priority(row) for row in visits.iter_rows(named=True)]))
    ids = visits["id"].unique().sort().to_numpy(writable=True)
    np.random.RandomState(42).shuffle(ids)
    in_train = visits["id"].is_in(pl.Series(ids[: int(0.8 * len(ids))]).implode())
    for key, rows in (("train", in_train), ("test", ~in_train)):
        schema.validate(visits.filter(rows)).write_csv(f"out/{workload}/{key}.csv")


def aggregate():
    from pandera.polars import Check, Column, DataFrameSchema

    schema = DataFrameSchema({
        "l_quantity": Column(int, Check.in_range(1, 50)),
        "l_extendedprice": Column(float, Check.gt(0)),
        "l_discount": Column(float, Check.in_range(0, 0.1)),
        "l_tax": Column(float, Check.in_range(0, 0.08)),
        "l_returnflag": Column(str, Check.isin(["A", "N", "R"])),
        "l_linestatus": Column(str, Check.isin(["F", "O"])),
        "l_shipdate": Column(pl.Date),
    })
    lines = pl.scan_csv("../data/lineitem.csv", schema_overrides={"l_shipdate": pl.Date}).select(list(schema.columns))
    discounted = col("l_extendedprice") * (1 - col("l_discount"))
    summary = (
        schema.validate(lines.collect())
        .lazy()
        .filter(col("l_shipdate") <= date(1998, 9, 2))
        .group_by("l_returnflag", "l_linestatus")
        .agg(
            sum_qty=col("l_quantity").sum(),
            sum_base_price=col("l_extendedprice").sum(),
            sum_disc_price=discounted.sum(),
            sum_charge=(discounted * (1 + col("l_tax"))).sum(),
            avg_qty=col("l_quantity").mean(),
            avg_price=col("l_extendedprice").mean(),
            avg_disc=col("l_discount").mean(),
            count_order=pl.len().cast(int),
        )
        .sort("l_returnflag", "l_linestatus")
        .collect()
    )
    counts = DataFrameSchema({"sum_qty": Column(int, Check.gt(0)), "count_order": Column(int, Check.gt(0))})
    counts.validate(summary).write_csv("out/aggregate/q1.csv")


def join():
    sales, products = pl.read_parquet("../data/sales.parquet"), pl.read_parquet("../data/products.parquet")
    assert sales["product_id"].is_in(products["product_id"].implode()).all()
    joined = sales.join(products, on="product_id", how="left", maintain_order="left")
    joined.write_parquet("out/join/sales.parquet", compression="snappy")


{"clean": clean, "custom": clean, "aggregate": aggregate, "join": join}[workload]()
