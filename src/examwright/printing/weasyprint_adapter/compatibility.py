"""A check that the installed WeasyPrint has the private parts that the adapter relies on."""

import contextlib
import importlib
import inspect
import io
from collections.abc import Iterator
from functools import reduce
from typing import Any

from examwright.errors import UserError

MAJOR_VERSION = 70

#: What `hooks` replaces: its signature, and the function that must look it up by that name.
PATCHED = {
    "layout.block:iter_line_boxes": (
        "(context, box, position_y, bottom_space, skip_stack, containing_block, absolute_boxes, "
        "fixed_boxes, first_letter_style, first_line_style)",
        "layout.block:_linebox_layout",
    ),
    "layout.preferred:inline_min_content_width": (
        "(context, box, outer=True, skip_stack=None, first_line=False, is_line_start=False)",
        "layout.preferred:min_content_width",
    ),
    "layout.preferred:inline_max_content_width": (
        "(context, box, outer=True, is_line_start=False)",
        "layout.preferred:max_content_width",
    ),
    "html:handle_element": (
        "(element, box, get_image_from_uri, base_url)",
        "formatting_structure.build:element_to_box",
    ),
    "svg:SVG.draw_node": (
        "(self, node, font_size, fill_stroke=True, context=None)",
        "svg:SVG.draw",
    ),
    "text.line_break:get_font_description": ("(style)", "text.line_break:Layout.setup"),
}
#: The other functions and classes that are called, with their signatures.
CALLED = {
    "document:Page.paint": "(self, stream, scale=1)",
    "draw.text:draw_emojis": "(stream, style, x, y, emojis)",
    "draw.text:draw_first_line": "(stream, textbox, text_overflow, block_ellipsis, matrix)",
    "formatting_structure.boxes:ParentBox.copy_with_children": "(self, new_children)",
    "formatting_structure.boxes:ParentBox.descendants": "(self, placeholders=False)",
    "html:make_replaced_box": "(element, box, image)",
    "images:SVGImage": "(tree, base_url, url_fetcher, context)",
    "images:SVGImage.draw": "(self, stream, concrete_width, concrete_height, _style)",
    "images:SVGImage.get_intrinsic_size": "(self, image_resolution, font_size)",
    "layout:LayoutContext.add_running_element": "(self, box)",
    "layout.absolute:AbsolutePlaceholder": "(box)",
    "layout.float:avoid_collisions": "(context, box, containing_block, outer=True)",
    "layout.percent:resolve_one_percentage": "(box, property_name, refer_to)",
    "layout.percent:resolve_percentages": "(box, containing_block)",
    "pdf:generate_pdf": "(document, target, zoom, **options)",
    "pdf.stream:Stream.clone": "(self, **kwargs)",
    "svg:Node.get_child": "(self, id_)",
    "svg:SVG.draw": "(self, stream, concrete_width, concrete_height, base_url, context)",
    "svg:SVG.fill_stroke": "(self, fill, stroke, even_odd=False, text=False)",
    "svg:SVG.get_node_transform_matrix": "(self, node, font_size)",
    "svg:SVG.set_graphical_state": "(self, node, font_size, context=None)",
    "svg.defs:get_use_tree": "(svg, node, font_size)",
    "svg:SVG.length": "(self, length, font_size)",
    "svg.text:TextBox": "(pango_layout, style)",
    "svg.utils:size": "(string, font_size=None, percentage_reference=None)",
    "text.line_break:Layout.reactivate": "(self, style)",
    "text.line_break:split_first_line": (
        "(text, style, context, max_width, justification_spacing, is_line_start=True, "
        "minimum=False)"
    ),
}
#: What need only be there.
IMPORTED = (
    "css.properties:Dimension",
    "css.properties:INITIAL_VALUES",
    "formatting_structure:boxes",
    "layout:block",
    "layout:preferred",
    "matrix:Matrix",
    "svg.text:Style",
    "text:line_break",
    "text.ffi:ffi",
    "text.ffi:fontconfig",
    "text.ffi:gobject",
    "text.ffi:pango",
    "text.ffi:pangoft2",
    "text.fonts:FontConfiguration",
    "urls:URLFetcherResponse",
    "urls:iri_to_uri",
)
#: Attributes that the adapter reads or writes, by the function that sets or uses each.
_ATTRIBUTES = {
    "document:Page.__init__": ("_page_box",),
    "images:SVGImage.__init__": ("_svg",),
    "layout.absolute:AbsolutePlaceholder.__init__": ("_box",),
    "pdf.stream:Stream.__init__": ("_resources",),
    "svg.bounding_box:bounding_box_text": ("text_bounding_box",),
    "text.fonts:FontConfiguration.__init__": ("_config", "font_map"),
    "urls:URLFetcher.__init__": ("_fail_on_errors",),
}
#: The starts of the log messages from which `resources` learns that something was not drawn.
_LOG_MESSAGES = {
    "draw.text:draw_first_line": (".notdef glyph",),
    "images:SVGImage.draw": ("Failed to render",),
    "images:get_image_from_uri": ("Failed to load",),
}


def check_weasyprint() -> None:
    """Raise a `UserError` unless WeasyPrint is as expected, or an `OSError` if Pango is missing."""
    # WeasyPrint prints a banner of its own before it fails.
    with contextlib.redirect_stdout(io.StringIO()):
        version = importlib.import_module("weasyprint").__version__
    difference = next(_differences(version), None)
    if difference:
        raise UserError(
            f"PDFs cannot be made with WeasyPrint {version}: {difference}.",
            "Install a version that examwright knows: "
            f'pip install --force-reinstall "weasyprint=={MAJOR_VERSION}.0"',
        )


def _differences(version: str) -> Iterator[str]:
    if version.partition(".")[0] != str(MAJOR_VERSION):
        yield f"examwright is written for version {MAJOR_VERSION}"
    signatures = {name: signature for name, (signature, _) in PATCHED.items()} | CALLED
    for name in (*signatures, *IMPORTED):
        if (found := _find(name)) is None:
            yield f"it has no {_dotted(name)}"
        elif (expected := signatures.get(name)) and (signature := _signature(found)) != expected:
            yield f"{_dotted(name)} takes {signature}, not {expected}"
    callers = [(caller, (_dotted(name).split(".")[-1],)) for name, (_, caller) in PATCHED.items()]
    for function, words in (*callers, *_ATTRIBUTES.items(), *_LOG_MESSAGES.items()):
        for word in words:
            if not _mentions(_find(function), word):
                yield f"{_dotted(function)} no longer uses '{word}'"


def _dotted(name: str) -> str:
    return f"weasyprint.{name.replace(':', '.')}"


def _find(name: str) -> Any:
    module, _, path = name.partition(":")
    try:
        return reduce(getattr, path.split("."), importlib.import_module(f"weasyprint.{module}"))
    except (ImportError, AttributeError):
        return None


def _signature(function: Any) -> str:
    """Its parameters without their annotations, which change nothing."""
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


def _mentions(function: Any, word: str) -> bool:
    """Whether the function uses this name, or has a string that starts with it."""
    code = getattr(function, "__code__", None)
    return code is not None and (
        word in code.co_names
        or any(isinstance(each, str) and each.startswith(word) for each in code.co_consts)
    )
