"""Divides each order among competing deals with HiGHS, for the benchmark to compare itself with.

usage: divide.py DEALS.json ORDERS.csv [ORDER ...]

Prints a JSON line for each order: the most that can be saved, in minor units, and the seconds that
HiGHS took to prove it. For the orders named, `in_turn` is what is saved if each deal takes its own
best sets in turn. It shares no code with haggle, and reads only the deals that `shop.py` says.
"""

import json
import sys
import time
from collections import defaultdict
from pathlib import Path

import highspy

from shop import Bundle, Lot, read_deals, read_orders

Term = highspy.highs_var


class Program:
    """The units of each lot that go to each part of each bundle."""

    def __init__(self, lots: dict[Lot, int]) -> None:
        self.lots = lots
        self.uses: dict[Lot, list[Term]] = defaultdict(list)
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in ("output_flag", False), ("mip_rel_gap", 0.0), ("threads", 1):
            self.highs.setOptionValue(option, value)

    def count(self, gain: float, most: float = highspy.kHighsInf) -> Term:
        variable: Term = self.highs.addIntegral(ub=most, obj=-gain)
        return variable

    def add(self, number: int, bundle: Bundle, *, mind_the_sales: bool) -> None:
        fits = [[lot for lot in self.lots if lot.fits[number][p]] for p in range(len(bundle.parts))]
        if not all(fits):
            return
        sets = self.count(-bundle.price, bundle.max_sets)
        units: list[dict[Lot, Term]] = []
        for part, lots in zip(bundle.parts, fits, strict=True):
            units.append({})
            for lot in lots:
                gain = 0 if part.paid else lot.price * bundle.rate
                units[-1][lot] = self.count(gain - lot.otherwise * mind_the_sales, self.lots[lot])
                self.uses[lot].append(units[-1][lot])
            self.highs.addConstr(self.highs.qsum(units[-1].values()) == part.quantity * sets)
        if bundle.parts[0].paid:
            self.cheapest_is_free(bundle, *units)

    def cheapest_is_free(self, bundle: Bundle, paid: dict[Lot, Term], got: dict[Lot, Term]) -> None:
        """Down to each price, every discounted unit has its paid ones at that price or more."""
        both = [lot for lot in got if lot in paid]
        for price in {lot.price for lot in both}:
            above = self.highs.qsum(got[lot] for lot in both if lot.price >= price)
            cover = (units for lot, units in paid.items() if lot not in got or lot.price >= price)
            self.highs.addConstr(bundle.parts[0].quantity * above <= self.highs.qsum(cover))

    def solve(self) -> tuple[float, float]:
        """The gain, and the processor time that the solver itself took."""
        if not self.uses:
            return 0, 0
        for lot, uses in self.uses.items():
            self.highs.addConstr(self.highs.qsum(uses) <= self.lots[lot])
        started = time.process_time()
        self.highs.run()
        seconds = time.process_time() - started
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            sys.exit("HiGHS found no optimum")
        return -self.highs.getObjectiveValue(), seconds

    def spare(self) -> dict[Lot, int]:
        values = self.highs.getSolution().col_value
        used = {lot: sum(round(values[x.index]) for x in self.uses[lot]) for lot in self.lots}
        return {lot: units - used[lot] for lot, units in self.lots.items() if units > used[lot]}


def on_sale(lots: dict[Lot, int]) -> float:
    return sum(lot.otherwise * units for lot, units in lots.items())


def best(lots: dict[Lot, int], bundles: list[Bundle]) -> tuple[float, float]:
    program = Program(lots)
    for number, bundle in enumerate(bundles):
        program.add(number, bundle, mind_the_sales=True)
    gain, seconds = program.solve()
    return gain + on_sale(lots), seconds


def in_turn(lots: dict[Lot, int], bundles: list[Bundle]) -> float:
    saved = 0.0
    for number, bundle in enumerate(bundles):
        program = Program(lots)
        program.add(number, bundle, mind_the_sales=False)
        saved += program.solve()[0]
        lots = program.spare()
    return saved + on_sale(lots)


def main(deals: str, orders: str, *compared: str) -> None:
    bundles, sales = read_deals(Path(deals))
    for order, lots in read_orders(Path(orders), bundles, sales).items():
        optimum, seconds = best(lots, bundles)
        simple = in_turn(lots, bundles) if order in compared else None
        row = {"order": order, "optimum": optimum, "seconds": seconds, "in_turn": simple}
        print(json.dumps(row))


if __name__ == "__main__":
    main(*sys.argv[1:])
