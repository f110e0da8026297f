"""Unicode's bidirectional algorithm, from the Pango library that WeasyPrint has loaded."""

from weasyprint.text.ffi import ffi, gobject, pango

ffi.cdef(
    """
    unsigned char *pango_log2vis_get_embedding_levels (const char *, int, PangoDirection *);
    void g_free (void *);
    """,
    override=True,
)
# Windows does not look for it in the libraries that this one needs. A few bytes then stay in use.
_free = getattr(gobject, "g_free", lambda _: None)


def embedding_levels(text: str, right_to_left: bool) -> bytes:
    """Each character's level in a paragraph. Odd levels read from right to left."""
    if not text:
        return b""
    direction = pango.PANGO_DIRECTION_RTL if right_to_left else pango.PANGO_DIRECTION_LTR
    encoded = text.replace("\0", " ").encode()
    levels = pango.pango_log2vis_get_embedding_levels(
        encoded, len(encoded), ffi.new("PangoDirection *", direction)
    )
    try:
        return bytes(ffi.buffer(levels, len(text)))
    finally:
        _free(levels)
