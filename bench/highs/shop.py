"""Reads the benchmark's deals and orders, in a currency of two decimals.

A deal is a percentage sale, or a bundle with a percentage or a price. A bundle that has a paid part
has just that one, first, and one discounted unit. Rules are on the description or the product id.
"""

import csv
import json
import math
import operator
import sys
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

COLUMNS = {"product.description": "Description", "item.product_id": "StockCode"}
OPERATORS: dict[str, Callable[[str, str], bool]] = {
    "EQ": operator.eq,
    "IN": operator.eq,
    "CONTAINS": operator.contains,
    "STARTS_WITH": str.startswith,
    "ENDS_WITH": str.endswith,
}

Rules = list[dict[str, Any]]


@dataclass
class Part:
    quantity: int
    paid: bool
    rules: Rules


@dataclass
class Bundle:
    """A set saves `rate` of what its discounted units cost, less `price`."""

    parts: list[Part]
    rate: float
    price: float
    max_sets: float


@dataclass
class Sale:
    rate: float
    rules: Rules


@dataclass(frozen=True)
class Lot:
    """Lines that are alike in all of this are one."""

    price: float
    otherwise: float
    fits: tuple[tuple[bool, ...], ...]


def read_deals(path: Path) -> tuple[list[Bundle], list[Sale]]:
    bundles, sales = [], []
    for deal in json.loads(path.read_text()):
        method = deal["method"]
        kind, value = method["type"], float(method["value"])
        parts = [
            Part(int(part["quantity"]), part.get("paid", False), part.get("rules", []))
            for part in method.get("parts", [])
        ]
        paid = [part.paid for part in parts]
        is_simple = not any(paid) or (paid == [True, False] and parts[1].quantity == 1)
        if not parts and kind == "PERCENTAGE":
            sales.append(Sale(value / 100, method.get("target_rules", [])))
        elif parts and is_simple and kind != "FIXED" and not method.get("same_product"):
            rate, price = (1, value * 100) if kind == "PRICE" else (value / 100, 0)
            bundles.append(Bundle(parts, rate, price, float(method.get("max_sets", math.inf))))
        else:
            sys.exit(f"there is no model for the deal {deal['name']}")
    # As haggle applies them: prices first, the lowest first, and then the highest percentages.
    return sorted(bundles, key=lambda it: (it.price == 0, it.price, -it.rate)), sales


def passes(rules: Rules, row: dict[str, str]) -> bool:
    return all(
        any(OPERATORS[rule["operator"]](row[COLUMNS[rule["attribute"]]], v) for v in rule["values"])
        for rule in rules
    )


def read_orders(path: Path, bundles: list[Bundle], sales: list[Sale]) -> dict[str, Counter[Lot]]:
    """The units of each lot, by order. Returns and free lines are left out."""
    orders: dict[str, Counter[Lot]] = defaultdict(Counter)
    with path.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            units, price = int(row["Quantity"]), round(float(row["UnitPrice"]) * 100, 2)
            if units > 0 and price > 0:
                rate = max((sale.rate for sale in sales if passes(sale.rules, row)), default=0)
                fits = tuple(tuple(passes(p.rules, row) for p in it.parts) for it in bundles)
                orders[row["InvoiceNo"]][Lot(price, price * rate, fits)] += units
    return orders
