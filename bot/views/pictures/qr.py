"""A link as a QR code."""

import io


def draw_qr(link: str) -> bytes:
    """Return a PNG."""
    import segno  # only here, since most runs never draw one

    picture = io.BytesIO()
    segno.make_qr(link).save(picture, kind="png", scale=8)
    return picture.getvalue()
