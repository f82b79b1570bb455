"""A case file as `hibiware prestress` reads it: the section, its materials and its bars."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ModelWrapValidatorHandler, PrivateAttr, StrictStr, model_validator

from hibiware.case.checks import Code
from hibiware.case.embedded import Bars, check_bars
from hibiware.case.fields import BadKey, Table
from hibiware.case.geometry import Part, check_parts
from hibiware.case.material import Material
from hibiware.case.prestress_options import PrestressOptions
from hibiware.case.schema import FORMAT_VERSION, Case, _check_concrete_modulus, _readable_version
from hibiware.errors import suggest


class PrestressCase(Table):
    format_version: Annotated[int, BeforeValidator(_readable_version)] = FORMAT_VERSION
    title: StrictStr = ""
    materials: dict[str, Material]
    parts: dict[str, Part]
    bars: list[Bars] = []  # noqa: RUF012 (pydantic copies defaults)
    code: Code = Code()
    prestress: PrestressOptions = PrestressOptions()

    _ignored: list[str] = PrivateAttr([])  # tables that only a run reads

    @model_validator(mode="wrap")
    @classmethod
    def _passes_over_a_run(cls, given: Any, check: ModelWrapValidatorHandler[Self]) -> Self:
        known = dict.fromkeys([*cls.model_fields, *Case.model_fields, *Case.unsupported])
        for key in given:
            if key not in known:
                raise BadKey(key, f"is not a known key. {suggest(key, known)}")
        case = check({key: value for key, value in given.items() if key in cls.model_fields})
        case._ignored = [key for key in given if key not in cls.model_fields]
        return case

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        check_parts(self.parts)
        for name, part in self.parts.items():
            if part.material not in self.materials:
                cure = suggest(part.material, self.materials) if self.materials else "Add that table."
                raise BadKey(f"parts.{name}.material", f'names "{part.material}", which is not under materials. {cure}')
            _check_concrete_modulus(part, self.materials[part.material])
        check_bars(self.parts, self.bars)
        for name in self.prestress.parts or ():
            if name not in self.parts:
                raise BadKey("prestress.parts", f'names "{name}", which is no part. {suggest(name, self.parts)}')
        for index in self.prestress.cut.release if self.prestress.cut else ():
            if not 0 <= index < len(self.bars):
                raise BadKey(
                    "prestress.cut.release",
                    f"names {index}, and the case has {len(self.bars)} [[bars]] tables. Number them from 0.",
                )
        return self
