"""What is read from a crack after a step: its widths, its open zone, its bars, and how well it balances."""

from hibiware.arrays import FloatArray
from hibiware.compiled import kernel
from hibiware.mechanics.cracks import state
from hibiware.mechanics.cracks.opening import bar_spring, is_bridging, shut_force
from hibiware.mechanics.cracks.state import CLOSED, Cracking
from hibiware.mechanics.increments import Structure
from hibiware.mechanics.plane import plane_under
from hibiware.mechanics.restraint import restrain


@kernel
def read_crack(cracking: Cracking, member: Structure, index: int, row: FloatArray, profile: FloatArray) -> None:
    """Fill a row of the log, and the opening of each level, in SI units. Both begin as zeros."""
    crack, zones = cracking.cracks[index], cracking.zones[index]
    reached, depth, begun, found = int(crack["reached"]), crack["depth"], 0, False
    row[state.DEPTH] = depth
    for place in range(reached):
        zone = zones[place]
        if zone["state"] == CLOSED:
            begun = place + 1
            continue
        release = crack["release_surface"] + (crack["release_tip"] - crack["release_surface"]) * zone["along"]
        profile[place] = zone["strain"] / zone["share"] * release
        if zone["state"] == state.BRIDGED:
            profile[place] = max(crack["surface"] + (crack["tip"] - crack["surface"]) * zone["along"], 0.0)
        if not found:
            row[state.OPEN_FROM], found = zone["begin"], True
        row[state.OPEN_TO] = min(zone["end"], depth)
        if place == reached - 1 or zones[place + 1]["state"] != zone["state"]:
            near, far = _straightened(cracking, index, profile, begun, place + 1)
            row[state.WIDEST] = max(row[state.WIDEST], near, far)
            row[state.WIDTH] = near if begun == 0 else row[state.WIDTH]
            row[state.TIP_WIDTH] = far if place == reached - 1 else 0.0
            begun = place + 1
    _read_bars(cracking, member, index, row)


@kernel
def _straightened(cracking: Cracking, index: int, profile: FloatArray, first: int, last: int) -> tuple[float, float]:
    """The widths at the ends of a stretch of open levels, from the straight line of the same area and moment."""
    zones, depth = cracking.zones[index], cracking.cracks[index]["depth"]
    near, far = zones[first]["begin"], min(zones[last - 1]["end"], depth)
    area = moment = inertia = 0.0
    for place in range(first, last):
        size, lever = (
            min(zones[place]["end"], depth) - zones[place]["begin"],
            zones[place]["along"] * depth - (near + far) / 2,
        )
        area, moment, inertia = (
            area + size * profile[place],
            moment + size * lever * profile[place],
            inertia + size * lever**2,
        )
    mean, rise = area / (far - near), moment / inertia * (far - near) / 2 if last - first > 1 else 0.0
    return max(mean - rise, 0.0), max(mean + rise, 0.0)


@kernel
def _read_bars(cracking: Cracking, member: Structure, index: int, row: FloatArray) -> None:
    """The greatest stress in a bar at the crack, and what the first stage leaves of force and moment (eqs 6 and 7)."""
    crack, fibres = cracking.cracks[index], cracking.change.fibres
    force = moment = 0.0
    most = -1e300 if crack["last_bar"] > crack["first_bar"] else 0.0
    for bar in cracking.bars[crack["first_bar"] : crack["last_bar"]]:
        stress = member.fibres.stress[bar["own_fibre"]] + fibres.stress[bar["fibre"]]
        if is_bridging(cracking, index, bar):
            along = bar["depth"] / crack["depth"]
            added = (
                bar["stiffness"]
                * bar_spring(crack, bar)
                * (crack["surface"] + (crack["tip"] - crack["surface"]) * along)
            )
            stress, force, moment = stress + added / fibres.area[bar["fibre"]], force - added, moment - added * along
        most = max(most, stress)
        row[state.BAR_USE] = max(row[state.BAR_USE], stress / bar["yield_strength"])
    row[state.BAR_STRESS], strength = most, 1.0
    for zone in cracking.zones[index, : crack["reached"]]:
        level = cracking.levels[zone["level"]]
        left = shut_force(cracking, level, zone) - level["ea"] * zone["strain"]
        left = max(left, 0.0) if zone["state"] == CLOSED else left
        force, moment, strength = force + left, moment + left * zone["along"], strength + level["strength"]
    row[state.UNBALANCED] = max(abs(force) / strength, abs(moment) / strength, _unbalanced_section(cracking))


@kernel
def _unbalanced_section(cracking: Cracking) -> float:
    """What the second stage leaves: the movement still due to the step's strains, over the cracking strain."""
    change, strips = cracking.change, len(cracking.strips)
    fibres, plane = change.fibres, change.fibres.plane[0]
    force = about_x = about_y = strength = reach = 0.0
    for fibre in range(len(fibres.area)):
        area = cracking.strips[fibre - 2 * strips]["area"] if 2 * strips <= fibre < 3 * strips else fibres.area[fibre]
        held = area * fibres.modulus[fibre] * change.imposed[fibre]
        force, about_x, about_y = force + held, about_x + held * fibres.x[fibre], about_y + held * fibres.y[fibre]
        strength += area * change.ageing.strength[fibre] * (fibre < 2 * strips)
        reach = max(reach, abs(fibres.x[fibre]), abs(fibres.y[fibre]))
    axial, slope_x, slope_y = restrain(change.support, plane, plane_under(plane, force, about_x, about_y))
    due = abs(axial - cracking.plane[0]) + reach * (abs(slope_x - cracking.plane[1]) + abs(slope_y - cracking.plane[2]))
    return due * plane["ea"] / strength if strength > 0 else 0.0
