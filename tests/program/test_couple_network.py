"""Coupled models over LCM and NATS give what a single loop gives, whatever befalls them."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from bench import islands
from bench.batches import files_in
from bench.couplings import write_ring
from bench.harness import BUILD, ROOT, execute, onplan
from bench.islands import wait_until
from bench.servers import nats_cluster, nats_server

WIND = ROOT / "examples/couple/wind-control"
TOOLS = Path(sys.executable).parent
ON_CABLE = "--lcm=udpm://239.255.76.67:7667?ttl=1"
NETWORKS = ["lcm", "nats"]

pytestmark = pytest.mark.skipif(not islands.are_allowed(), reason="no network namespace is allowed")


@pytest.fixture
def place():
    with islands.island() as place:
        place.route_multicast()
        yield place


def in_one_loop(coupling, folder, *flags):
    run = onplan("couple", "run", coupling, "-o", folder / "loop", *flags)
    assert run.code == 0, run.err
    return files_in(folder / "loop")


@pytest.fixture(scope="module")
def wind_files(tmp_path_factory):
    return in_one_loop(WIND, tmp_path_factory.mktemp("wind"))


def start(place, *words):
    # Tests that a script runs in the background inherit that Ctrl-C is ignored.
    program = "env", "--default-signal=INT", BUILD / "onplan"
    return place.start(*program, "couple", *words, stderr=subprocess.PIPE)


def finish(process):
    out, err = process.communicate(timeout=240)
    assert process.returncode == 0, err
    return out


def await_step(place, coupling, channel, step, *flags):
    """Returns once that step has gone over the network."""
    spy = start(place, "spy", coupling, "--channel", channel, "--json", *flags)
    assert any(json.loads(line)["message"]["step"] >= step for line in spy.stdout), (
        spy.stderr.read()
    )
    spy.kill()


def children_of(process):
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    return {int(each): Path(f"/proc/{each}/cmdline").read_text().split("\0") for each in children}


def kill_model(run, name):
    (process,) = (each for each, words in children_of(run).items() if name in words)
    os.kill(process, signal.SIGKILL)


def network_flags(transport, place, folder):
    if transport == "lcm":
        return ["--transport=lcm"]
    nats_server(place, folder, 0, "")
    return ["--nats=nats://127.0.0.1:4220", "--name=trial"]


@pytest.mark.parametrize("transport", NETWORKS)
@pytest.mark.parametrize("example", ["wind-control", "room-air"])
def test_every_file_is_that_of_a_single_loop(place, tmp_path, example, transport):
    coupling = ROOT / "examples/couple" / example
    run = place.onplan("couple", "run", coupling, "-o", tmp_path / "net", "--transport", transport)
    assert run.code == 0, run.err
    assert files_in(tmp_path / "net") == in_one_loop(coupling, tmp_path)


@pytest.mark.parametrize("transport", NETWORKS)
def test_groups_change_nothing(place, tmp_path, transport):
    ring = write_ring(tmp_path / "ring", 7, 700, group_size=3)
    run = place.onplan("couple", "run", ring, "-o", tmp_path / "net", "--transport", transport)
    assert run.code == 0, run.err
    assert files_in(tmp_path / "net") == in_one_loop(ring, tmp_path)


def test_a_fifth_of_the_packets_between_two_machines_may_be_lost(wind_files, tmp_path):
    with islands.island() as here:
        there = here.neighbour()
        counters = [each.lose(20) for each in (here, there)]
        guest = start(there, "join", WIND, "structure", ON_CABLE)
        finish(start(here, "run", WIND, "-o", tmp_path / "net", ON_CABLE, "--elsewhere=structure"))
        assert "complete" in finish(guest)
        assert min(count() for count in counters) > 6000 / 5
    assert files_in(tmp_path / "net") == wind_files


@pytest.mark.parametrize("transport", NETWORKS)
def test_killed_models_start_again_and_catch_up(place, wind_files, tmp_path, transport):
    flags = network_flags(transport, place, tmp_path)
    run = start(place, "run", WIND, "-o", tmp_path / "net", "--pace=12", "--json", *flags)
    for step, model in ((1000, "structure"), (2500, "wind")):
        await_step(place, WIND, "structure", step, *flags)
        kill_model(run, model)
    assert json.loads(finish(run))["restarts"] == 2
    assert files_in(tmp_path / "net") == wind_files


@pytest.mark.parametrize("victim", range(3))
def test_a_cluster_may_lose_any_server_and_then_a_model(
    place, wind_files, tmp_path, victim, monkeypatch
):
    servers, addresses = nats_cluster(place, tmp_path)
    monkeypatch.setenv("ONPLAN_NATS_URL", addresses)
    run = start(place, "run", WIND, "-o", tmp_path / "net", "--pace=12", "--name=trial", "--json")
    await_step(place, WIND, "structure", 1000, "--transport=nats")
    assert not any("s3cret" in word for words in children_of(run).values() for word in words)
    servers[victim].kill()
    kill_model(run, "control")
    out, err = run.communicate(timeout=240)
    assert (run.returncode, "warning" in err) == (0, False), err
    assert json.loads(out)["restarts"] == 1
    assert files_in(tmp_path / "net") == wind_files


@pytest.mark.parametrize("transport", NETWORKS)
def test_a_source_that_is_done_may_die_with_its_reader(place, tmp_path, transport):
    coupling = tmp_path / "pair"
    for name in ("quick", "slow"):
        assert onplan("couple", "new", coupling, name, "--language=python").code == 0
    (coupling / "slow.model.yaml").write_text(
        "function: slow.py\ninputs: {quick: quick_t}\noutputs: {slow: slow_t}"
    )
    (coupling / "slow.py").write_text("import time\ndef step(*_):\n    time.sleep(0.02)")
    flags = network_flags(transport, place, tmp_path)
    run = start(place, "run", coupling, "-o", tmp_path / "net", "--json", *flags)
    await_step(place, coupling, "slow", 5, *flags)
    for name in ("quick", "slow"):
        kill_model(run, name)
    assert json.loads(finish(run))["restarts"] == 2


@pytest.mark.parametrize("file", ["helper.py", "sample/readings.csv"])
def test_a_copy_with_other_sources_or_data_is_refused(place, tmp_path, file):
    original = ROOT / "examples/couple/room-air"
    with (shutil.copytree(original, tmp_path / "copy") / file).open("a") as changed:
        changed.write("\n")
    start(place, "run", original, "-o", tmp_path / "net", "--transport=lcm", "--elsewhere=fans")
    assert "not those of the run" in place.onplan("couple", "join", tmp_path / "copy", "fans").err


def test_a_model_that_cannot_repeat_itself_voids_the_run(place, tmp_path):
    coupling = tmp_path / "dice"
    assert onplan("couple", "new", coupling, "dice", "--language=python").code == 0
    function = "import random\ndef step(clock, p, i, out):\n    out.dice.value = random.random()\n"
    (coupling / "dice.py").write_text(function)
    run = start(place, "run", coupling, "-o", tmp_path / "net", "--transport=lcm", "--pace=3")
    await_step(place, coupling, "dice", 10)
    kill_model(run, "dice")
    assert "`dice` gave other results when it was started again" in run.communicate(timeout=60)[1]
    assert run.returncode == 2
    assert not (tmp_path / "net/dice.csv").exists()


def test_a_program_written_with_the_stock_package_joins_in(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{TOOLS}:{os.environ['PATH']}")
    own = shutil.copytree(ROOT / "examples/couple/thermostat", tmp_path / "own")
    assert execute("lcm-gen", "--python", "--ppath", own, own / "messages.lcm").code == 0
    with islands.island() as here:
        there = here.neighbour()
        finish(start(here, "run", own, "-o", tmp_path / "net", "--transport=lcm"))
        counters = [each.lose(20) for each in (here, there)]
        there.start(
            "env", ON_CABLE.replace("--lcm", "LCM_DEFAULT_URL"), "python3", own / "heater.py"
        )
        finish(start(here, "run", own, "-o", tmp_path / "lossy", ON_CABLE, "--elsewhere=heater"))
        assert all(count() > 0 for count in counters)

    temperature, power, rows = 12.0, 0.0, []
    for _ in range(720):
        temperature += (power - 80 * (temperature - 5)) * 30 / 600000
        power = 2500.0 if temperature < (20.5 if power else 19.5) else 0.0
        rows.append(temperature)
    for folder in ("net", "lossy"):
        lines = (tmp_path / folder / "room.csv").read_text().splitlines()[1:]
        assert [float(line.split(",")[2]) for line in lines] == rows


@pytest.mark.parametrize("transport", NETWORKS)
def test_a_functions_error_ends_the_run_and_is_told_once(place, tmp_path, transport):
    assert onplan("couple", "new", tmp_path, "tank", "--language=python").code == 0
    (tmp_path / "tank.py").write_text("def step(clock, p, i, out):\n    1 / (7 - clock.step)\n")
    run = place.onplan("couple", "run", tmp_path, "-o", tmp_path / "net", "--transport", transport)
    assert run.code == 2
    assert run.err.count("step 7 of `tank`: ZeroDivisionError in line 2") == 1


def test_a_missing_route_is_explained_and_left_alone(tmp_path):
    with islands.island() as bare:
        run = bare.onplan("couple", "run", WIND, "-o", tmp_path, "--transport=lcm")
        assert (run.code, bare.execute("ip", "route").out) == (2, "")
    assert "no route for multicast" in run.err
    assert "ip route add" in run.err


def test_nothing_leaves_the_machine_unless_it_is_asked_for(tmp_path):
    with islands.island() as here:
        count = here.neighbour().lose(100)
        ring = write_ring(tmp_path / "ring", 2, 1000)
        finish(start(here, "run", ring, "-o", tmp_path, "--transport=lcm"))
        assert count() < 20  # The kernel says that it joins and leaves the group.
        finish(start(here, "run", ring, "-o", tmp_path, ON_CABLE))
        assert count() > 2000


def test_a_second_run_or_a_guest_with_other_files_is_refused(place, tmp_path):
    first = start(place, "run", WIND, "-o", tmp_path / "net", "--transport=lcm", "--elsewhere=wind")
    stranger = place.onplan("couple", "join", WIND, "wind", "--set=wind.seed=2")
    assert (stranger.code, "are not those of the run" in stranger.err) == (2, True)
    guest = start(place, "join", WIND, "wind", "--lcm=udpm://239.255.76.67:7667")
    finish(first)
    finish(guest)

    slow = start(place, "run", WIND, "-o", tmp_path / "slow", "--transport=lcm", "--pace=0.1")
    await_step(place, WIND, "wind", 0)
    second = place.onplan("couple", "run", WIND, "-o", tmp_path / "second", "--transport=lcm")
    assert (second.code, "another run is using it" in second.err) == (2, True)
    assert slow.poll() is None


def test_ctrl_c_leaves_no_process_and_no_file(place, tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", f"{tmp_path}/scratch")
    run = start(place, "run", WIND, "-o", tmp_path / "net", "--transport=nats", "--pace=1")
    flags = run.stdout.readline().split()[-4:]
    spy = start(place, "spy", WIND, *flags)
    assert any('"acceleration": ' in line and line.startswith("structure") for line in spy.stdout)
    children = children_of(run)
    run.send_signal(signal.SIGINT)
    assert run.wait(60) == -signal.SIGINT
    assert len(children) == 4
    wait_until(lambda: not any(Path(f"/proc/{each}").exists() for each in children), "their end")
    assert not [*(tmp_path / "scratch").iterdir(), *(tmp_path / "net").iterdir()]


def test_a_wrong_password_is_told_and_not_shown(place, tmp_path):
    nats_server(place, tmp_path, 0, "authorization { user: site, password: right }")
    run = place.onplan(
        "couple", "run", WIND, "-o", tmp_path, "--nats=nats://site:wr0ng@127.0.0.1:4220"
    )
    assert (run.code, "127.0.0.1:4220 refuses this user" in run.err, "wr0ng" in run.err) == (
        2,
        True,
        False,
    )


def test_a_server_with_a_private_certificate_needs_its_authority(place, wind_files, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost"
    request += " -addext subjectAltName=DNS:localhost,IP:127.0.0.1"
    assert execute("openssl", *request.split(), "-keyout", key, "-out", certificate).code == 0
    nats_server(place, tmp_path, 0, f'tls {{ cert_file: "{certificate}", key_file: "{key}" }}')
    words = ("couple", "run", WIND, "-o", tmp_path / "net", "--nats=tls://127.0.0.1:4220")
    refused = place.onplan(*words)
    assert (refused.code, "--ca" in refused.err) == (2, True)
    trusted = place.onplan(*words, "--ca", certificate)
    assert trusted.code == 0, trusted.err
    assert files_in(tmp_path / "net") == wind_files
