"""How far cracks of a given depth open.

The first stage (eqs 6-10) balances each cracked zone, and the second (eqs 11-14) the whole section, of whose movement
the ground takes its shares. Both are linear for a given set of open levels, so their repetition is solved at once.
"""

from hibiware.compiled import kernel
from hibiware.mechanics.cracks.state import BRIDGED, CLOSED, FREE, Cracking
from hibiware.transport.records import Record

_ROUNDS, _FREE_ROUNDS = 400, 30  # after the second, a level that shuts stays shut, so that none can flutter
_LOOSE = 1 - 1e-7  # of a release reaches the plane, so that a plain member cracked right through still has one


@kernel
def open_cracks(cracking: Cracking) -> int:
    """Find the openings and the plane. Returns -1, or a crack whose open zone did not settle."""
    for index, crack in enumerate(cracking.cracks):
        for zone in cracking.zones[index, : crack["reached"]]:
            zone["state"] = BRIDGED
    unsettled = -1
    for attempt in range(_ROUNDS):
        for row in range(3):
            for column in range(4):
                cracking.system[row, column] = 0.0
        for index in range(len(cracking.cracks)):
            _bridge(cracking, index)
            _release_freely(cracking, index)
        _move_plane(cracking)
        unsettled = -1
        for index in range(len(cracking.cracks)):
            if _revise(cracking, index, attempt < _FREE_ROUNDS):
                unsettled = index
        if unsettled < 0:
            break
    return unsettled


@kernel
def bar_spring(crack: Record, bar: Record) -> float:
    """The strain that a unit of opening adds to a bar (eqs 2 and 5, with ξ at the end of its debonded length)."""
    along = bar["depth"] / crack["depth"]
    debond = crack["debond_surface"] + (crack["debond_tip"] - crack["debond_surface"]) * along
    release = crack["release_surface"] + (crack["release_tip"] - crack["release_surface"]) * along
    return 1 / debond - 1 / release


@kernel
def is_bridging(cracking: Cracking, index: int, bar: Record) -> bool:
    return bar["depth"] < cracking.cracks[index]["depth"] and cracking.zones[index, bar["zone"]]["state"] == BRIDGED


@kernel
def _pull(level: Record, zone: Record) -> tuple[float, float, float, float]:
    """The force across a level's cracked share if it stayed shut: a constant, and a multiple of each movement."""
    share = zone["share"]
    held = share * level["force"] + level["released"] * share / level["cracked"]
    return held, share * level["ea"], share * level["ea_x"], share * level["ea_y"]


@kernel
def shut_force(cracking: Cracking, level: Record, zone: Record) -> float:
    pull, plane = _pull(level, zone), cracking.plane
    return pull[0] + pull[1] * plane[0] + pull[2] * plane[1] + pull[3] * plane[2]


@kernel
def _bridge(cracking: Cracking, index: int) -> None:
    """Eqs 6 and 7 for the openings at the surface and the tip. Without a bar in the open zone, eq 10 serves."""
    crack, zones, opening = cracking.cracks[index], cracking.zones[index], cracking.openings[index]
    a = b = c = d = 0.0  # the stiffness [[a, b], [c, d]]
    bars = levels = 0
    for bar in cracking.bars[crack["first_bar"] : crack["last_bar"]]:
        if is_bridging(cracking, index, bar):
            along, spring = bar["depth"] / crack["depth"], bar["stiffness"] * bar_spring(crack, bar)
            a, b, d = a + spring * (1 - along) ** 2, b + spring * along * (1 - along), d + spring * along**2
            bars += 1
    c = b
    for column in range(4):
        opening[0, column] = opening[1, column] = 0.0
    force_1 = force_2 = x_1 = x_2 = y_1 = y_2 = 0.0  # the released resultants per unit of each opening
    for zone in zones[: crack["reached"]]:
        if zone["state"] == BRIDGED:
            level, along, first, second = (
                cracking.levels[zone["level"]],
                zone["along"],
                zone["by_surface"],
                zone["by_tip"],
            )
            levels += 1
            a, b = a + (1 - along) * level["ea"] * first, b + (1 - along) * level["ea"] * second
            c, d = c + along * level["ea"] * first, d + along * level["ea"] * second
            force_1, force_2 = force_1 + level["ea"] * first, force_2 + level["ea"] * second
            x_1, x_2 = x_1 + level["ea_x"] * first, x_2 + level["ea_x"] * second
            y_1, y_2 = y_1 + level["ea_y"] * first, y_2 + level["ea_y"] * second
            for column, pull in enumerate(_pull(level, zone)):
                opening[0, column] += (1 - along) * pull
                opening[1, column] += along * pull
    determinant = a * d - b * c
    if bars == 0 or levels < 2 or not determinant > 1e-12 * a * d:
        for zone in zones[: crack["reached"]]:
            zone["state"] = FREE if zone["state"] == BRIDGED else zone["state"]
        for column in range(4):
            opening[0, column] = opening[1, column] = 0.0
        return
    for column in range(4):
        surface = (d * opening[0, column] - b * opening[1, column]) / determinant
        tip = (a * opening[1, column] - c * opening[0, column]) / determinant
        opening[0, column], opening[1, column] = surface, tip
        cracking.system[0, column] += force_1 * surface + force_2 * tip
        cracking.system[1, column] += x_1 * surface + x_2 * tip
        cracking.system[2, column] += y_1 * surface + y_2 * tip


@kernel
def _release_freely(cracking: Cracking, index: int) -> None:
    for zone in cracking.zones[index, : cracking.cracks[index]["reached"]]:
        level = cracking.levels[zone["level"]]
        if zone["state"] == FREE and level["ea"] > 0:
            x, y = level["ea_x"] / level["ea"], level["ea_y"] / level["ea"]
            for column, pull in enumerate(_pull(level, zone)):
                cracking.system[0, column] += pull
                cracking.system[1, column] += pull * x
                cracking.system[2, column] += pull * y


@kernel
def _move_plane(cracking: Cracking) -> None:
    """Solve plane = response · (base + system · (1, plane)), by Cramer's rule."""
    a, b, c = _equation(cracking, 0), _equation(cracking, 1), _equation(cracking, 2)
    determinant = _determinant(a, b, c, 1, 2, 3)
    cracking.plane[0] = _determinant(a, b, c, 0, 2, 3) / determinant
    cracking.plane[1] = _determinant(a, b, c, 1, 0, 3) / determinant
    cracking.plane[2] = _determinant(a, b, c, 1, 2, 0) / determinant


Equation = tuple[float, float, float, float]  # the right-hand side, then the three coefficients


@kernel
def _equation(cracking: Cracking, row: int) -> Equation:
    known = first = second = third = 0.0
    for resultant in range(3):
        response, system = cracking.response[row, resultant], cracking.system[resultant]
        known += response * (cracking.base[resultant] + system[0])
        first, second, third = first + response * system[1], second + response * system[2], third + response * system[3]
    return known, (row == 0) - _LOOSE * first, (row == 1) - _LOOSE * second, (row == 2) - _LOOSE * third


@kernel
def _determinant(a: Equation, b: Equation, c: Equation, i: int, j: int, k: int) -> float:
    return a[i] * (b[j] * c[k] - b[k] * c[j]) - a[j] * (b[i] * c[k] - b[k] * c[i]) + a[k] * (b[i] * c[j] - b[j] * c[i])


@kernel
def _revise(cracking: Cracking, index: int, may_reopen: bool) -> bool:
    """Set each level's strain. None overlaps, and none that is shut carries tension. Returns whether any changed."""
    crack, opening, plane = cracking.cracks[index], cracking.openings[index], cracking.plane
    crack["surface"] = opening[0, 0] + opening[0, 1] * plane[0] + opening[0, 2] * plane[1] + opening[0, 3] * plane[2]
    crack["tip"] = opening[1, 0] + opening[1, 1] * plane[0] + opening[1, 2] * plane[1] + opening[1, 3] * plane[2]
    changed = False
    for zone in cracking.zones[index, : crack["reached"]]:
        level, before = cracking.levels[zone["level"]], zone["state"]
        zone["strain"] = zone["by_surface"] * crack["surface"] + zone["by_tip"] * crack["tip"]
        if before != BRIDGED or zone["strain"] <= 0:
            force = shut_force(cracking, level, zone)
            opens = force > 0 and (may_reopen or before != CLOSED)
            zone["state"], zone["strain"] = (FREE, force / level["ea"]) if opens else (CLOSED, 0.0)
            changed |= zone["state"] != before
    return changed
