"""Run the target tables through the shared scoreboard, and write docs/results.md.

    python -m benchmarks.results [SECTION ...] [--peer DIR]

`symals` comes from the PATH. Only the named sections are run and rewritten; by default, all.
"""

import argparse
import csv
import re
import resource
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from statistics import geometric_mean

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "results.md"

# For each section: its tables, the circuits it keeps (None for all), and the flags of each column.
SECTIONS = {
    "speed": (
        ["count", "rate"],
        None,
        ["", "--backend cudd", "--effort fast", "--method paper"],
    ),
    "thorough": (["count", "rate"], None, ["--effort thorough"]),
    "paper": (["count", "rate"], None, ["--method paper --backend cudd"]),
    "wide": (["wide"], None, ["", "--effort fast"]),
    "paper-wide": (["wide"], ["e64", "vg2", "apex5", "o64"], ["--method paper"]),
    "exact": (["exact"], None, [""]),
}


def markdown(rows):
    header, *body = rows
    return "\n".join(
        "| " + " | ".join(map(str, r)) + " |" for r in [header, ["---"] * len(header), *body]
    )


def title(flags):
    return f"`{flags}`" if flags else "default"


def measure(section, shared, peer):
    """Each row with one score for each column. The peer runs once a row, beside the first."""
    scoreboard = import_module("scoreboard")
    tables, only, columns = SECTIONS[section]
    for table in tables:
        for row in csv.DictReader((shared / "targets" / f"{table}.csv").read_text().splitlines()):
            row |= {"table": table, "name": Path(row["circuit"]).name}
            if only is None or row["name"] in only:
                scores = []
                for flags in columns:
                    beside = None if scores else peer
                    args = argparse.Namespace(
                        circuits=shared / "circuits", timeout=900, peer=beside
                    )
                    with tempfile.TemporaryDirectory() as folder:
                        scores.append(scoreboard.score(row, args, flags.split(), Path(folder)))
                print(section, row["name"], row["budget"], *map(tuple, scores), flush=True)
                yield row, scores


def summary(section, measured, peer):
    tables, _, columns = SECTIONS[section]
    rows = [["options", "tables", "geomean", "worst row", "total s", "slowest row s"]]
    rows[0] += ["peer s", "time/peer"] * bool(peer)
    for position, flags in enumerate(columns):
        for chosen in [[table] for table in tables] + [tables] * (len(tables) > 1):
            kept = [scores for row, scores in measured if row["table"] in chosen]
            ratios = [scores[position].ratio for scores in kept]
            seconds = [scores[position].seconds for scores in kept]
            theirs = sum(scores[0].peer_seconds for scores in kept)
            rows.append([title(flags), " ".join(chosen), f"{geometric_mean(ratios):.4f}"])
            rows[-1] += f"{max(ratios):.3f}", f"{sum(seconds):.1f}", f"{max(seconds):.1f}"
            rows[-1] += [f"{theirs:.1f}", f"{sum(seconds) / theirs:.3f}"] if peer else []
    return markdown(rows)


def details(section, measured, peer):
    known = [key for key in ("original", "reference", "best_known") if key in measured[0][0]]
    rows = [["circuit", "inputs", "budget", *(key.replace("_", " ") for key in known)]]
    rows[0] += [*map(title, SECTIONS[section][2]), *["peer s"] * bool(peer)]
    for row, scores in measured:
        rows.append([row[key] for key in ("name", "inputs", "budget", *known)])
        rows[-1] += [f"{score.literals} ({score.seconds:.1f} s)" for score in scores]
        rows[-1] += [f"{scores[0].peer_seconds:.2f}"] * bool(peer)
    return f"<details><summary>All rows</summary>\n\n{markdown(rows)}\n\n</details>"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--peer", type=Path, help="folder with the authors' built `main`")
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared")
    args = parser.parse_args()
    if set(args.sections) - set(SECTIONS) or not (args.shared / "tools").is_dir():
        parser.error(f"needs the folder {args.shared}, and sections among {', '.join(SECTIONS)}")
    sys.path.insert(0, str(args.shared / "tools"))
    for section in args.sections or SECTIONS:
        peer = args.peer if section == "speed" else None
        measured = list(measure(section, args.shared, peer))
        parts = [summary(section, measured, peer), details(section, measured, peer)]
        if section == "wide":
            peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10
            parts.insert(1, f"No process took more than {peak} MiB.")
        start, end = f"<!-- {section} -->", f"<!-- end of {section} -->"
        block = "\n\n".join([start, *parts, end])
        PAGE.write_text(re.sub(f"{start}.*?{end}", block, PAGE.read_text(), flags=re.DOTALL))


if __name__ == "__main__":
    main()
