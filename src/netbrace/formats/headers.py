"""What people call each column."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable

TOP_ROWS = 30  # looked at for the delimiter and the header
# For each role, groups of names. A header from an earlier group wins over one from a later.
SYNONYMS = {
    "name": (
        "name",
        "site site_name node node_name label",
        "city town place location station pop",
        "id site_id node_id code",
    ),
    "lat": ("lat latitude", "lat_deg breite breitengrad latitud"),
    "lon": ("lon lng long longitude", "länge längengrad longitud"),
    "x": ("x", "easting x_coord x_coordinate"),
    "y": ("y", "northing y_coord y_coordinate"),
    "source": (
        "source",
        "from src origin start u node1 node_1 site1 site_1 site_a node_a a_end",
    ),
    "target": (
        "target",
        "to dst dest destination end v node2 node_2 site2 site_2 site_b node_b b_end z_end",
    ),
    "cost": ("cost", "price weight", "distance dist length km"),
    "count": ("count", "links multiplicity circuits"),
    "existing": ("existing",),
    "connectivity": ("connectivity", "level paths demand"),
    "degree": ("degree",),
    "min_degree": ("min_degree mindegree", "min_ports"),
    "max_degree": ("max_degree maxdegree", "ports max_ports port_limit"),
    "port_cost": ("port_cost portcost",),
}
END_PREFIXES = {
    "source": ("source_", "src_", "from_", "origin_"),
    "target": ("target_", "dst_", "to_", "dest_", "destination_"),
}
# Brackets hold a unit, unless they say that "Ports (used)" is no limit.
BRACKETED = re.compile(r"[(\[](?!used|in use|free|spare|min)[^)\]]*[)\]]|°.*")
UNIT = re.compile(r"(_in)?_(km|m|mi|miles|deg|degrees|dd|wgs84|eur|usd|gbp|ms)$")
RANKS = {
    name: (role, rank)
    for role, groups in SYNONYMS.items()
    for rank, group in enumerate(groups)
    for name in group.split()
}


@functools.lru_cache(maxsize=4096)
def plain(header: str) -> str:
    """Without letter case, punctuation and units: "Latitude (°N)" is "latitude"."""
    return UNIT.sub(
        "", re.sub(r"[\W_]+", "_", BRACKETED.sub("", header[:100].casefold())).strip("_")
    )


def meaning(header: str) -> tuple[str, int] | None:
    """The header's role, and how sure that is: the lower the surer."""
    name = plain(header)
    by_prefix = (
        (role, len(SYNONYMS[role]))
        for role, starts in END_PREFIXES.items()
        if name.startswith(starts)
    )
    return RANKS.get(name) or next(by_prefix, None)


def roles_in(row: Iterable[str]) -> set[str]:
    return {found[0] for found in map(meaning, row) if found}
