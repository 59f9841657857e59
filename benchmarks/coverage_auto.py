"""How often splitting with nothing chosen is right, and whether its probabilities come true.

The real records are measured where ANISOTROPY_REFERENCE_DATA is set.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd

import anisotropy as an
import earthquakes

TRIALS = 4000


def _apart(first: pd.Series, second: pd.Series) -> pd.Series:
    return ((first - second + 90) % 180 - 90).abs()


def synthetic(site: earthquakes.Site, count: int, seed: int, told: bool = False) -> pd.DataFrame:
    """`told` gives the method the true polarisations."""
    motion, truth = earthquakes.records(np.random.default_rng(seed), count, site)
    polarization = truth["polarization"] if told else None
    table = an.splitting.measure_auto(
        *motion, earthquakes.RATE, pick=truth["pick"], polarization=polarization, workers=-1
    ).to_frame()
    turn = _apart(table["fast_deg"], truth["fast"])
    miss = (table["delay_s"] - truth["delay"]).abs()
    off_axis = 45 - (_apart(truth["polarization"], truth["fast"]) - 45).abs()
    return table.assign(
        right=(turn <= 15) & (miss <= truth["delay"] / 4),
        fast_held=turn <= 2 * table["fast_error_deg"],
        delay_held=miss <= 2 * table["delay_error_s"],
        true_null=(truth["delay"] == 0) | (off_axis <= 15),
    )


def icequakes(data: Path) -> pd.DataFrame:
    """Right is within 15 degrees and 6 ms of what the stack of the event's family shows."""
    folder = data / "icequakes"
    table = an.catalog.split(folder / "waveforms", folder / "picks.csv")
    table["family"] = table["event"].str[1].astype(int)
    known = pd.read_csv(folder / "reference.csv").rename(columns={"fast_deg": "known_deg"})
    table = table.merge(known, on=["family", "station"])
    within = (1e3 * table["delay_s"]).between(table["delay_low_ms"] - 6, table["delay_high_ms"] + 6)
    return table.assign(right=within & (_apart(table["fast_deg"], table["known_deg"]) <= 15))


def ridgecrest(data: Path) -> pd.DataFrame:
    """Right is within 20 degrees and 0.02 s of the published value, or two of its errors."""
    north, east = np.load(data / "ridgecrest/motions.npy").swapaxes(0, 1)
    known = pd.read_csv(data / "ridgecrest/published.csv")
    table = an.splitting.measure_auto(north, east, 100, pick=known["pick_s"]).to_frame()
    turn = _apart(table["fast_deg"], known["fast_deg"]) / (2 * known["fast_error_deg"]).clip(20)
    miss = (table["delay_s"] - known["delay_s"]).abs() / (2 * known["delay_error_s"]).clip(0.02)
    return table.assign(right=(turn <= 1) & (miss <= 1))


def good(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["grade"].isin(["A", "B"])]


def calibration(table: pd.DataFrame) -> pd.DataFrame:
    """The mean stated probability and the share that came true, in five bands."""
    bands = table.groupby(np.digitize(table["probability"], [0.2, 0.5, 0.8, 0.95]))
    return bands[["probability", "right"]].mean().assign(count=bands.size())


def _line(name: str, table: pd.DataFrame) -> str:
    best = good(table)
    shares = [table["right"].mean(), len(best) / len(table), 1 - best["right"].mean()]
    shares += [best[column].mean() for column in ("fast_held", "delay_held") if column in best]
    return " | ".join([f"| {name}", str(len(table)), *(f"{x:.1%}" for x in shares)]) + " |"


if __name__ == "__main__":
    print("| Records | Count | Right | A or B | Wrong among those | Fast held | Delay held |")
    print("|---|---|---|---|---|---|---|")
    if folder := os.environ.get("ANISOTROPY_REFERENCE_DATA"):
        print(_line("Icequakes", icequakes(Path(folder))))
        print(_line("Ridgecrest", ridgecrest(Path(folder))))
    sites = {"hard rock": earthquakes.HARD_ROCK, "a ringing site": earthquakes.RINGING}
    tables = {f"Synthetic, {name}": synthetic(site, TRIALS, 0) for name, site in sites.items()}
    for name, table in tables.items():
        print(_line(name, table))
    for name, table in tables.items():
        print(f"\n{name}\n{calibration(table).round(2).to_string(index=False)}")
