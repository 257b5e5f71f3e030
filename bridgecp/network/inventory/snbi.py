"""The Specifications for the National Bridge Inventory (SNBI): linked tables, joined into one."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from bridgecp.errors import InputError
from bridgecp.files.table import InputTable, Source, heading_key
from bridgecp.network.policy import Policy, rating_column

from .cells import Cells, as_text, texts
from .codes import bare, code_or_name
from .headings import POSITION, snbi_tag

# The plain column of each item of a bridge. Of several, the first with a value counts.
_PRIMARY = {
    "bridge_id": ["BID01"], "state": ["BL01"], "county": ["BL02"], "owner": ["BCL01"],
    "name": ["BID02"], "latitude": ["BL05"], "longitude": ["BL06"], "year_built": ["BW01"],
    "deck_area_ft2": ["BG15", "BG16"], "length_ft": ["BG02"], "width_ft": ["BG05"],
    "approach_width_ft": ["BG09"], "year": ["year"],
}  # fmt: skip
_RATINGS = {
    "deck": "BC01", "superstructure": "BC02", "substructure": "BC03", "culvert": "BC04",
    "railing": "BC05", "bearings": "BC07", "joints": "BC08",
}  # fmt: skip
_ROADS = ("BF01", "BF02", "BF03", "BH02", "BH03", "BH08", "BH09", "BH10", "BH17", "BRT03")
_READ = {*_ROADS, *_RATINGS.values(), "BIE01", "BIE02", "BPS01", "BPS02"}
_READ |= {"BLR07", "BAP03", "BL08"}
_READ |= {tag for tags in _PRIMARY.values() for tag in tags}
_SAID = {True: "yes", False: "no"}
_NEEDS_POSTING = ("PA", "TA", "SA")  # B.PS.01: open, and needs action
_NOT_POSTED = ("N", "PO", "TO", "SO", "C", *_NEEDS_POSTING)  # new, open without limits, or closed
_COUNTS = {"BH08": "lanes", "BH09": "vehicles_per_day", "BH10": "trucks_per_day"}
_WAYS = {"NB": "out", "EB": "out", "SB": "back", "WB": "back", "NS": "both", "EW": "both"}
_WAYS |= {"1": "out", "2": "both", "3": "both"}  # item 102, carried over as temporary codes


def _column(heading: str) -> str | None:
    name = snbi_tag(heading) or heading_key(heading)
    return heading if heading in POSITION else name if name in _READ else None


def snbi_tables(sources: list[Source]) -> list[InputTable]:
    """Every file and sheet that has SNBI's bridge number. They are known by their headings."""
    parts = [part for source in sources for part in source.each_sheet()]
    found = (part.find(_column, ["BID01"], inventory=True, spare=_READ) for part in parts)
    return [table for table in found if table]


def is_primary(table: InputTable) -> bool:
    return any(tag in table.columns for tag in ("BG02", *_RATINGS.values()))


def _codes(table: InputTable, tag: str, absent: str = "") -> pd.Series:
    """A column's bare codes in capitals, without the -T of a temporary one."""
    if tag not in table.columns:
        return pd.Series(absent, range(len(table.lines)), object)
    cells = pd.Series(texts(table.columns[tag]), dtype=object)
    codes = {text: bare(text).upper().removesuffix("-T") for text in cells.unique()}
    return cells.map(codes).astype(object)  # with no rows, pandas would make it floats


def _is_absent(cell: object) -> bool:
    return cell == "" or bare(as_text(cell)) == "0"


class _Join:
    def __init__(self, primary: InputTable, tables: list[InputTable]) -> None:
        self.primary = primary
        self.tables = tables
        self.by_state = all("BL01" in table.columns for table in tables)
        self.table = InputTable(primary.file, primary.sheet, primary.separator, {}, primary.ignored)
        self.table.lines = primary.lines
        self.table.broken = [(n, why, {"bridge_id": c["BID01"]}) for n, why, c in primary.broken]

    def bridges(self, table: InputTable) -> pd.Series:
        ids = pd.Series(texts(table.columns["BID01"]), dtype=object).str.upper()
        if not self.by_state:
            return ids
        states = pd.Series(texts(table.columns["BL01"]), dtype=object)
        alike = {text: code_or_name(text) for text in states.unique()}
        return states.map(alike).astype(object) + "|" + ids

    def rows_of(self, table: InputTable) -> pd.Series:
        """What ties a row to its bridge. A flat table's years of one bridge are kept apart."""
        if table is not self.primary:
            return self.bridges(table)
        return self.bridges(table) + "|" + _codes(table, "year") + "|" + _codes(table, "BIE02")

    def having(self, *tags: str) -> InputTable | None:
        """The table with one of these items: a linked one, or else the primary."""
        tables = sorted(self.tables, key=lambda table: table is self.primary)
        return next((t for t in tables if any(tag in t.columns for tag in tags)), None)

    def add(
        self, name: str, table: InputTable, tag: str, by_bridge: pd.Series, absent: str | float = ""
    ) -> None:
        if tag in table.headings:
            keys = self.rows_of(table) if table is self.primary else self.bridges(self.primary)
            cells = keys.map(by_bridge).astype(object)
            self.table.columns[name] = cells.where(cells.notna(), absent).tolist()
            self.table.headings[name] = table.headings[tag]

    def add_own(self, name: str, tags: list[str]) -> None:
        for tag in reversed([tag for tag in tags if tag in self.primary.columns]):
            cells = self.primary.columns[tag]
            if later := self.table.columns.get(name):
                pairs = zip(cells, later, strict=True)
                cells = [other if _is_absent(own) else own for own, other in pairs]
            self.table.columns[name] = cells
            self.table.headings[name] = self.primary.headings[tag]

    def _roads(self, table: InputTable) -> pd.DataFrame:
        """A row for each highway that a bridge carries, the busiest first."""
        rows = pd.DataFrame({"key": self.rows_of(table), "bridge": self.bridges(table)})
        rows["feature"] = _codes(table, "BF01", "H")
        rows["urban"] = _codes(table, "BH02")
        rows["nhs"] = _codes(table, "BH03")
        for tag in ("BH17", "BF03", *_COUNTS):
            rows[tag] = pd.Series(table.columns.get(tag, ""), rows.index, object)
        for tag, name in _COUNTS.items():
            own = InputTable(table.file, table.sheet, table.separator, {name: tag}, [])
            own.columns = {name: rows[tag].tolist()}
            rows[name], faults = Cells(own, [name]).extra(name)
            rows[f"faulty {name}"] = rows[tag].where(rows.index.isin(faults.index))
        is_on_top = _codes(table, "BF02", "C").isin(["C", "T", "L"])
        roads = rows[rows["feature"].str.startswith("H") & is_on_top]
        roads = roads.drop_duplicates(["key", "feature"])
        return roads.sort_values(["vehicles_per_day", "feature"], ascending=[False, True])

    def add_roads(self, table: InputTable) -> None:
        """The highways that a bridge carries: their sums, and the rest from the busiest."""
        roads = self._roads(table)
        by_bridge = roads.groupby("key")
        busiest = roads.drop_duplicates("key").set_index("key")
        for tag, name in _COUNTS.items():
            total = by_bridge[name].sum(min_count=1).astype(object)
            faulty = by_bridge[f"faulty {name}"].first()
            self.add(name, table, tag, faulty.where(faulty.notna(), total))
        self.add("detour_mi", table, "BH17", busiest["BH17"])
        self.add("name_code", table, "BF03", busiest["BF03"])
        is_rural = busiest["urban"].isin(["99999", "T-R"])
        urban = is_rural.map({True: "no", False: "yes"})
        self.add("urban", table, "BH02", urban[busiest["urban"] != ""])
        self.add("nhs", table, "BH03", by_bridge["nhs"].max())  # Y comes after N
        self.add("highway", table, "BF01", pd.Series("yes", busiest.index), absent="no")
        if routes := self.having("BRT03"):
            table.headings["BRT03"] = routes.headings["BRT03"]
            self.add("directions", table, "BRT03", self._directions(table, roads, routes))

    def add_crossed(self, table: InputTable) -> None:
        """The names of the features below a bridge."""
        names = pd.DataFrame({"key": self.rows_of(table), "name": texts(table.columns["BF03"])})
        below = names[(_codes(table, "BF02") == "B") & (names["name"] != "")].drop_duplicates()
        listed = (
            (below.sort_values("name").set_index("key")["name"].astype(object) + "; ")
            .groupby("key")
            .sum()
        )
        self.add("crosses", table, "BF03", listed.astype(object).str[:-2])

    def _directions(self, table: InputTable, roads: pd.DataFrame, routes: InputTable) -> pd.Series:
        """2 if a route runs both ways, or two roads run against each other; otherwise 1.

        Routes that share a one-way road may be signed in opposite directions.
        """
        ways = pd.DataFrame({"bridge": self.bridges(routes), "feature": _codes(routes, "BF01")})
        ways["way"] = _codes(routes, "BRT03").map(_WAYS)
        are_linked = "BF01" in routes.columns and "BF01" in table.columns
        on = ["bridge", "feature"] if are_linked else ["bridge"]
        ways = roads[["key", *on]].merge(ways.dropna(), on=on)
        ways["road"] = ways["feature"] if are_linked else ways["way"]
        flags = pd.get_dummies(ways["way"])
        by_road = flags.reindex(columns=["out", "back", "both"], fill_value=False)
        by_road = by_road.groupby([ways["key"], ways["road"]]).any()
        only_out = by_road["out"] & ~by_road["back"]
        only_back = by_road["back"] & ~by_road["out"]
        opposed = only_out.groupby("key").any() & only_back.groupby("key").any()
        return (by_road["both"].groupby("key").any() | opposed) + 1

    def add_latest(
        self, name: str, table: InputTable, tag: str, date: str, rows: pd.Series, cells: pd.Series
    ) -> None:
        """For each bridge, the cell of the latest of these rows."""
        times = Cells(table, []).date(date).values if date in table.columns else 0.0
        found = pd.DataFrame({"key": self.rows_of(table), "time": times, "cell": cells})[rows]
        found = found.sort_values("time", na_position="first", kind="stable")
        self.add(name, table, tag, found.groupby("key")["cell"].last())


def _add_concerns(join: _Join) -> None:
    def add(name: str, tag: str, is_so: Callable[[pd.Series], pd.Series]) -> None:
        if table := join.having(tag):
            cells = _codes(table, tag)
            found = is_so(cells)[cells != ""].groupby(join.rows_of(table)).any()
            before = join.table.columns.get(name)
            join.add(name, table, tag, found.map(_SAID))
            if before:  # either item can say yes
                pairs = zip(before, join.table.columns[name], strict=True)
                join.table.columns[name] = [max(pair) for pair in pairs]

    add("needs_posting", "BLR07", lambda factors: pd.to_numeric(factors, errors="coerce") < 1)
    add("scour_critical", "BAP03", lambda codes: codes.isin(["C", "D", "CD"]))
    add("border", "BL08", lambda states: ~states.isin(["0", "N"]))


def joined(primary: InputTable, tables: list[InputTable], policy: Policy) -> InputTable:
    """One row for each of the primary table's, under plain columns."""
    for table in tables:
        if table is not primary and table.broken:
            raise InputError(*(table.fault(line, None, why) for line, why, _ in table.broken))
    join = _Join(primary, tables)
    for name, tags in (_PRIMARY | {heading: [heading] for heading in POSITION}).items():
        join.add_own(name, tags)
    for element in policy.elements:
        if tag := _RATINGS.get(heading_key(element.name)):
            join.add_own(rating_column(element.name), [tag])
    if features := join.having("BF02", "BH08", "BH09", "BH17"):
        join.add_roads(features)
        if "BF03" in features.columns:
            join.add_crossed(features)
    if inspections := join.having("BIE02"):
        routine = _codes(inspections, "BIE01", "2").isin(["1", "2"]) | (inspections is primary)
        dates = np.array(inspections.columns["BIE02"], object)
        join.add_latest("inspected", inspections, "BIE02", "BIE02", routine, dates)
    if postings := join.having("BPS01"):
        status = _codes(postings, "BPS01")
        flags = {"closed": status == "C", "posted": ~status.isin(_NOT_POSTED)}
        for name, is_so in (flags | {"needs_posting": status.isin(_NEEDS_POSTING)}).items():
            join.add_latest(name, postings, "BPS01", "BPS02", status != "", is_so.map(_SAID))
    _add_concerns(join)
    return join.table
