"""Raw tables as people have them, a fixed split of each, and a judge of predictions that shares no code with Pawl."""
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from common import data
from scipy.special import xlogy


class Table(NamedTuple):
    file: str
    target: str
    loss: str
    ignore: str = ""  # identifiers, and columns that give the target away
    text: str = ""  # categories that are written as numbers; every contestant is told
    once: str = ""  # the columns that tell rows apart; by default all but the target
    separator: str = ","


TABLES = {
    "california": Table("california-housing", "median_house_value", "squared"),
    "kc-houses": Table("tables/kc-houses", "price", "squared", "id"),
    "adult": Table("tables/adult", "class", "logistic"),
    "bank": Table("tables/bank-marketing", "y", "logistic", "duration", separator=";"),
    "claims": Table("claims", "nclaims", "poisson", "id,claim,amount,average", "postcode"),
    "hotels": Table("tables/hotel-bookings", "is_canceled", "logistic", "reservation_status,reservation_status_date,assigned_room_type"),
    "bike-hour": Table("bike-hour", "cnt", "poisson", "instant,casual,registered"),
    "seoul-bikes": Table("tables/seoul-bikes", "Rented Bike Count", "poisson"),
    "traffic": Table("tables/metro-traffic", "traffic_volume", "squared", once="date_time"),
    "salaries": Table("tables/employee-salaries", "current_annual_salary", "squared"),
    "reviews": Table("tables/clothing-reviews", "Rating", "squared", "Unnamed: 0,Recommended IND,Positive Feedback Count"),
    "intents": Table("tables/banking77", "category", "multinomial"),
    "access": Table("tables/amazon-access", "ACTION", "logistic", text="*"),
    "movielens": Table("tables/movielens", "rating", "squared", text="userId,movieId"),
    "avazu": Table("tables/avazu-20k", "click", "logistic", "id", "*"),
}


def split(table: Table, folder: Path):
    """Writes train.csv and test.csv, with cells as they were. Gives the held-out targets and the columns of text.

    Repeated rows are dropped, since a twin on the other side flatters a model that learns rows by heart.
    """
    rows = pd.read_csv(data(f"{table.file}.csv.gz"), sep=table.separator, dtype=str, keep_default_na=False)
    rows = rows.drop(columns=[name for name in table.ignore.split(",") if name])
    features = [name for name in rows if name != table.target]
    rows = rows.drop_duplicates(table.once.split(",") if table.once else features)
    held = np.random.default_rng(0).random(len(rows)) < 0.25
    rows[~held][[*features, table.target]].to_csv(folder / "train.csv", index=False)
    rows[held][features].to_csv(folder / "test.csv", index=False)
    return rows[held][table.target].values.astype(str), ",".join(features) if table.text == "*" else table.text


def error(loss: str, predictions: pd.DataFrame, targets: np.ndarray) -> float:
    """RMSE, mean Poisson deviance or log loss, of predictions in the columns that `pawl predict` writes."""
    if loss in ("squared", "poisson"):
        b, mean = targets.astype(float), predictions["prediction"].values
        return float(np.sqrt(((mean - b) ** 2).mean()) if loss == "squared" else 2 * (xlogy(b, b / mean) - b + mean).mean())
    if loss == "logistic":
        right = np.where(targets == max(targets), predictions["probability"], 1 - predictions["probability"])
    else:
        right = predictions.values[np.arange(len(targets)), predictions.columns.get_indexer([f"probability_{t}" for t in targets])]
    return float(-np.log(np.maximum(right.astype(float), 1e-15)).mean())
