"""Remake the tables and the plots of docs/validation.md; with --check, only hold to them."""

import sys


def main():
    from tools.validation import accuracy, asymmetry, invariance, page, pictures, recognition, speed

    slow_parts = [accuracy.other_sensors]
    for module in (asymmetry, invariance, recognition, speed):
        slow_parts += module.PARTS
    if "--check" in sys.argv:
        worse = [item for part in slow_parts for item in page.shortfalls(part.__name__, [*part()])]
        print(*worse or ["The slower figures of docs/validation.md hold."], sep="\n")
        return bool(worse)
    for part in (*accuracy.QUICK_PARTS, *slow_parts):
        print(page.write(part.__name__, [*part()]), flush=True)
    pictures.save_all(page.PAGE.parent / "images")
    return 0
