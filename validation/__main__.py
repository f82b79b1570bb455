"""Print every comparison as a Markdown table. The status is 1 if one with a criterion is not met."""

import argparse
import sys
from functools import partial
from pathlib import Path

from validation import cracks, heat, indoors, outdoors, solver, stress

VERDICTS = {True: "Met", False: "**Not met**", None: "No criterion"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weather", type=Path, help="a folder with tokyo_ and kanazawa_hourly_2019-2021.csv")
    folder = parser.parse_args().weather
    on_real_weather = [partial(study, folder.absolute()) for study in outdoors.STUDIES] if folder else []
    groups = {
        "The solver": [*solver.STUDIES, indoors.default_mesh],
        "Heat": heat.STUDIES,
        "Stress": stress.STUDIES,
        "Cracks": cracks.STUDIES,
        "Indoors": indoors.STUDIES,
        "Outdoors": [*on_real_weather, outdoors.generated_sites],
    }
    failed = False
    for title, studies in groups.items():
        print(f"\n### {title}\n\n| Source | Published | Ours | |\n|---|---|---|---|")
        for study in studies:
            for source, published, ours, met in study():
                print(
                    f"| {source} | {published} | {ours} | {VERDICTS[None if met is None else bool(met)]} |", flush=True
                )
                failed |= met is not None and not met
    if not folder:
        print("\nThe comparisons on real weather were left out: they need --weather.")
    return int(failed)


sys.exit(main())
