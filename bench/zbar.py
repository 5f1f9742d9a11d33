"""ZBar as it comes, through its C library."""

import ctypes

from bench.labels import Pixels

NAMES = {"EAN-13": "EAN13", "EAN-8": "EAN8", "UPC-A": "UPCA", "I2/5": "ITF", "QR-Code": "QRCODE"}
GREY = int.from_bytes(b"Y800", "little")

library = ctypes.CDLL("libzbar.so.0")
for name in ("image_scanner_create", "image_create", "image_first_symbol", "symbol_next"):
    getattr(library, f"zbar_{name}").restype = ctypes.c_void_p
library.zbar_symbol_get_data.restype = library.zbar_get_symbol_name.restype = ctypes.c_char_p


def read(grey: Pixels) -> set[tuple[str, str]]:
    """Pairs of symbology and text. Several threads may call it at once."""
    scanner = ctypes.c_void_p(library.zbar_image_scanner_create())
    image = ctypes.c_void_p(library.zbar_image_create())
    library.zbar_image_set_format(image, ctypes.c_ulong(GREY))
    library.zbar_image_set_size(image, grey.shape[1], grey.shape[0])
    library.zbar_image_set_data(
        image, ctypes.c_void_p(grey.ctypes.data), ctypes.c_ulong(grey.size), None
    )
    library.zbar_scan_image(scanner, image)
    codes = set()
    symbol = ctypes.c_void_p(library.zbar_image_first_symbol(image))
    while symbol:
        kind = library.zbar_get_symbol_name(library.zbar_symbol_get_type(symbol)).decode()
        text = library.zbar_symbol_get_data(symbol).decode(errors="replace")
        codes.add((NAMES.get(kind, kind.upper().replace("-", "")), text))
        symbol = ctypes.c_void_p(library.zbar_symbol_next(symbol))
    library.zbar_image_destroy(image)
    library.zbar_image_scanner_destroy(scanner)
    return codes
