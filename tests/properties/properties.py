"""properties.py PROPERTY SEED: checks one property of every tool in enrolled.py, on random tables."""

import re
import sys

from enrolled import USES
from tables import ROOT, USERS, Tables, assert_same_rows, attempt, parse, run, write

CONVERTERS = ["convert-table --convention flow", "convert-table --convention kappa", "physical-units"]


def enrolment(_):
    tools = [path.stem for path in (ROOT / "tools").glob("*.c")]
    readers = {tool for tool in tools if re.search(r"^ +--(header|theories) ", run(f"{tool} --help"), re.M)}
    assert readers == {use.command.split()[0] for use in USES}, "enrol each tool that reads tables in enrolled.py"


def each_use(check):
    def check_all(tables):
        for use in USES:
            print(use.command, flush=True)
            check(tables, use)

    return check_all


def both_theories(tables, use):
    return parse(tables.table(use.table, 0)) + parse(tables.table(use.table, 1))


@each_use
def order(tables, use):
    if use.table == "one theory":
        return
    rows = both_theories(tables, use)
    shuffled = tables.random.sample(rows, len(rows)) if len(rows) > 2 else rows[::-1]
    assert_same_rows(parse(run(use.command, write(rows))), parse(run(use.command, write(shuffled))))


@each_use
def independence(tables, use):
    if use.table == "one theory":
        assert "one row" in attempt(use.command, write(both_theories(tables, use))).stderr
        return
    first, second = (tables.table(use.table, which) for which in (0, 1))
    assert_same_rows(parse(run(use.command, first + second)), parse(run(use.command, first)) + parse(run(use.command, second)))


@each_use
def continuum_labels(tables, use):
    """Two tables of results that differ only in their scale are of two theories."""
    if use.table in ("rows", "theories", "one theory") or not use.carries:
        return
    rows = parse(tables.table(use.table, 0))
    other = [row | {"scale": "2"} for row in rows]
    assert_same_rows(parse(run(use.command, write(rows + other))), parse(run(use.command, write(rows))) + parse(run(use.command, write(other))))


def assert_kept(row, expected):
    for name, cell in expected.items():
        spellings = [prefix + name for prefix in ("", "given_", "given_given_")] + [name + "_mean"]
        assert cell in [row.get(spelling) for spelling in spellings], f"{name}: {[row.get(spelling) for spelling in spellings]}"


@each_use
def users_columns(tables, use):
    """They come out as they went in, also from the converters that follow."""
    if not use.carries:
        return
    plain = parse(run(use.command, tables.table(use.table, 0)))
    text = run(use.command, tables.table(use.table, 0, True))
    assert_kept(parse(text)[-1], USERS)
    if use.table not in ("sizes", "scans", "barriers"):  # whose noise is drawn anew
        assert_same_rows(plain, parse(text), names=plain[0].keys() - {"as_given"})
    for converter in CONVERTERS:
        done = attempt(converter, text)
        if done.returncode == 0:
            assert_kept(parse(done.stdout)[-1], USERS)
        else:
            assert attempt(converter, write(plain)).returncode != 0, done.stderr


def users_observables(tables):
    """The same for columns that a stage of the user's adds to measure's rows."""
    rows = parse(tables.table("rows", 0))
    measured = re.compile(r"phi[56]$|g_min_cross5|(corr|prop)_|cluster_|log_[wq]|kappa|extent|volume")
    added = {name: cell for name, cell in USERS.items() if name not in rows[0] and not measured.match(name) and cell[0].isdigit() and "-" not in cell}
    text = write([row | added for row in rows])
    for command in "average", "histogram --bins 1 --blocks 1", "reweight --convention kappa --source 0.01", "cat":
        for converter in "convert-table --convention flow", "physical-units --spacing 0.5 --scale 1":
            print(command, converter, flush=True)
            row = parse(run(f"{command} | {converter}", text))[0]
            assert_kept({name.removeprefix("given_"): cell for name, cell in row.items() if cell in added.values()}, added)


@each_use
def conversions(tables, use):
    """A tool gives the same before and after a converter, or else refuses converted rows."""
    if use.table in ("theories", "one theory", "continua") or use.command.split()[0] in ("plot-table", "convert-table", "physical-units"):
        return
    text = tables.table(use.table, 0)
    for converter in CONVERTERS:
        if use.table == "rows" and converter == "physical-units":
            converter += " --spacing 0.5 --scale 1"
        before = attempt(f"{converter} | {use.command}", text)
        if use.table in ("sizes", "scans", "barriers"):
            names = {"m2", "lambda", "size", "U2", "U2_err", "m2_err", "tension", "tension_err", "convention", "scheme"}
            assert_same_rows(parse(before.stdout), parse(run(f"{use.command} | {converter}", text)), names, 1e-4)
        else:
            assert before.returncode != 0 and re.search(f"put {converter.split()[0]} last|no column '(count|low|U1|phibar)", before.stderr), before.stderr


@each_use
def conventions_of_theories(tables, use):
    """A theory that is stated in another convention is the same theory."""
    if use.table not in ("theories", "one theory") or use.command.split()[0] in ("tune-mass", "constrain-gen", "cfg-convert"):
        return  # those tune a mass, or take fields, in the convention given
    text = tables.table(use.table, 0)
    command = use.command + (" | convert-table --convention quarter" if use.command.startswith("free-energy") else "")
    converted = parse(run(command, run("convert-table --convention quarter", text)))
    standard = parse(run(command, text))
    assert_same_rows(standard, converted, names={"size", "m2", "U2", "g", "log_z", "ratio"}, tolerance=1e-3)


globals()[sys.argv[1]](Tables(int(sys.argv[2])))
