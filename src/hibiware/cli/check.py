"""The `check` command."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from hibiware.cli.layout import section, wrapped
from hibiware.cli.options import Changes, Json

_UNITS = dict.fromkeys(("length", "width", "crack_width", "release_length", "debond_length", "diameter"), "mm")
_UNITS |= {"ground_modulus": "MPa", "peak_temperature": "°C", "temperature_difference": "K", "temperature": "°C"}
_UNITS |= {"humidity": "%", "section_loss": "%", "speed": "m/s", "wind": "m/s", "heat_transfer": "W/m²K"}
_LONGEST_LIST = 6


def check(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).")],
    out: Annotated[
        Path | None, typer.Option(metavar="PATH", help="A PNG file or a folder; by default CASE-section.png, here.")
    ] = None,
    changes: Changes = None,
    pieces: Annotated[
        list[Path] | None, typer.Option("--with", metavar="FILE", help="As for run. May be repeated.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Check a case and draw its section, without running it."""
    from hibiware.case.load import parse_changes
    from hibiware.workflows.check import check_file

    found = check_file(case, out, pieces=pieces or (), overrides=parse_changes(changes))
    print(json.dumps(found, indent=2) if as_json else _describe(found))


def _describe(found: Mapping[str, Any]) -> str:
    lines = [found["title"]] if found["title"] else []
    lines += [wrapped(f"  {label:13}", text) for label, text in _overview(found).items()]
    lines += section("Parts", (f"{name}: {_part(part)}" for name, part in found["parts"].items()))
    lines += section("Faces", map(_faces, found.get("faces", ())))
    pipes = ({key: value for key, value in each.items() if key not in ("x", "y")} for each in found.get("pipes", ()))
    lines += section("Pipes", map(_keys, pipes))
    lines += section("Cracks", (f"{name}: {_keys(crack)}" for name, crack in found.get("cracks", {}).items()))
    unverified = ((key, found["defaults"][key]) for key in found["unverified"])
    lines += section(
        f"Unverified defaults, which the case can set ({len(found['unverified'])} of the {len(found['defaults'])} "
        "used; --json lists all)",
        (f"{key} = {_value(each['value'])} {each['unit']}".rstrip() for key, each in unverified),
    )
    lines += ["", *(wrapped("Warning: ", warning) for warning in found["warnings"])]
    return "\n".join([*lines, f"The case is ready for `hibiware {found['command']}`. Drew it in {found['drawing']}"])


def _overview(found: Mapping[str, Any]) -> dict[str, str]:
    if found["command"] != "run":
        return {}
    start = f", from {found['start'][:16].replace('T', ' ')}" if "start" in found else ""
    lines = {
        "Duration": f"{found['days']:,.6g} days{start}",
        "Follows": ", ".join([*found.get("follows", ()), "stress"]),
    }
    if weather := found.get("weather"):
        lines["Weather"] = f"{weather['source']}; mean {weather['mean_temperature']:.1f} °C"
    if "air" in found:
        lines["Air"] = _keys(found["air"])
    lines["Restraint"] = _keys(found["restraint"]) if "restraint" in found else "none: the member is free"
    if "limits" in found:
        lines["Limits"] = f"{_keys(found['limits'])}; by {found['edition']}"
    if "probes" in found:
        lines["Probes"] = ", ".join(f"{name} {_value(point)}" for name, point in found["probes"].items())
    return lines | {"Size": f"{found['nodes']:,} nodes, {found['steps']:,} steps"}


def _part(part: Mapping[str, Any]) -> str:
    words = [part["material"], f"{part['width']:,.6g} × {part['height']:,.6g} mm"]
    if "temperature" in part:
        state = "ground" if part.get("ground") else f"cast on day {part['cast']:g}" if "cast" in part else "hardened"
        age = f" ({part['age']:g} days old)" if "age" in part else ""
        words.append(f"{state}{age} at {part['temperature']:.1f} °C")
    words += [part["stress_law"]] if "stress_law" in part else []
    words += [f"{part['bars']:,} bars ({part['steel_ratio']:.2f} %)"] if "bars" in part else []
    return ", ".join(words)


def _faces(group: Mapping[str, Any]) -> str:
    names = " and ".join(f"{part} ({', '.join(faces)})" for part, faces in group["faces"].items())
    return f"{names}: {'; '.join(group['course'])}"


def _keys(table: Mapping[str, Any]) -> str:
    given = {key: value for key, value in table.items() if value is not None}
    units = {key: unit for key, unit in _UNITS.items() if not isinstance(given.get(key), str)}
    return ", ".join(f"{key} = {_value(value)} {units.get(key, '')}".rstrip() for key, value in given.items())


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_value(each)}" for key, each in value.items() if each is not None) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value[:_LONGEST_LIST]))}{', ...' * (len(value) > _LONGEST_LIST)}]"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
