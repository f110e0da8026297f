"""The instructor's pages, under /staff."""

from examwright.web.staff import (
    bank,
    build,
    drafts,
    drills,
    exams,
    marks,
    responses,
    results,
    sittings,
    students,
)

BLUEPRINTS = tuple(
    module.pages
    for module in (
        exams,
        bank,
        drafts,
        build,
        students,
        sittings,
        responses,
        marks,
        results,
        drills,
    )
)
