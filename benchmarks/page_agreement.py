"""Holds a page's sentences, tiles and downloads against the tables. The benchmarks and the tests both use it."""

import base64
import html
import io
import re

import pandas as pd

import hullwise
from hullwise import words

_OPENINGS = {"clean": "Clean ", "polish": "Polish ", "inspect": "Have ", "dock": "Do not clean "}


def disagreements(result: hullwise.Assessment) -> list[str]:
    return disagreements_of(result.to_html(), result.sentences, result.condition, vars(result.advice))


def disagreements_of(page: str, sentences: tuple[str, ...], condition: pd.DataFrame, advice: dict) -> list[str]:
    """What is wrong with one ship's page, given her rows of `hull_condition` and `cleaning_advice`."""
    body = html.unescape(re.sub(r"<(script|style)\b.*?</\1>|</?span[^>]*>", "", page, flags=re.S))
    tiles = dict(re.findall(r"<dt>([^<]*)</dt><dd><b>([^<]*)</b>", body))
    download = re.search(r'-condition\.csv"[^>]*base64,([^"]*)"', body)
    now = condition[~condition["is_forecast"]].sort_values("month").iloc[-1]
    listed = pd.read_csv(io.BytesIO(base64.b64decode(download[1]))).query("~is_forecast").iloc[-1] if download else {}
    state, _, action = sentences
    loss, step = words.percent(now["speed_loss_pct"]), advice["next_step"]
    checks = {
        "a sentence is not on the page": all(sentence in body for sentence in sentences),
        "a sentence has 30 words or more": all(len(sentence.split()) < 30 for sentence in sentences),
        "the first sentence has another loss": loss in state,
        "the tile has another loss": tiles["Speed loss"].endswith(loss),
        "the tile has another power": tiles["Extra power needed"].endswith(words.percent(now["power_increase_pct"], 0)),
        "the download has another loss": abs(listed["speed_loss_pct"] - now["speed_loss_pct"]) < 1e-4,
        "the advice has another loss": abs(advice["speed_loss_pct"] - now["speed_loss_pct"]) < 1e-6,
        "the advice gives another reason": advice["reason"].startswith(action),
        "the last sentence is not the next step": action.startswith(_OPENINGS.get(step, "")),
        "a guess is not marked": (now["basis"] == "measured") != tiles["Speed loss"].startswith("perhaps"),
        "it says to clean a hull with no clear loss": not ("no clear" in state and advice["verdict"] == "clean now"),
    }
    if step == "clean":
        saving = words.money(advice["next_saving"], advice["currency"], 2)
        checks["the saving differs"] = saving in action and tiles["The next cleaning saves"] == saving
        checks["it advises a cleaning that does not pay"] = advice["break_even_cost"] >= advice["cleaning_cost"]
    return [f"{fault}: {' '.join(sentences)}" for fault, holds in checks.items() if not holds]
