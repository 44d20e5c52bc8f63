"""Time reading a table of 1,000,000 sites. The target is 10 s."""

import tempfile
import time
from pathlib import Path

import numpy as np

import netbrace


def main():
    points = np.random.default_rng(0).uniform(-80, 80, (1_000_000, 2)).round(6).tolist()
    text = "name,lat,lon\n" + "".join(f"site {i},{a},{b}\n" for i, (a, b) in enumerate(points))
    styles = {"plain": text, "decimal commas": text.replace(",", ";").replace(".", ",")}
    with tempfile.TemporaryDirectory() as folder:
        for style, content in styles.items():
            path = Path(folder, "sites.csv")
            path.write_text(content)
            started = time.perf_counter()
            assert len(netbrace.read(path).sites) == len(points)
            print(f"read 1,000,000 sites  {style:15} {time.perf_counter() - started:5.2f} s")


if __name__ == "__main__":
    main()
