"""Speed, as ratios to other libraries within one run. Not a test: run `python tests/benchmark.py [name ...]`.

Each pair of timings alternates ours and the peer's, and keeps the best of several rounds. Every call has a new T.
"""

import csv
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import diffplug as dp
from columns import COLUMNS, stages, unifac
from solves import UNITS

RANDOM = np.random.default_rng(0)
GASES = """
hydrogen helium neon argon krypton xenon nitrogen oxygen CO CO2 NO N2O SO2 H2S ammonia water methane ethane propane
butane isobutane pentane isopentane neopentane hexane ethylene propylene 1-butene isobutene 1,3-butadiene acetylene
propyne cyclopropane cyclopentane benzene methanol ethanol acetone acetaldehyde formaldehyde DME chloromethane DCM
chloroform CF4 SF6 chlorine fluorine HCl HBr HCN COS CS2
""".split()
LIQUIDS = ["water", "methanol", "ethanol", "1-propanol", "acetone", "THF", "acetonitrile", "MEK", "dioxane", "DMF"]


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def race(label, ours, peer, target, rounds=7, per=1, unit=1e-6):
    """Both take the round's number. Round 0 builds our tables, and is shown apart."""
    first = seconds(partial(ours, 0))
    peer(0)
    times = np.array([[seconds(partial(side, n)) for side in (ours, peer)] for n in range(1, rounds + 1)]).min(axis=0)
    a, b = times / per / unit
    name = {1e-6: "us", 1e-3: "ms", 1: "s"}[unit]
    print(
        f"{label:<42} {a:7.2f} {name} against {b:7.2f}: ratio {a / b:.3g} (target {target}); first round {first:.2f} s"
    )


def cantera_loop(count, temperatures):
    import cantera

    species = cantera.Solution("gri30.yaml").species()[:count]
    gas = cantera.Solution(thermo="ideal-gas", species=species, transport_model="mixture-averaged")

    def loop(n):
        for T in temperatures[n]:
            gas.TP = T, 101325.0
            gas.binary_diff_coeffs  # noqa: B018

    return loop


def scalars():
    temperatures = RANDOM.uniform(285, 355, (8, 20_000)).tolist()
    peer = cantera_loop(2, temperatures)
    for label, names in (("gas", ("CO2", "nitrogen")), ("liquid", ("oxygen", "water"))):
        pair = dp.Pair(*names)

        def paired(n, pair=pair):
            for T in temperatures[n]:
                pair(T, 101325.0)

        def named(n, solute=names[0], solvent=names[1]):
            for T in temperatures[n]:
                dp.diffusivity(solute, solvent, T)

        race(f"pair(T, P), {label}", paired, peer, 1.0, per=20_000)
        race(f"diffusivity(names, T), {label}", named, peer, 3, per=20_000)


def arrays():
    from polykin.properties.diffusion import DV_Wilke_Lee

    temperatures = RANDOM.uniform(285, 355, (8, 10**6))

    def peer(n):
        DV_Wilke_Lee(temperatures[n], 101325.0, 0.018, 0.029, 958.0, None, 373.15, None)

    race("1e6 temperatures, gas", lambda n: dp.diffusivity("water", "air", temperatures[n]), peer, 0.5, unit=1e-3)
    race("1e6 temperatures, liquid", lambda n: dp.diffusivity("oxygen", "water", temperatures[n]), peer, 1.0, unit=1e-3)


def packages():
    temperatures = np.sort(RANDOM.uniform(400, 600, (8, 5000))).tolist()
    for count, target in ((10, 2.5), (53, 1.0)):
        package = dp.PropertyPackage(GASES[:count])
        temperatures[0] = np.linspace(400, 600, 50_000).tolist()

        def ours(n, package=package):
            for T in temperatures[n]:
                package.binary(T, 101325.0)

        race(f"package.binary, {count} gases", ours, cantera_loop(count, temperatures), target, per=5000)


def _visits(profile, rounds=8, repeats=6):
    """For each round, the stages as an iterating column meets them: at a slightly new T, P and composition."""

    def moved(T, P, zs):
        zs = np.array(zs) * RANDOM.uniform(0.98, 1.02, len(zs))
        return T + RANDOM.uniform(-0.02, 0.02), P + RANDOM.uniform(-50, 50), (zs / zs.sum()).tolist()

    return [[moved(*stage) for _ in range(repeats) for stage in profile] for _ in range(rounds)]


def _flashes(flasher, visits):
    return lambda n: [flasher.flash(T=T, P=P, zs=zs) for T, P, zs in visits[n]]


def _column(name):
    flasher, names, profile = stages(name)
    visits, package = _visits(profile), dp.PropertyPackage(names)
    peer, count = _flashes(flasher, visits), len(visits[0])
    for phase in ("liquid", "gas"):
        found = [
            [(each.gas if phase == "gas" else each.liquid0 if each.liquids else None) for each in peer(n)]
            for n in range(8)
        ]
        # A stage at a column's end may flash to one phase. Its other is then the first bubble or drop.
        saturated = [flasher.flash(VF=0.5, P=P, zs=zs) for _, P, zs in profile] * (count // len(profile))
        others = [each.gas if phase == "gas" else each.liquid0 for each in saturated]
        found = [[own or other for own, other in zip(row, others, strict=True)] for row in found]
        states = [[(each.T, each.P, each.zs) for each in row if each.mu()] for row in found]
        T, P, zs = (np.array([row[k] for row in states[0]] * (10**4 // count + 1))[: 10**4] for k in range(3))

        def one_by_one(n, states=states, phase=phase):
            for state in states[n]:
                package.at(*state, phase).fick()

        def streams(n, found=found):
            for each in found[n]:
                dp.from_stream(each).fick()

        def at_once(n, T=T, P=P, zs=zs, phase=phase):
            package.at(T + 0.01 * n, P + n, zs, phase).fick()

        race(f"{name}, {phase}: at().fick()", one_by_one, peer, 0.5, per=count)
        race(f"{name}, {phase}: from_stream", streams, peer, 1, per=count)
        race(f"{name}, {phase}: among 1e4", at_once, peer, 0.03, per=(10**4, count))


def columns():
    for name in COLUMNS:
        _column(name)


def binary():
    flasher, pair = unifac("acetone", "water"), dp.Pair("acetone", "water")
    bubbles = [flasher.flash(VF=0.3, P=101325.0, zs=[x, 1 - x]) for x in np.linspace(0.02, 0.9, 15).tolist()]
    visits = _visits([(each.T, each.P, each.zs) for each in bubbles], repeats=20)
    liquids = RANDOM.uniform((295, 0), (325, 1), (8, 300, 2)).tolist()

    def ours(n):
        for T, x in liquids[n]:
            pair(T, x=x)

    race("pair(T, x=x), acetone in water", ours, _flashes(flasher, visits), 0.15, per=300)


def flame():
    import cantera

    gas, mixed = cantera.Solution("gri30.yaml"), cantera.Solution("gri30.yaml")
    mixed.set_equivalence_ratio(1.0, "CH4", "O2:1, N2:3.76")
    fresh = mixed.X
    mixed.equilibrate("HP")
    gas.X = (fresh + mixed.X) / 2
    temperatures = RANDOM.uniform(300, 2200, (8, 500)).tolist()

    def ours(n, count=None):
        for T in temperatures[n][:count]:
            gas.TP = T, 101325.0
            dp.from_stream(gas).effective()

    def peer(n):
        for T in temperatures[n]:
            gas.TP = T, 101325.0
            gas.mix_diff_coeffs  # noqa: B018

    first, load = seconds(partial(ours, 0, 20)), np.median([seconds(_load_gri30) for _ in range(3)])
    print(
        f"{'gri30, the first 20 states':<42} {first:7.2f} s against {load:7.2f}: ratio {first / load:.0f} (target 30)"
    )
    race("gri30, from_stream(gas).effective()", ours, peer, 12, per=500)


def _load_gri30():
    """From a copy, as Cantera keeps what it has parsed."""
    import cantera

    source = next(path for folder in cantera.get_data_directories() if (path := Path(folder, "gri30.yaml")).exists())
    with tempfile.TemporaryDirectory() as folder:
        cantera.Solution(shutil.copy(source, Path(folder, f"{RANDOM.integers(10**9)}.yaml")))


def _fresh(name):
    command = [sys.executable, str(Path(__file__).with_name("solves.py")), name]
    return float(subprocess.run(command, check=True, capture_output=True, text=True).stdout)


def solves():
    """The best of five new processes each, taken in turn so that a slow spell of the machine falls on all."""
    for peer, names in (("yardstick", UNITS), ("gri30 loading", ["gri30", "gri30 dense"])):
        theirs, *times = np.min([[_fresh(name) for name in (peer, *names)] for _ in range(5)], axis=0)
        for name, ours in zip(names, times, strict=True):
            print(f"{name:<42} {ours:7.2f} s against {theirs:7.2f} ({peer}): ratio {ours / theirs:.3g}")


def films():
    for names, T, phase in ((["acetone", "methanol", "air"], 340.0, "gas"), (LIQUIDS[:3][::-1], 320.0, "liquid")):
        package, ends = dp.PropertyPackage(names), ([0.32, 0.53, 0.15], [0.02, 0.03, 0.95])

        def ours(n, package=package, T=T, phase=phase, ends=ends, stagnant=names[-1]):
            for step in range(20):
                package.film(T + n + step / 20, 1e5, *ends, 1e-4, stagnant, phase=phase)

        def peer(n, package=package, T=T, phase=phase, ends=ends):
            for step in range(20):
                package.at(T + n + step / 20, 1e5, ends[0], phase).fick()

        race(f"a film of three, {phase}, over fick()", ours, peer, 200, per=20)


def many_states():
    package, figures = dp.PropertyPackage(LIQUIDS), []
    for size in (10**4, 10**4, 10**5):
        state = RANDOM.uniform(295, 320, size), RANDOM.uniform(1e5, 3e5, size), RANDOM.dirichlet([4.0] * 10, size)
        taken = seconds(lambda state=state: package.at(*state).fick())
        tracemalloc.start()
        package.at(*state).fick()
        figures.append((taken, tracemalloc.get_traced_memory()[1] / 1e6))
        tracemalloc.stop()
    (t4, m4), (t5, m5) = figures[1:]
    print(f"1e4 to 1e5 states of 10 liquids: {t4:.2f} to {t5:.2f} s ({t5 / t4:.1f}x), {m4:.0f} to {m5:.0f} MB")


def _process(code):
    return subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout


_PEAK = "; print(next(line for line in open('/proc/self/status') if 'VmHWM' in line).split()[1])"


def start():
    ours = "import diffplug; diffplug.diffusivity('oxygen', 'water', 298.15)"
    peer = "from thermo import Chemical; Chemical('oxygen'); Chemical('water')"
    race("new process to first answer", lambda _: _process(ours), lambda _: _process(peer), 0.6, rounds=3, unit=1)
    print(f"  peak memory {int(_process(ours + _PEAK)) / 1000:.0f} MB (target 250)")


def scaling():
    for label, with_pressure in (("T", False), ("T and P", True)):
        figures = []
        for size in (10**6, 10**6, 10**7):
            T, P = RANDOM.uniform(285, 355, size), RANDOM.uniform(1e5, 2e6, size) if with_pressure else None
            call = partial(dp.diffusivity, "oxygen", "water", T, P)
            taken = min(seconds(call), seconds(call))
            tracemalloc.start()
            call()
            figures.append((taken, tracemalloc.get_traced_memory()[1] / 1e6))
            tracemalloc.stop()
        (t6, m6), (t7, m7) = figures[1:]
        print(f"1e6 to 1e7 points, {label}: {t6:.3f} to {t7:.3f} s ({t7 / t6:.1f}x), {m6:.0f} to {m7:.0f} MB")


def table():
    pairs = [(solute, solvent) for solute in GASES[5:10] for solvent in ("water", "ethanol", "toluene", "air")]
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.csv"), Path(folder, "out.csv")
        for size in (10**5, 10**6):
            with source.open("w", newline="") as file:
                rows = ((*pairs[i % 20], f"{T:.3f}", 1.5) for i, T in enumerate(RANDOM.uniform(285, 345, size)))
                csv.writer(file).writerows([("solute", "solvent", "T_K", "P (bar)")])
                csv.writer(file).writerows(rows)
            code = (
                "import pathlib, diffplug.files.table as t; "
                f"t.convert(pathlib.Path({str(source)!r}), pathlib.Path({str(target)!r}))"
            )
            began = time.perf_counter()
            peak = int(_process(code + _PEAK)) / 1000
            print(
                f"table of {size:,} rows: {time.perf_counter() - began:.1f} s, {peak:.0f} MB (target for 1e6: "
                "30 s, 500 MB)"
            )


if __name__ == "__main__":
    warnings.simplefilter("ignore", dp.DiffplugWarning)
    every = (solves, films, flame, columns, binary, many_states, scalars, arrays, packages, start, scaling, table)
    benchmarks = {work.__name__: work for work in every}
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
