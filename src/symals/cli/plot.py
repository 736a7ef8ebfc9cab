"""`symals plot`."""

from argparse import Namespace

from symals.studies.plots import draw_studies, load_studies


def run(args: Namespace) -> int:
    draw_studies(load_studies(args.run), args.output)
    return 0
