"""`onplan batch`: many surveys from a table, on this machine and on Slurm."""

import csv
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from PIL import Image

from bench import islands
from bench.batches import files_in, finished_in
from bench.harness import BUILD, execute, onplan, survey
from bench.islands import wait_until
from bench.servers import slurm


@pytest.fixture
def site(works, tmp_path):
    """A folder with a model and a map of it."""
    for file in (works.model, *works.map.parent.glob("built.*")):
        shutil.copy(file, tmp_path)
    return tmp_path


def manifest(folder, visits):
    rows = "".join(f"Works,{number},works.ifc,built.yaml\n" for number in range(visits))
    (folder / "list.csv").write_text("site,visit,plan,capture\n" + rows)
    return folder / "list.csv"


def index_of(folder):
    with (folder / "index.csv").open(newline="") as table:
        return list(csv.DictReader(table))


def start(*words):
    return subprocess.Popen([BUILD / "onplan", "batch", *words], stdout=subprocess.DEVNULL)


def test_each_row_gives_what_survey_gives_with_its_flags(site):
    text = (
        "Week 12\r\n\r\nSite;Visit;Plan;Capture;Tolerance (m);Mirror;Inspector\r\n"
        "#3 Süd;../1;works.ifc;.\\built.yaml;0,25;no;Ann\r\n;;;;\r\n"
        "# not this week;;;\r\n"
        "#3 Süd;../1;works.ifc;built.yaml\r\n"
    )
    (site / "list.csv").write_bytes(text.encode("cp1252"))
    run = onplan("batch", site / "list.csv", "-o", site / "out")
    assert (run.code, "'Inspector' is left aside" in run.err) == (0, True), run.err
    assert [row["folder"] for row in index_of(site / "out")] == ["3-Süd/1-built", "3-Süd/1-built-2"]
    for name, flags in (("1-built", ("--tolerance", 0.25)), ("1-built-2", ())):
        survey(site / "works.ifc", site / "built.yaml", site / "alone/site" / name, *flags)
    assert files_in(site / "out/3-Süd") == files_in(site / "alone/site")
    assert [row["moved"] == "0" for row in index_of(site / "out")] == [True, False]


def test_bad_rows_stop_no_other_and_the_page_lists_them_all(site, page):
    (site / "cut.mcap").write_bytes(b"\x89MCAP0\r\n")
    (site / "list.csv").write_text(
        "site,visit,plan,capture,tolerance\n"
        "<img src=x onerror=alert(1)>,=1+1,works.ifc,built.yaml\n"
        "B,gone,works.ifc,gone.mcap\nB,cut,works.ifc,cut.mcap\nB,no plan,,built.yaml\n"
        'B,word,works.ifc,built.yaml,tight\nB,comma,works.ifc,built.yaml,0,05\nB,grand,works.ifc,built.yaml,"1,250"\n'
    )
    run = onplan("batch", site / "list.csv", "-o", site / "out")
    assert (run.code, run.err.count("list.csv: line")) == (2, 6)
    rows = index_of(site / "out")
    assert [row["status"] for row in rows] == ["located"] + ["failed"] * 6
    assert (rows[0]["visit"], "gone.mcap" in rows[1]["reason"]) == ("'=1+1", True)

    page.goto((site / "out/index.html").as_uri())
    assert page.locator("tbody tr").count() == 7
    page.get_by_role("button", name="6 Failed").click()
    page.get_by_role("searchbox").fill("b cut")
    assert "Line 4" in page.locator("tbody tr").inner_text()
    page.get_by_role("searchbox").fill("<img")
    page.get_by_role("button", name="7 All").click()
    page.get_by_role("link", name="=1+1").click()
    assert page.url.endswith("/1-1/report.html")


def test_it_runs_again_only_what_has_changed(site):
    words = ("batch", manifest(site, 3), "-o", site / "out", "--json")
    assert [onplan(*words).json["ran"] for _ in range(2)] == [3, 0]
    (site / "out/Works/1/result.json").unlink()
    manifest(site, 4)
    assert onplan(*words).json["ran"] == 2
    (picture,) = set(site.glob("built.*")) - {site / "built.yaml"}
    with Image.open(picture) as drawn:
        drawn.copy().save(picture)
    assert onplan(*words).json["ran"] == 4


def test_the_same_names_in_another_folder_are_other_files(site):
    assert onplan("batch", manifest(site, 1), "-o", site / "out").code == 0
    (site / "next").mkdir()
    run = onplan("batch", manifest(site / "next", 1), "-o", site / "out")
    assert (run.code, "still holds an earlier result" in run.err) == (2, True)


def test_a_plan_is_read_once(site):
    counts = []
    for visits in (1, 4):
        trace = ("strace", "-f", "-qq", "--seccomp-bpf", "-e", "trace=openat", "-P", "works.ifc")
        run = execute(
            *trace, BUILD / "onplan", "batch", manifest(site, visits), "-o", site / f"{visits}"
        )
        counts.append(run.err.count('"works.ifc"'))
    assert 0 < counts[1] < 4 * counts[0]  # Each result still opens it for its checksum.


def test_a_killed_batch_goes_on_where_it_was(site):
    words = (manifest(site, 8), "-o", site / "out")
    with start(*words) as first:
        wait_until(lambda: len(finished_in(site / "out")) >= 2, "two surveys")
        first.send_signal(signal.SIGSTOP)
        assert "another `onplan batch`" in onplan("batch", *words).err
        first.kill()
    before = finished_in(site / "out")
    assert onplan("batch", *words, "--json").json["ran"] < 8
    assert before.items() <= finished_in(site / "out").items()
    assert len(finished_in(site / "out")) == 8


def test_a_survey_that_brings_its_process_down_is_the_only_one_that_fails(site):
    with start(manifest(site, 3), "-o", site / "out", "--threads=1") as run:
        wait_until(lambda: finished_in(site / "out"), "the first")
        killed = set()
        while len(killed) < 2:
            for child in {
                *Path(f"/proc/{run.pid}/task/{run.pid}/children").read_text().split()
            } - killed:
                os.kill(int(child), signal.SIGKILL)
                killed.add(child)
    assert run.returncode == 1
    rows = index_of(site / "out")
    assert [row["status"] for row in rows] == ["located", "failed", "located"]
    assert "signal 9" in rows[1]["reason"]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("plan,recording\na,b", "no row has the headings"),
        ("plan,capture\n", "no rows"),
        ("plan,capture,Plan\na,b,c", "two columns"),
        ("plan,capture,plan resolution (mm)\na,b,10", "is not in metres"),
    ],
)
def test_a_manifest_that_cannot_be_understood_is_refused(tmp_path, text, told):
    (tmp_path / "list.csv").write_text(text)
    run = onplan("batch", tmp_path / "list.csv", "-o", tmp_path / "out")
    assert (run.code, told in run.err) == (2, True)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (["2.3.2026", "2026/3/4"], ["2026-03-02", "2026-03-04"]),
        (["2/3/2026", "13/3/2026"], ["2026-03-02", "2026-03-13"]),
        (["2/3/2026", "3/13/2026"], ["2026-02-03", "2026-03-13"]),
        (["04/04/2026", "16.03.2026 09:30"], ["2026-04-04", "2026-03-16"]),
        (["2/3/2026"], []),
        (["16/03/26"], []),
    ],
)
def test_local_dates_are_understood_unless_they_are_ambiguous(site, typed, meant):
    (site / "list.csv").write_text(
        "date,plan,capture" + "".join(f"\n{date},works.ifc,built.yaml" for date in typed)
    )
    run = onplan("batch", site / "list.csv", "-o", site / "out")
    files = sorted((site / "out").glob("*/*/deviations.json"))
    assert [json.loads(file.read_text())["date"][:10] for file in files] == meant
    assert ("--date" in run.err) == (not meant)


def test_corrections_that_a_new_survey_leaves_out_are_told_of(site):
    words = ("batch", manifest(site, 1), "-o", site / "out")
    assert "studio" not in onplan(*words).err
    (site / "out/Works/0/corrections.json").write_text('{"format": 1}')
    (site / "built.yaml").touch()
    assert "Works/0 is surveyed anew" in onplan(*words).err


def test_a_manifest_is_never_replaced_by_the_index(site):
    named = manifest(site, 1).rename(site / "index.csv")
    run = onplan("batch", named, "-o", site)
    assert (run.code, "would replace this input" in run.err) == (2, True)


@pytest.mark.skipif(not islands.AS_ROOT or not islands.are_allowed(), reason="Slurm needs root")
def test_slurm_gives_the_same_and_outlives_its_submitter(site):
    assert onplan("batch", manifest(site, 4), "-o", site / "local").code == 0
    with islands.island() as place:
        enter = slurm(place, site / "daemons")
        words = (
            *enter,
            BUILD / "onplan",
            "batch",
            site / "list.csv",
            "-o",
            site / "far 5% 'x'",
            "--slurm",
        )
        refused = place.execute(*words, "--sbatch=--partition=none")
        assert (refused.code, "invalid partition" in refused.err) == (2, True), refused.err
        first = place.start(*words, "--sbatch=--array=%1")
        assert "Slurm has them as job" in first.stdout.readline()
        first.kill()
        second = place.execute(*words)
        assert (second.code, "4 of the 4 surveys are done already" in second.out) == (0, True), (
            second.err
        )
    assert files_in(site / "far 5% 'x'") == files_in(site / "local")
