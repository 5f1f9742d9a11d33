"""Prints barcode labels, with an encoder that the product does not use."""

import numpy as np
import zxingcpp
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

Pixels = NDArray[np.uint8]

FORMATS = {
    "CODE128": "Code128",
    "CODE39": "Code39",
    "CODE93": "Code93",
    "CODABAR": "Codabar",
    "ITF": "ITF",
    "EAN13": "EAN13",
    "EAN8": "EAN8",
    "UPCA": "UPCA",
    "UPCE": "UPCE",
    "DATABAR": "DataBarExp",
    "QRCODE": "QRCode",
    "DATAMATRIX": "DataMatrix",
}


def modules(symbology: str, text: str, gs1: bool = False) -> Pixels:
    """A pixel for each module, with no quiet zone. Bars have one row."""
    kind = getattr(zxingcpp.BarcodeFormat, FORMATS[symbology])
    code = zxingcpp.create_barcode(text, kind, **({"gs1": True} if gs1 else {}))
    pixels = np.array(code.to_image(scale=1, add_quiet_zones=False))
    return pixels if symbology in ("QRCODE", "DATAMATRIX") else pixels[2:3]


def label(symbology: str, text: str, module: float, gs1: bool = False) -> Image.Image:
    """With its text below. `module` is in pixels."""
    bars = modules(symbology, text, gs1)
    rows = bars.shape[0] if bars.shape[0] > 1 else max(bars.shape[1] // 4, 24)
    size = (8 * bars.shape[1], 8 * rows)
    sheet = Image.new("L", (size[0] + 176, size[1] + 176), 255)
    sheet.paste(Image.fromarray(bars).resize(size, Image.Resampling.NEAREST), (88, 48))
    shown = "".join(letter for letter in text if letter.isprintable())
    font = ImageFont.load_default(min(80, 1.6 * sheet.width / (len(shown) + 1)))
    ImageDraw.Draw(sheet).text((sheet.width / 2, size[1] + 84), shown, 0, font, "mt")
    scaled = (round(sheet.width * module / 8), round(sheet.height * module / 8))
    return sheet.resize(scaled, Image.Resampling.BOX)


def random_text(symbology: str, rng: np.random.Generator) -> str:
    lengths = {"EAN13": 12, "EAN8": 7, "UPCA": 11, "ITF": 13}
    if symbology not in lengths:
        return "".join(rng.choice(list("ABCDEFGHKLMNPRSTUVWXYZ0123456789"), rng.integers(6, 11)))
    digits = [rng.integers(1, 10), *rng.integers(0, 10, lengths[symbology] - 1)]
    weighted = sum(digit * (3 - 2 * (i % 2)) for i, digit in enumerate(reversed(digits)))
    return "".join(map(str, [*digits, -weighted % 10]))
