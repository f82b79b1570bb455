"""The members to start from."""

import tomllib
from importlib.resources import files

from hibiware.app.draft import Draft
from hibiware.workflows.example import examples

MEMBERS = ("wall", "slab", "pier", "girder", "prism")


def template(member: str) -> Draft:
    """The command line's example of that name, if it has one."""
    text = examples().get(member) or files("hibiware.app").joinpath("templates", f"{member}.toml").read_text("utf-8")
    return Draft(text, tomllib.loads(text), f"{member}.toml")
