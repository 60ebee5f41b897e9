"""Plain URLs: reading an uploaded file, short links and downloads."""

import datetime as dt
import io
import json
from typing import Any

from dash import Dash
from flask import Response, abort, jsonify, redirect, request, send_file

from seirlab.data.example_files import EXAMPLE_FILES
from seirlab.data.reading.sources import MAX_BYTES, too_large
from seirlab.data.scenario_files import to_json
from seirlab.data.spreadsheets import dataset_rows, file_name, template_rows, to_csv, to_xlsx
from seirlab.data.storage.database import StorageError
from seirlab.data.storage.store import default_store
from seirlab.models.support.errors import SeirError
from seirlab.workflows.uploads.previews import Preview, preview_of


def _attachment(content: bytes, name: str, suffix: str) -> Response:
    return send_file(
        io.BytesIO(content), as_attachment=True, download_name=f"{file_name(name)}.{suffix}"
    )


def _text(message: str, status: int) -> Response:
    return Response(message, status, mimetype="text/plain")


def read_upload() -> Response:
    """The file is the request's body. It is read in memory, and nothing of it is stored."""
    file = request.args.get("file", "")[:300]
    try:
        fields = {str(k): str(v) for k, v in json.loads(request.args.get("options", "{}")).items()}
    except (ValueError, AttributeError):
        return _text("The options must be a JSON object.", 400)
    if (request.content_length or 0) > MAX_BYTES:
        preview = Preview(file=file, error=str(too_large()))
    else:
        request.max_content_length = MAX_BYTES
        preview = preview_of(request.get_data(cache=False), file, fields)
    return jsonify(preview.model_dump(mode="json"))


def download(version: str, suffix: str) -> Response:
    """A saved scenario as JSON, or a saved dataset as CSV or a workbook."""
    try:
        if suffix == "json":
            saved, stored = default_store().scenario(version)
            return _attachment(to_json(stored).encode(), saved.name, suffix)
        table = default_store().saved_dataset(version)
    except SeirError as error:
        return _text(str(error), 503 if isinstance(error, StorageError) else 404)
    rows = dataset_rows(table.dataset)
    content = to_csv(rows).encode() if suffix == "csv" else to_xlsx({"Counts": rows})
    return _attachment(content, " ".join(dict.fromkeys([table.name, table.dataset.name])), suffix)


def template() -> Response:
    """A workbook in the layout that the reader expects, for the user to fill in."""
    return _attachment(
        to_xlsx({"Counts": template_rows(dt.date.today())}), "seirlab-template", "xlsx"
    )


def example(name: str) -> Response:
    """One of the Data page's example files, in the language of the request."""
    found = EXAMPLE_FILES.get(name) or abort(404)
    return send_file(io.BytesIO(found.content()), as_attachment=True, download_name=found.file_name)


def short_link(version: str) -> Any:
    """Redirects `/s/<version>` to that saved version in Explore."""
    return redirect(f"../?saved={version if version.isalnum() else ''}")


def register(app: Dash) -> None:
    app.server.json.sort_keys = False  # the order of a dataset's series is the file's
    app.server.add_url_rule("/read", view_func=read_upload, methods=["POST"])
    app.server.add_url_rule("/download/<version>.<any(json,csv,xlsx):suffix>", view_func=download)
    app.server.add_url_rule("/template.xlsx", view_func=template)
    app.server.add_url_rule("/examples/<name>.csv", view_func=example)
    app.server.add_url_rule("/s/<version>", view_func=short_link)
