"""Small inputs of the kinds on which network design tools go wrong."""

import json
import math

import pytest

RING = "".join(
    f"p{i},{9 * math.cos(i * math.pi / 3)},{9 * math.sin(i * math.pi / 3)}\n" for i in range(6)
)
SQUARES = "".join(f"s{x}{y},{x},{y}\n" for x in (0, 1, 101, 102) for y in (0, 1))
LINKS, SITES = "source,target,cost\n", "name,x,y\n"
CASES = {
    # name: (input, side files, options, cost or None if impossible)
    "clusters beyond each other's neighbours": (SITES + SQUARES, {}, "--max-parallel 1", 206),
    "a hub without the ports": (
        SITES + "hub,0,0\n" + RING,
        {},
        "--connectivity 1 --max-degree 2",
        54,
    ),
    "existing rings that do not touch": (
        SITES + "a,0,0\nb,0,1\nc,-1,0\nd,5,0\ne,5,1\nf,6,0\n",
        {"existing": "source,target\na,b\nb,c\nc,a\nd,e\ne,f\nf,d\n"},
        "--max-parallel 1",
        10,
    ),
    "an optional site that nothing reaches": (
        "name,x,y,connectivity\na,0,0,1\nb,0,7,1\nrock,50,50,0\n",
        {"links": "source,target\na,b\n"},
        "",
        7,
    ),
    "a pair listed twice, least": (LINKS + "a,b,50\nb,a,4\n", {}, "--connectivity 1", 4),
    "a pair listed twice, mean": (
        LINKS + "a,b,50\nb,a,4\n",
        {},
        "--connectivity 1 --merge mean",
        27,
    ),
    "a pair listed twice, most": (
        LINKS + "a,b,50\nb,a,4\n",
        {},
        "--connectivity 1 --merge max",
        50,
    ),
    "a detour below the direct link": (LINKS + "a,b,2\nb,c,2\na,c,9\n", {}, "", 8),
    "one site": (SITES + "solo,4,4\n", {}, "", 0),
    "one site that wants a link": (SITES + "solo,4,4\n", {}, "--min-degree 2", None),
    "two sites": (SITES + "a,0,0\nb,5,12\n", {}, "--connectivity 4", 52),
    "two sites and one link": (SITES + "a,0,0\nb,5,12\n", {}, "--max-parallel 1", None),
    "tiny units": (
        SITES + "a,0,0\nb,3e-12,4e-12\nc,3e-12,0\nd,0,4e-12\n",
        {},
        "--degree 2",
        14e-12,
    ),
    "sites at one place": (SITES + "a,1,1\nb,1,1\nc,1,1\nd,1,3\n", {}, "--degree 3", 6),
    "two rings through one site": (
        LINKS + "a,b,1\nb,h,1\nh,a,1\nc,d,1\nd,h,1\nh,c,1\nb,d,30\n",
        {},
        "--disjoint sites --max-parallel 1",
        34,
    ),
    "the date line": ("name,lat,lon\nw,0,179\ne,0,-179\n", {}, "", 4 * 6371.0088 * math.pi / 180),
    "existing links above the parallel limit": (
        SITES + "a,0,0\nb,3,0\nc,3,4\n",
        {"existing": "source,target,count\na,b,3\n"},
        "--max-parallel 1",
        9,
    ),
    "fixed, unit and port costs": (
        "name,x,y,port_cost\na,0,0,1\nb,3,4,2\n",
        {},
        "--connectivity 1 --fixed-cost 100 --unit-cost 2",
        113,
    ),
    "a forbidden pair": (
        SITES + "a,0,0\nb,3,0\nc,3,4\n",
        {"forbid": "source,target\nb,a\n"},
        "--connectivity 1",
        9,
    ),
    "max length by listed cost": (
        LINKS + "a,b,1\nb,c,5\n",
        {},
        "--connectivity 1 --max-length 4",
        None,
    ),
}


@pytest.mark.parametrize(("content", "files", "options", "cost"), CASES.values(), ids=CASES)
def test_pitfall(cli, write, content, files, options, cost):
    sides = [
        part for name, text in files.items() for part in (f"--{name}", write(f"{name}.csv", text))
    ]
    document = json.loads(
        cli("solve", write("in.csv", content), *sides, *options.split(), "--json")[1]
    )
    assert document["status"] == ("infeasible" if cost is None else "optimal")
    assert document["cost"] == (cost and pytest.approx(cost, rel=1e-9, abs=0))
