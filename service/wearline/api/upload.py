"""POST /v1/advice/upload."""

from fastapi import APIRouter
from pydantic import Field
from starlette.requests import Request
from starlette.responses import Response

from wearline.api.answers import answer_types, respond_with_answer
from wearline.api.bodies import FORM, read_body
from wearline.api.spec import documented, schema_of
from wearline.operations.advice import advise_from_file
from wearline.schemas.advice import AdviceAnswer, AdviceUploadFields
from wearline.schemas.base import RequestModel
from wearline.schemas.problems import validate

router = APIRouter()


class _File(RequestModel):
    file: str = Field(
        description="The work orders: CSV, TSV or XLSX.", json_schema_extra={"format": "binary"}
    )


class AdviceUpload(AdviceUploadFields, _File):
    """A log of work orders, with the costs and options as flat fields."""


@router.post(
    "/v1/advice/upload",
    operation_id="advise_from_file",
    summary="Repair or replace, from an exported file",
    description="The same as /v1/advice, for a CSV, TSV or XLSX export from SAP PM, Maximo, Odoo, ERPNext "
    "or a spreadsheet. Times and rates are in hours unless `time_unit` says otherwise.",
    tags=["advice"],
    openapi_extra=documented(answer_types(AdviceAnswer), {FORM: schema_of(AdviceUpload)}),
)
async def upload(request: Request) -> Response:
    body = await read_body(request, (FORM,))

    def solve() -> tuple[AdviceUploadFields, AdviceAnswer]:
        content, fields = body.form()
        options = validate(AdviceUploadFields, fields)
        return options, advise_from_file(content, options, body.limits)

    return await respond_with_answer(request, AdviceAnswer, solve)
