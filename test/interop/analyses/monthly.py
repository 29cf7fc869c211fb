"""Monthly A&E extracts, cleaned, joined to a lookup and published."""
from pathlib import Path
import pandas as pd

files = sorted(Path("raw").glob("ae_*.csv"))
ae = pd.concat([pd.read_csv(f).assign(source=f.name) for f in files], ignore_index=True)
ae.columns = ae.columns.str.lower().str.replace(" ", "_")
ae["provider_code"] = ae["provider_code"].str.strip().str.upper()
ae["arrival_date"] = pd.to_datetime(ae["arrival_date"], dayfirst=True)
ae = ae.dropna(subset=["provider_code"])
ae = ae[ae["minutes"].between(0, 1440)]
# A later submission replaces an earlier one.
ae = ae.drop_duplicates("attendance_id", keep="last")

providers = pd.read_csv("raw/providers.csv").rename(columns={"code": "provider_code"})
ae = ae.merge(providers, on="provider_code", how="left", validate="m:1")
ae[["provider", "region"]] = ae[["provider", "region"]].fillna("Unknown")
ae["month"] = ae["arrival_date"].dt.strftime("%Y-%m")
ae["breach"] = ae["minutes"] > 240

summary = ae.groupby(["month", "provider"], as_index=False).agg(
    attendances=("attendance_id", "count"),
    breaches=("breach", "sum"),
    median_minutes=("minutes", "median"),
    p95_minutes=("minutes", lambda m: m.quantile(0.95)),
)
summary["within_4h"] = (100 * (1 - summary["breaches"] / summary["attendances"])).round(1)
summary["share"] = summary["attendances"] / summary.groupby("month")["attendances"].transform("sum")
summary["change"] = summary.groupby("provider")["attendances"].diff()
for column in ["attendances", "breaches"]:
    summary[column] = ((summary[column] / 5).round() * 5).mask(summary[column].between(1, 7))

by_region = pd.crosstab(ae["region"], ae["month"], margins=True, margins_name="Total").reset_index()
Path("out").mkdir(exist_ok=True)
summary.to_csv("out/summary.csv", index=False)
by_region.to_csv("out/by_region.csv", index=False)
