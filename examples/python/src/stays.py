import pandas as pd
import pandera.pandas as pa


def add_nights(stays: pd.DataFrame, long_from: int) -> pd.DataFrame:
    nights = (stays["discharged"] - stays["admitted"]).dt.days
    return stays.assign(nights=nights, is_long=nights >= long_from)


class Stays(pa.DataFrameModel):
    stay: str = pa.Field(unique=True)
    ward: str = pa.Field(isin=["Alder", "Birch", "Cedar"])
    nights: int = pa.Field(ge=0)
