"""run.py WORKLOAD: the workload in PySpark by hand, on the server that SPARK_REMOTE names. Rows are in any order."""
import operator
import sys
from functools import reduce
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

spark = SparkSession.builder.getOrCreate()


def read(path):
    return spark.read.parquet(str(Path(path).resolve()))


def write(table, name):
    table.write.parquet(str(Path("out", sys.argv[1], name).resolve()))


def check(table, *conditions):
    assert table.where(~F.coalesce(reduce(operator.and_, conditions), F.lit(False))).count() == 0


def clean():
    visits = (
        read("../visits.parquet")
        .fillna({"age": 0})
        .where(F.col("cost") > 100)
        .withColumns({"cost_with_vat": F.col("cost") * 1.2, "date": F.add_months("date", 1)})
    )
    weighted = " + ".join(f"nhs_number div {10 ** (9 - k)} % 10 * {10 - k}" for k in range(9))
    check(
        visits,
        visits.id > 0,
        visits.nhs_number.between(10**9, 10**10 - 1),
        F.expr(f"(11 - ({weighted}) % 11) % 11 = nhs_number % 10"),
        visits.postcode.rlike("^[A-Z]{1,2}[0-9]{1,2} [0-9][A-Z]{2}$"),
        visits.date >= "2020-01-01",
        visits.ward.isin(*"ABCDEF"),
        visits.age.between(0, 120),
        (visits.cost > 0) & (visits.cost < 10000),
        visits.cost_with_vat > 0,
        F.length("note").between(1, 200),
    )
    ids = np.sort(visits.select("id").distinct().toArrow()["id"].to_numpy())
    np.random.RandomState(42).shuffle(ids)
    test_ids = F.broadcast(spark.createDataFrame(pa.table({"id": ids[int(0.8 * len(ids)) :]})))
    write(visits.join(test_ids, "id", "anti"), "train")
    write(visits.join(test_ids, "id", "semi"), "test")


def join():
    sales, products = read("../data/sales.parquet"), read("../data/products.parquet")
    assert sales.join(products, "product_id", "anti").count() == 0
    write(sales.join(products, "product_id", "left").select(*sales.columns, "name", "category", "price"), "sales")


{"clean-parquet": clean, "join-parquet": join}[sys.argv[1]]()
spark.stop()
