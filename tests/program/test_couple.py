"""`onplan couple` in one process: files, functions, time, and what it says of mistakes."""

import csv
import ctypes
import importlib
import json
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from bench import islands
from bench.couplings import WIND, error_of_free_swing, peak_acceleration
from bench.harness import ROOT, execute, onplan

EXAMPLES = ROOT / "examples/couple"

COUNTERS = {
    "couple.yaml": "tick: 0.5\nduration: 4\n",
    "types.lcm": "struct count_t { int64_t step; double value; }\nstruct other_t { int64_t step; }",
    "slow.model.yaml": "function: slow.py\nevery: 3\n"
    "outputs:\n  slow: {type: count_t, initial: {value: -1}}\n",
    "slow.py": "def step(clock, p, inputs, outputs):\n    outputs.slow.value = 100 + clock.time\n",
    "fast.model.yaml": "function: fast.py\ninputs:\n  slow: count_t\noutputs:\n  fast: count_t\n",
    "fast.py": "def step(clock, p, inputs, outputs):\n    outputs.fast.value = inputs.slow.value\n",
}


def write(folder, files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder


def table(file):
    with file.open(newline="") as stream:
        return list(csv.DictReader(stream))


def column(file, name):
    return np.array([float(row[name]) for row in table(file)])


def run(coupling, folder, *flags):
    done = onplan("couple", "run", coupling, "-o", folder, *flags)
    assert done.code == 0, done.err
    return done


@pytest.fixture(scope="module")
def wind(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wind")
    run(WIND, folder)
    return folder


def test_control_keeps_the_acceleration_within_its_limit():
    assert peak_acceleration() < 1.5 < peak_acceleration("control.enabled=false")


def test_the_free_structure_follows_the_analytic_solution():
    coarse, fine = error_of_free_swing(0.01), error_of_free_swing(0.001)
    assert coarse < 1e-3
    assert coarse / fine == pytest.approx(100, rel=0.02)


def test_the_tables_are_those_of_a_loop_written_by_hand(wind, tmp_path):
    assert onplan("couple", "check", WIND, "-o", tmp_path).code == 0
    parts = "".join(
        f"namespace {name} {{\n#define onplan_call call_{name}\n"
        f'#include "model-headers/{name}/{name}.cpp"\n#undef onplan_call\n}}\n'
        for name in ("wind", "control", "structure")
    )
    for name in ("wind", "control", "structure"):
        shutil.copy(WIND / f"{name}.cpp", tmp_path / "model-headers" / name)
        header = tmp_path / "model-headers" / name / "model.h"
        header.write_text(header.read_text().replace("::tower::", "tower::"))
    (tmp_path / "loop.cpp").write_text(f"""#include <bits/stdc++.h>
{parts}
int main() {{
  wind::Outputs gust; control::Outputs push; structure::Outputs tower;
  for (int step = 0; step < 6000; ++step) {{
    if (step % 5 == 0)
      wind::step({{step / 5, step / 100.0, 0.05}}, {{30, 0.18, 100, 40, 1}}, {{}}, gust);
    const auto& was = tower.structure;
    control::step({{}}, {{true, 1.5, 0.8, 1e5, 2e4}},
                  {{{{0, 0, was.velocity, was.acceleration}}}}, push);
    structure::step({{step, 0, 0.01}}, {{2e4, 0.8, 0.01, 0}},
                    {{{{0, 0, gust.wind.force}}, {{0, push.control.force}}}}, tower);
    std::printf("%.17g\\n", tower.structure.acceleration);
  }}
}}""")
    built = execute(
        "c++", "-std=c++20", "-ffp-contract=off", tmp_path / "loop.cpp", "-o", tmp_path / "loop"
    )
    assert built.code == 0, built.err
    by_hand = [*map(float, execute(tmp_path / "loop").out.split())]
    assert by_hand == column(wind / "structure.csv", "acceleration").tolist()


def test_a_model_reads_rooms_and_readings_from_a_survey(demo, tmp_path):
    assert onplan("mission", ROOT / "examples/missions/readings.yaml", "-o", tmp_path).code == 0
    files = (
        f"--set=site.plan={demo.folder}/plan/plan.json",
        f"--set=site.readings={tmp_path}/readings.csv",
    )
    run(EXAMPLES / "room-air", tmp_path / "air", *files)
    rooms = json.loads(table(tmp_path / "air/site.csv")[0]["rooms"])
    readings = (row for row in table(tmp_path / "readings.csv") if "co2" in row["sensor"])
    measured = {row["room"]: float(row["value"]) for row in readings}
    assert {room["name"]: room["co2"] for room in rooms} == measured != {}
    assert column(tmp_path / "air/air.csv", "worst_co2")[-1] < 500


def test_a_slow_models_message_holds_until_its_next(tmp_path):
    run(write(tmp_path, COUNTERS), tmp_path / "out")
    assert (
        column(tmp_path / "out/fast.csv", "value").tolist() == [100] * 3 + [101.5] * 3 + [103] * 2
    )
    assert column(tmp_path / "out/slow.csv", "time").tolist() == [0, 1.5, 3]


def test_delay_counts_ticks_and_history_counts_messages(tmp_path):
    model = COUNTERS["fast.model.yaml"].replace(
        "slow: count_t", "slow: {type: count_t, delay: 2, history: 2}"
    )
    function = COUNTERS["fast.py"].replace(
        "inputs.slow.value", "inputs.slow[0].value * 1000 + inputs.slow[1].value"
    )
    run(
        write(tmp_path, COUNTERS | {"fast.model.yaml": model, "fast.py": function}),
        tmp_path / "out",
    )
    assert (
        column(tmp_path / "out/fast.csv", "value").tolist()
        == [-1001] * 2 + [99999] * 3 + [101600] * 3
    )


def test_new_writes_models_that_run_and_replaces_nothing(tmp_path):
    for name, language in (("tank", "cpp"), ("feed-pump", "python")):
        assert onplan("couple", "new", tmp_path, name, "--language", language).code == 0
    (tmp_path / "valve.model.yaml").write_text(
        "function: valve.cpp\ninputs: {tank: {type: tank_t, history: 2}}"
    )
    assert "couple new" in onplan("couple", "check", tmp_path).err
    assert onplan("couple", "new", tmp_path, "valve").code == 0
    assert "in.tank[0 to 1], newest first: value" in (tmp_path / "valve.cpp").read_text()
    run(tmp_path, tmp_path / "out")
    assert len(table(tmp_path / "out/feed_pump.csv")) == 100
    again = onplan("couple", "new", tmp_path, "tank")
    assert (again.code, "is there already" in again.err) == (2, True)


@pytest.mark.parametrize(
    ("file", "old", "new", "told"),
    [
        ("fast.model.yaml", "slow:", "slw:", "line 3: the input `slw` is unconnected"),
        (
            "fast.model.yaml",
            "slow: count_t",
            "slow: other_t",
            "takes other_t, and `slow` writes count_t",
        ),
        (
            "slow.model.yaml",
            "every: 3",
            "inputs: {fast: count_t}",
            "`fast` waits for `slow`, which waits for `fast`",
        ),
        (
            "slow.model.yaml",
            "every: 3",
            "inputs: {fast: {type: count_t, delay: 1}}",
            "no initial value",
        ),
        ("fast.model.yaml", "  fast:", "  Slow:", "is written by `fast` already"),
        ("slow.model.yaml", "every: 3", "every: 1.5", "line 2"),
        ("slow.model.yaml", "every", "evry", "is not a setting of a model"),
        ("slow.model.yaml", "value: -1", "valeu: -1", "Choose from step, value"),
        ("slow.model.yaml", "every: 3", "parameters:\n  mass: 1,5", "decimal point"),
        ("types.lcm", "double value;", "double value", "line 1"),
        ("types.lcm", "{ int64_t step; double", "{ double", "does not start with its step"),
        ("types.lcm", "double value;", "count_t inner;", "count_t"),
        ("couple.yaml", "tick: 0.5", "format: 2\ntick: 0.5", "format"),
        ("fast.model.yaml", "function: fast.py", "command: [a]", "the `every` of its sources"),
        pytest.param("slow.model.yaml", "slow.py", "x" * 300 + ".py", "x" * 300, id="long"),
        ("slow.py", "def step", "def stop", "defines no step"),
        ("slow.py", "):", ")", "SyntaxError"),
    ],
)
def test_check_names_what_would_keep_it_from_running(tmp_path, file, old, new, told):
    assert old in COUNTERS[file]
    write(tmp_path, COUNTERS | {file: COUNTERS[file].replace(old, new)})
    for words in (("check", tmp_path), ("run", tmp_path, "-o", tmp_path / "out")):
        done = onplan("couple", *words)
        assert (done.code, told in done.err) == (2, True), done.err


@pytest.mark.parametrize(
    ("line", "code", "told"),
    [
        ('if (clock.step == 3) throw std::runtime_error("dry");', 2, "step 3 of `tank`: dry"),
        ("*static_cast<volatile int*>(nullptr) = 1;", 1, "the step function of `tank` crashed"),
        ("std::exit(0);", 1, "crashed or called exit"),
        ("out.tank.valeu = 1;", 2, "does not compile"),
        ("out.tank.value = 1 / clock.time;", 0, "`value` of the channel `tank` is inf at step 0"),
    ],
)
def test_a_faulty_function_is_named(tmp_path, line, code, told):
    assert onplan("couple", "new", tmp_path, "tank").code == 0
    function = tmp_path / "tank.cpp"
    function.write_text(function.read_text().replace("out.tank.value = 0.0;", line))
    done = onplan("couple", "run", tmp_path, "-o", tmp_path / "out")
    assert (done.code, told in done.err) == (code, True), done.err
    assert (tmp_path / "out/tank.csv").exists() == (code == 0)


def test_a_model_whose_file_is_misnamed_is_not_left_out(tmp_path):
    folder = write(tmp_path / "in", COUNTERS)
    (folder / "fast.model.yaml").rename(folder / "fast.models.yaml")
    done = onplan("couple", "run", folder, "-o", tmp_path / "out")
    assert (done.code, "fast.models.yaml" in done.err) == (2, True)


def test_models_in_one_process_share_neither_random_numbers_nor_the_output(tmp_path):
    line = 'if (clock.step == 0) srand(7); puts("noise"); out.NAME.value = rand();'
    for name in ("a", "b"):
        assert onplan("couple", "new", tmp_path, name).code == 0
        file = tmp_path / f"{name}.cpp"
        file.write_text(
            file.read_text().replace(f"out.{name}.value = 0.0;", line.replace("NAME", name))
        )
    assert run(tmp_path, tmp_path / "out", "--json").json["ticks"] == 100
    library = ctypes.CDLL(None)
    library.srand(7)
    numbers = [library.rand() for _ in range(100)]
    assert [column(tmp_path / f"out/{name}.csv", "value").tolist() for name in "ab"] == [
        numbers
    ] * 2


def test_off_is_false_and_a_dictionary_is_a_message(tmp_path):
    model = COUNTERS["fast.model.yaml"] + "parameters: {damper: off}"
    function = "def step(clock, p, i, out):\n    out.fast = {'value': 1 if p.damper else 2}"
    run(
        write(tmp_path, COUNTERS | {"fast.model.yaml": model, "fast.py": function}),
        tmp_path / "out",
    )
    assert set(column(tmp_path / "out/fast.csv", "value")) == {2}


RICH = {
    "couple.yaml": "tick: 1\nduration: 200\n",
    "types.lcm": """package site.kit;
/* Every kind of field. */
struct point_t { float xy[2]; boolean is_set; }
struct rich_t {
  int64_t step;
  const int32_t LIMIT = 0x10, FLOOR = -2;
  int8_t a; int16_t b; byte c; string note;
  int32_t rows, columns;
  double grid[rows][columns];
  point_t corners[2];
}""",
    "source.model.yaml": "function: source.cpp\noutputs: {made: rich_t}",
    "source.cpp": """#include "model.h"
void step(const Clock& clock, const Parameters&, const Inputs&, Outputs& out) {
  out.made = {0, -5, -300, 200, "=1+1, \\"é\\"", 0, 0, {{1, 2, 3}, {4, 5, clock.time}}};
  out.made.corners[1] = {{0.5F, site::kit::rich_t::LIMIT}, true};
}""",
    "copy.model.yaml": "function: copy_it.py\ninputs: {made: rich_t}\noutputs: {copied: rich_t}",
    "copy_it.py": "def step(clock, p, inputs, outputs):\n    outputs.copied = inputs.made\n",
}


def test_every_kind_of_field_goes_from_cpp_through_python_into_a_table(tmp_path):
    run(write(tmp_path, RICH), tmp_path / "out")
    assert table(tmp_path / "out/copied.csv")[7] == {
        **{"step": "7", "time": "7", "a": "-5", "b": "-300", "c": "200", "note": '\'=1+1, "é"'},
        **{"rows": "2", "columns": "3", "grid": "[[1, 2, 3], [4, 5, 7]]"},
        **{"corners[0].xy[0]": "0", "corners[0].xy[1]": "0", "corners[0].is_set": "0"},
        **{"corners[1].xy[0]": "0.5", "corners[1].xy[1]": "16", "corners[1].is_set": "1"},
    }


@pytest.mark.skipif(not islands.are_allowed(), reason="no network namespace is allowed")
def test_lcms_own_logger_and_generated_types_read_the_messages(tmp_path, monkeypatch):
    types = RICH["types.lcm"].replace("site.kit", "kit")
    write(
        tmp_path,
        RICH | {"types.lcm": types, "source.cpp": RICH["source.cpp"].replace("site::", "")},
    )
    tools = Path(sys.executable).parent
    assert execute(tools / "lcm-gen", "-p", "--ppath", tmp_path, tmp_path / "types.lcm").code == 0
    with islands.island() as place:
        place.route_multicast()
        logger = place.start("/usr/bin/lcm-logger", "--quiet", tmp_path / "log")
        assert place.onplan("couple", "run", tmp_path, "-o", tmp_path, "--transport=lcm").code == 0
        logger.terminate()
        logger.wait()
    monkeypatch.syspath_prepend(tmp_path)
    stock = SimpleNamespace(**{name: importlib.import_module(name) for name in ("lcm", "kit")})
    heard = [
        each.data for each in stock.lcm.EventLog(f"{tmp_path}/log") if each.channel == "copied"
    ]
    message = stock.kit.rich_t.decode(heard[0])
    assert (message.b, message.note, message.corners[1].xy) == (-300, '=1+1, "é"', (0.5, 16))
    assert message.grid == [(1, 2, 3), (4, 5, message.step)]
    assert message.encode() == heard[0]


def test_a_new_run_removes_the_tables_of_channels_that_are_gone(tmp_path):
    run(write(tmp_path, COUNTERS), tmp_path / "out")
    (tmp_path / "out/mine.csv").write_text("kept")
    (tmp_path / "fast.model.yaml").unlink()
    run(tmp_path, tmp_path / "out")
    assert sorted(file.name for file in (tmp_path / "out").glob("*.csv")) == [
        "mine.csv",
        "slow.csv",
    ]


def test_a_folder_of_format_1_still_runs(tmp_path):
    run(ROOT / "tests/files/couple-1", tmp_path)
    assert column(tmp_path / "level.csv", "value").tolist() == [3, 4, 6]


def test_the_page_plots_every_number_and_shows_the_graph(wind, page):
    page.goto((wind / "report.html").as_uri())
    names = ["force", "displacement", "velocity", "acceleration", "speed", "force"]
    assert page.locator("figcaption b").all_inner_texts() == names
    heights = page.evaluate(
        "[...document.querySelectorAll('figure path')].map(p => p.getBBox().height)"
    )
    assert heights == pytest.approx([142] * 6, abs=0.5)
    assert page.evaluate("graph.naturalWidth") > 200
