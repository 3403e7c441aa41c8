"""Keeping what users wrote as text."""

import re


def plain(text: str) -> str:
    """`text` for an element that renders Markdown, so that it shows as written.

    The word joiner after a colon, dot or at-sign keeps addresses and emoji codes from being recognised.
    """
    escaped = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(text.split()))
    return re.sub(r"(?<=[:@])(?=\S)|(?<=www)(?=\\\.)", "\u2060", escaped, flags=re.IGNORECASE)
