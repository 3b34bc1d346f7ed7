"""The worked examples that other exchanges have published, played through `recinto simulate`."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from decimal import Decimal
from pathlib import Path
from typing import Any

import optiq

RECINTO = os.environ["RECINTO"]
EXAMPLES = Path(optiq.__file__).parent.parent / "rulebooks" / "examples.json"
SYMBOL = "ACME"
COLUMNS = [
    "time",
    "action",
    "access",
    "symbol",
    "id",
    "side",
    "type",
    "quantity",
    "price",
    "command",
]

Record = dict[str, Any]


def ctl(verb: str) -> Record:
    return {"action": "ctl", "command": f"{verb} {SYMBOL}"}


def script(example: Record) -> list[Record]:
    """The example's orders, and then a sweep whose cancellations show what was left."""
    rows = [
        {
            "action": "new",
            "access": 1 if order["side"] == "buy" else 2,
            "symbol": SYMBOL,
            "quantity": order["qty"],
            **{column: order[column] for column in ("id", "side", "type", "price")},
        }
        for order in example["orders"]
    ]
    if example["kind"] == "auction":
        rows = [ctl("call"), *rows, ctl("resume")]
    return [{"time": "2026-03-10 12:00:00", **row} for row in [*rows, ctl("cancel-all")]]


def simulate(example: Record) -> list[Record]:
    with tempfile.TemporaryDirectory() as folder:

        def recinto(*words: str) -> bytes:
            return subprocess.check_output([RECINTO, "--json", *words], cwd=folder)

        recinto("init", "venue", "--rulebook", "sandbox")
        Path(folder, "venue", "instruments.csv").write_text(
            "symbol,index,reference_price,tick\n"
            f"{SYMBOL},1,{example['reference_price']},{example['tick']}\n"
        )
        with Path(folder, "script.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, COLUMNS)
            writer.writeheader()
            writer.writerows(script(example))
        return [
            json.loads(line) for line in recinto("simulate", "venue", "script.csv").splitlines()
        ]


def answer(events: list[Record]) -> Record:
    """What happened, in the terms of the published answers."""

    def having(*kinds: str) -> list[Record]:
        return [event for event in events if event["event"] in kinds]

    trades = [
        {"qty": trade["quantity"], **{field: trade[field] for field in ("price", "buy", "sell")}}
        for trade in having("trade")
    ]
    prices = {trade["price"] for trade in trades}
    sides = {order["id"]: order["side"] for order in having("accepted")}
    limits = {order["id"]: order["price"] for order in having("accepted", "priced")}
    return {
        "price": prices.pop() if len(prices) == 1 else None,
        "volume": sum(trade["qty"] for trade in trades),
        "trades": trades,
        "book_after": [
            {"id": name, "side": sides[name], "qty": left["quantity"], "price": limits[name]}
            for left in having("cancelled")
            for name in [left["id"]]
        ],
        "rejected": [event["id"] for event in having("rejected")],
    }


def comparable(field: str, value: Any) -> Any:
    """Makes prices numbers, and puts the book in one order."""
    if field == "price" and value is not None:
        return Decimal(value)
    if isinstance(value, dict):
        return {name: comparable(name, item) for name, item in value.items()}
    if isinstance(value, list):
        items = [comparable("", item) for item in value]
        return sorted(items, key=lambda order: order["id"]) if field == "book_after" else items
    return value


class Examples(unittest.TestCase):
    maxDiff = None

    def test_every_example_gives_its_published_answer(self) -> None:
        examples = json.loads(EXAMPLES.read_text())
        self.assertTrue(examples)
        for example in examples:
            with self.subTest(example["name"]):
                actual = answer(simulate(example))
                for field, expected in {"rejected": [], **example["expected"]}.items():
                    self.assertEqual(
                        comparable(field, actual[field]), comparable(field, expected), field
                    )
