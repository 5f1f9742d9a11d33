"""Measures the figures of docs/figures.md. `./run bench NAME...` runs only those named."""

import sys

from bench import (
    barcodes,
    batches,
    bonn_walls,
    cameras,
    couplings,
    crews,
    descriptors,
    detector,
    deviations,
    drawings,
    films,
    ground,
    ground_grids,
    inventories,
    lidar_3d,
    limits,
    mapping,
    models,
    new_system,
    paths,
    real_maps,
    robots,
    scaling,
    search,
    studio,
    translation,
    walks,
    warped_maps,
)
from bench.harness import DATA, Scoreboard
from bench.real import decision, likeness, table

BENCHMARKS = {
    "real": table.run,
    "real-decision": decision.surfaces,
    "likeness": likeness.run,
    "mapping": mapping.run,
    "halmstad": real_maps.halmstad,
    "bonn": real_maps.bonn,
    "intel": real_maps.intel,
    "uji": real_maps.uji,
    "walks": walks.ordinary,
    "hard-walks": walks.hard,
    "strangers": walks.strangers,
    "revisits": walks.revisits,
    "search": search.run,
    "deviations": deviations.ordinary,
    "unbuilt": deviations.unbuilt,
    "bonn-walls": bonn_walls.agreement,
    "bonn-altered": bonn_walls.altered_plans,
    "warped": warped_maps.synthetic,
    "large-map": warped_maps.large,
    "odometry-3d": lidar_3d.odometry,
    "surveys-3d": lidar_3d.surveys,
    "path-paper": paths.paper,
    "inspections": paths.inspections,
    "path-strangers": decision.paths,
    "hilti": paths.hilti,
    "mall": paths.mall,
    "studio": studio.drag,
    "kitchen": cameras.kitchen,
    "relocalization": cameras.relocalization,
    "office-loop": cameras.office,
    "places": cameras.places,
    "york": cameras.york,
    "mishaps": cameras.mishaps,
    "hard-films": films.hard_walks,
    "tags": films.tags,
    "all-round": films.all_round,
    "registration": films.registration,
    "starts": robots.starts,
    "long-corridor": robots.long_corridor,
    "baselines": robots.baselines,
    "real-starts": robots.real_starts,
    "tracking": robots.tracking,
    "missions": robots.missions,
    "escorts": crews.escorts,
    "outages": crews.outages,
    "teams": crews.teams,
    "picks": crews.picks,
    "detector": detector.run,
    "barcode-photos": barcodes.photos,
    "barcode-video": barcodes.video,
    "barcode-racks": barcodes.racks,
    "barcode-misreads": barcodes.misreads,
    "label-surveys": inventories.surveys,
    "label-sweeps": inventories.sweeps,
    "ground": ground.pictures,
    "ground-grids": ground_grids.grids,
    "low-things": ground_grids.low_things,
    "descriptors": descriptors.kitchen,
    "oxford": descriptors.oxford,
    "distort-speed": translation.speed,
    "distort-likeness": translation.likeness,
    "distort-recovery": translation.recovery,
    "tidy": translation.tidy,
    "wind-control": couplings.wind_control,
    "couple": couplings.speed,
    "batch": batches.run,
    "models": models.cuts,
    "large-model": models.large,
    "offices": models.offices,
    "formats": drawings.formats,
    "sheets": drawings.sheets,
    "limits": limits.refusals,
    "tenfold-plan": scaling.plan_area,
    "tenfold-recording": scaling.recording_length,
    "tenfold-video": scaling.video_length,
    "new-system": new_system.run,
}
ON_REQUEST = {"fit-decision": decision.write_weights}


def main(names: list[str]) -> str:
    known = BENCHMARKS | ON_REQUEST
    if not set(names) <= set(known):
        return f"Choose from {', '.join(known)}."
    if not DATA.is_dir():
        return f"There is no {DATA}. Set ONPLAN_DATA; docs/figures.md lists what it must hold."
    board = Scoreboard()
    for name in names or BENCHMARKS:
        board.begin(name, known[name].__doc__)
        known[name](board)
    return "\n  ".join(["Missed:", *board.missed]) if board.missed else ""


sys.exit(main(sys.argv[1:]) or None)
