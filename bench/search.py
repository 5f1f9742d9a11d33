"""The search alone, beside the same search done with OpenCV's FFT."""

from bench.harness import BUILD, DATA, Scoreboard, execute


def run(board: Scoreboard) -> None:
    """simulated 40 m walks on a storey put together from KTH's floors."""
    floors = sorted((DATA / "learn/floorplans/kth").glob("*.png"))
    figures = execute(BUILD / "bench" / "search_speed", *floors).json
    board.show("storey", f"{figures['floor_m2']:.0f} square metres of floor")
    for walk in figures["walks"]:
        name, ours = f"walk {walk['seed']}", walk["vector_all_threads_s"]
        board.show(f"{name}: poses tried", f"{walk['poses'] / 1e6:.0f} million")
        board.check(f"{name}: time", f"{ours:.3f} s", "about 1 s", ours <= 1.2)
        board.check(f"{name}: best pose as the FFT's", str(walk["same"]), "True", walk["same"])
        gain = walk["fft_s"] / ours
        board.check(f"{name}: FFT", f"{walk['fft_s']:.1f} s, {gain:.0f} x", "20 x", gain >= 20)
        single = walk["fft_one_channel_s"]
        board.show(f"{name}: FFT on one channel only", f"{single:.1f} s, {single / ours:.0f} x")
        vector, scalar = walk["vector_one_thread_s"], walk["scalar_one_thread_s"]
        board.show(f"{name}: gain from vector code", f"{scalar / vector:.1f} x")
        board.show(f"{name}: gain from threads", f"{vector / ours:.1f} x")
