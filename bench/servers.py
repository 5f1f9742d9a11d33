"""A NATS cluster and a Slurm of one node, from Debian's packages, on an island's loopback."""

import os
import socket
import subprocess
from pathlib import Path

from bench.islands import Island, wait_until


def nats_server(place: Island, folder: Path, number: int, settings: str) -> subprocess.Popen[str]:
    """At port 4220 + number."""
    file, log = folder / f"nats-{number}.conf", folder / f"nats-{number}.log"
    store = f'jetstream {{ store_dir: "{folder}/store-{number}" }}'
    file.write_text(f"server_name: n{number}\nport: {4220 + number}\n{store}\n{settings}\n")
    server = place.start("/usr/sbin/nats-server", "--addr=127.0.0.1", "-c", file, "-l", log)
    wait_until(lambda: log.exists() and "Server is ready" in log.read_text(), "nats-server")
    return server


def nats_cluster(place: Island, folder: Path) -> tuple[list[subprocess.Popen[str]], str]:
    """Three servers, and their addresses with the password of their one user."""
    routes = ", ".join(f'"nats://127.0.0.1:{6220 + number}"' for number in range(3))
    user = 'authorization {{ user: site, password: "s3cret" }}\n'
    settings = user + 'cluster {{ name: c, listen: "127.0.0.1:{}", routes: [{}] }}'
    servers = [nats_server(place, folder, n, settings.format(6220 + n, routes)) for n in range(3)]
    return servers, ",".join(f"nats://site:s3cret@127.0.0.1:{4220 + n}" for n in range(3))


def slurm(place: Island, folder: Path) -> list[str]:
    """Starts it, which needs root, and gives the words that go before a command that uses it."""
    folder.mkdir()
    host, cores = socket.gethostname().split(".")[0], len(os.sched_getaffinity(0))
    key, munge = folder / "munge.key", folder / "munge"
    key.write_bytes(os.urandom(128))
    key.chmod(0o600)
    files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed", "log")]
    place.start(
        "/usr/sbin/munged",
        "--foreground",
        "--force",
        f"--socket={munge}",
        *files,
        stdout=subprocess.DEVNULL,
    )
    wait_until(munge.exists, "munged")
    (folder / "slurm.conf").write_text(f"""ClusterName=onplan
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthInfo=socket={munge}
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs={cores}
PartitionName=all Nodes=ALL Default=YES
""")
    words = ["env", f"SLURM_CONF={folder}/slurm.conf"]
    # Slurm resolves no address on a machine that has only 127.0.0.1.
    place.ip("address add 10.9.1.1/32 dev lo")
    for daemon in ("slurmctld", "slurmd"):
        place.start(*words, f"/usr/sbin/{daemon}", "-D", stdout=subprocess.DEVNULL)
    wait_until(lambda: "idle" in place.execute(*words, "sinfo").out, "Slurm's node")
    return words
