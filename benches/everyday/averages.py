"""Does what examples/averages.fs does for the columns `region` and `price`."""

import csv
import sys


def main() -> None:
    rows = csv.reader(sys.stdin)
    heading = next(rows)
    group, value = heading.index("region"), heading.index("price")
    tallies: dict[str, list] = {}
    for row in rows:
        tally = tallies.get(row[group])
        if tally is None:
            tally = tallies[row[group]] = [0, 0.0]
        tally[0] += 1
        tally[1] += float(row[value])
    widest = max(map(len, tallies))
    for name, (count, total) in tallies.items():
        print(f"{name:{widest}} {count:8} {total / count:14.2f}")


main()
