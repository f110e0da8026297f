"""Files that are tried first and stored afterwards, perhaps by another server."""

import secrets
from datetime import timedelta

from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exchange.spreadsheets import parse_table
from examwright.store.models.base import now
from examwright.store.uploads import Upload, UploadStore

__all__ = ["Upload"]

KEPT_FOR = timedelta(days=1)


def store_upload(course: Course, name: str, content: bytes) -> str:
    parse_table(content, name)
    upload = Upload(secrets.token_hex(8), name, content)
    with course.database.writing() as session:
        UploadStore(session).add_upload(upload, now() - KEPT_FOR)
    return upload.id


def find_upload(course: Course, upload_id: str) -> Upload:
    with course.database.reading() as session:
        upload = UploadStore(session).upload(upload_id)
    if upload is None:
        raise UserError("That file has been stored already, or is too old.", "Upload it again.")
    return upload


def delete_upload(course: Course, upload_id: str) -> None:
    with course.database.writing() as session:
        UploadStore(session).drop_upload(upload_id)
