"""Does text that was decoded as Windows-1252 look as if it had another code page?

Western words have an accent here and there: ``crème``, ``Größe``. Cyrillic, Greek or Chinese come
out as nothing but accents (``÷àé``), and Japanese or Polish with signs among letters (``Bia³a``).
"""

import re

SAMPLE = 1 << 20  # characters
PUNCTUATION = "\xa0«»“”„‘’‹›…–—•·´°€£¥§©®™¡¿²³¹¼½¾ºªµ±"  # noqa: RUF001
WITHIN_WORDS = "\xa0\xad’‘´–—·…°×²µ€®™"  # noqa: RUF001
SHORT_WORDS = {"à", "á", "å", "è", "é", "í", "ó", "ô", "ö", "ø", "ça", "çà", "på", "þá", "þó"}


def foreign_word(text: str) -> str | None:
    """A garbled word, if a quarter of the different words with accents or signs are so."""
    words = dict.fromkeys(re.findall(r"[^\0-@\[-`{-\x7f]+", text[:SAMPLE]))
    accented = [word for word in words if not word.isascii()]
    garbled = [word for word in accented if is_garbled(word.strip(PUNCTUATION))]
    return garbled[0] if garbled and 4 * len(garbled) >= len(accented) else None


def is_garbled(word: str) -> bool:
    if word.isascii() or word.lower() in SHORT_WORDS or word in "×÷":  # noqa: RUF001
        return False
    signs = [x for x in word if x in "ƒˆ" or not (x.isalpha() or x in WITHIN_WORDS)]
    return bool(signs or re.search("[À-ÿ]{4}", word) or not re.search("[A-Za-z]", word))
