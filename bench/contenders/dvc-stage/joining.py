import pandas as pd


def join_products(sales, products):
    if sales is None:
        return None
    products = pd.read_parquet(products, dtype_backend="pyarrow")
    assert sales.product_id.isin(products.product_id).all()
    return sales.merge(products, on="product_id", how="left")
