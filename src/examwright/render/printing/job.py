"""Printing a run of documents into one file."""

import html
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from examwright.render.printing.system import check_printing
from examwright.slots import Slotted
from examwright.textfiles import written_whole


@dataclass(frozen=True, slots=True)
class Printed:
    pages: tuple[int, ...]
    warnings: tuple[str, ...]
    layouts: int


def print_documents(
    documents: Sequence[Slotted],
    path: Path,
    *,
    title: str = "",
    double_sided: bool = False,
    split: Sequence[Path] = (),
    progress: Callable[[int, int], None] | None = None,
    stamp: bool = True,
) -> Printed:
    check_printing()
    import pikepdf
    import weasyprint

    whole, pages = pikepdf.new(), []
    fetcher = weasyprint.URLFetcher(allowed_protocols=["data"])
    for index, document in enumerate(documents):
        data = weasyprint.HTML(string=document.filled(html.escape), url_fetcher=fetcher).write_pdf()
        one = pikepdf.open(io.BytesIO(data))
        whole.pages.extend(one.pages)
        pages.append(len(one.pages))
        if double_sided and pages[-1] % 2:
            whole.add_blank_page()
        if split:
            with written_whole(split[index]) as scratch:
                scratch.write_bytes(data)
        if progress:
            progress(index + 1, len(documents))
    with written_whole(path) as scratch:
        whole.save(scratch)
    return Printed(tuple(pages), (), len(pages))


def print_html(markup: str, path: Path, *, title: str = "") -> Printed:
    return print_documents([Slotted(markup)], path, title=title)
