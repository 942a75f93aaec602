"""Read back what a page draws, and use it as a reader would."""

import base64
import io
import json
import re

from PIL import Image

from tests.inputs.town import at


def data_of(file):
    return json.loads(re.search(r'id="data">(.*?)</script>', file.read_text("utf-8"))[1])


def layers(file, switch):
    return [layer for layer in data_of(file)["layers"] if layer["switch"] == switch]


def label_at(layer, x, y):
    """The legend's line for a picture's colour, at metres from the town's corner."""
    png = base64.b64decode(layer["picture"]["url"].split(",")[1])
    image = Image.open(io.BytesIO(png)).convert("RGBA")
    (west, south, east, north), (x, y) = layer["picture"]["bounds"], at(x, y)
    across, down = (x - west) / (east - west), (north - y) / (north - south)
    *colour, alpha = image.getpixel((int(across * image.width), int(down * image.height)))
    by_colour = {mark["colour"]: mark["label"] for mark in layer["marks"]}
    return by_colour[f"#{bytes(colour).hex()}"] if alpha else None


def on_screen(page, x, y):
    """Where a place of the town is in the window, judged from the flood picture's edges."""
    page.locator("#canvas").scroll_into_view_if_needed()
    west, south, east, north = json.loads(page.text_content("#data"))["pictured"]
    box, (x, y) = page.locator(".leaflet-flood-pane img").bounding_box(), at(x, y)
    across, down = (x - west) / (east - west), (north - y) / (north - south)
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def colour_on_screen(page, x, y):
    spot = tuple(map(int, on_screen(page, x, y)))
    return f"#{bytes(Image.open(io.BytesIO(page.screenshot())).getpixel(spot)[:3]).hex()}"


def legend(page):
    return page.locator("#legend li").all_inner_texts()
