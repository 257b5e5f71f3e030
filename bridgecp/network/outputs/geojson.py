"""The planned bridges as a GIS layer (RFC 7946)."""

import math
from pathlib import Path

from bridgecp.files.output import replacing
from bridgecp.network.outcome import Outcome
from bridgecp.parallel.cores import chunks

_LEFT_OUT = [
    "filled",
    "latitude",
    "longitude",
    "traditional_lcc",
    "independent_lcc",
    "longest_wait_minutes",
    "traffic_note",
]


def _geometry(longitude: float, latitude: float) -> str:
    if math.isnan(latitude):
        return "null"
    return f'{{"type":"Point","coordinates":[{longitude},{latitude}]}}'


def write_geojson(programme: Outcome, path: Path) -> None:
    table = programme.bridges.drop(columns=_LEFT_OUT)
    table = table.assign(lcc=table["concurrent_lcc"], **programme.at_a_glance)
    if programme.policy.start_year:
        table["next_work_calendar_year"] = programme.policy.dated(table["next_work_year"])
    positions = programme.bridges[["longitude", "latitude"]].to_numpy()
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for part in chunks(len(table), 20_000):
            lines = table[part].to_json(orient="records", lines=True, force_ascii=False).split("\n")
            features = (
                f'\n{{"type":"Feature","geometry":{_geometry(*position)},"properties":{properties}}}'
                for position, properties in zip(positions[part].tolist(), lines, strict=False)
            )
            file.write(("," if part.start else "") + ",".join(features))
        file.write("\n]}\n")
