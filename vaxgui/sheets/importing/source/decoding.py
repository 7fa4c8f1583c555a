"""From the bytes of a text file to its text, whatever it was saved as."""

import codecs
import re
import unicodedata
from itertools import pairwise

from vaxgui.errors import InputError
from vaxgui.sheets.importing.vocabulary import product_of, says
from vaxgui.text.translation import tr

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What spreadsheets save in, the most used first: a tie goes to the earlier one.
CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1254", "cp1257", "cp1253", "cp1255", "cp1256", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "mac_roman", "cp850", "cp852", "cp866", "koi8_r", "iso8859_2"),
    "euc_jp",
)
# The letters beyond ASCII of one language each. A wrong code page mixes letters that no language has
# together.
_ALPHABETS = """àâæçéèêëîïôœùûüÿ äöüß áéíñóúüºª àèéìòù áàâãçéêíóôõúºª åäöéæø áéíóúæö àçèéíïòóúü
    áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţșț çğıi̇öşü
    ąčęėįšųūž āčēģīķļņšūž äõöüšž"""
# Nearly any two bytes are a character in each East Asian code page, but only these codes are in everyday use.
_EVERYDAY = {
    "cp932": re.compile(rb"[\x81-\x98].|[\xa6-\xdf]"),
    "euc_jp": re.compile(rb"[\xa1-\xa5\xb0-\xcf][\xa1-\xfe]"),
    "gb18030": re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp949": re.compile(rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1-\xc6]."),
}
_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f]+(?:[A-Za-z]+[^\x00-\x7f]*)*")
_PUNCTUATION = "\xa0–—‘’“”„«»€£°®™…·"


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and its encoding if that is a guess. Raises `InputError` if the bytes are no text, or not in
    the encoding that is given or marked."""
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(content)
    if encoding:
        return _strictly(content, encoding), ""
    if control := re.search(rb"[\x00-\x08]", content.rstrip(b"\0")):
        line = content.count(b"\n", 0, control.start()) + 1
        raise InputError(tr("This is not a text file, or it is damaged at line {line}.", line=line))
    try:
        return _tidy(content.decode("utf-8")), ""
    except UnicodeDecodeError:
        if mended := _nearly_utf8(content):
            return _tidy(mended), "utf-8"
        encoding = _code_page(content)
        return _tidy(content.decode(encoding, "replace")), encoding


def _strictly(content: bytes, encoding: str) -> str:
    try:
        return _tidy(content.decode(encoding))
    except LookupError:
        raise InputError(tr("There is no encoding “{name}”. Try utf-8 or cp1252.", name=encoding)) from None
    except UnicodeError:
        raise InputError(tr("The file is cut short, or is not all {name}.", name=encoding)) from None


def _tidy(text: str) -> str:
    """Without byte-order marks, which joined files have in the middle too, or an end-of-file character."""
    return text.replace("\ufeff", "").rstrip("\0\x1a")


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) < max(1, len(head) // 8) or min(even, odd) > max(even, odd) // 8:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _nearly_utf8(content: bytes) -> str | None:
    """UTF-8 with a few bytes from a line that was added in another program."""
    text = content.decode("utf-8", "surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", text))
    if len(text) - len(text.encode("ascii", "ignore")) < 3 * stray:
        return None
    return re.sub(
        "[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text
    )


def _code_page(content: bytes) -> str:
    """Statistical detectors need prose. A table has a few names, so judge the spelling of those."""
    pieces = re.findall(rb"[^\r\n\t,;\"]+", content[:1_000_000]) if not content[:1_000_000].isascii() else []
    pieces = pieces or content.splitlines()
    sample = b"\n".join([piece[:200] for piece in dict.fromkeys(pieces) if not piece.isascii()][:200])
    scores = {name: _oddness(sample.decode(name, "replace"), name) for name in CODE_PAGES}
    best = [name for name in CODE_PAGES if scores[name] == min(scores.values())]
    best = [name for name in best if name != "euc_jp"] or best  # too rare to win a tie
    if len(best) == 1 or best[0] == "cp1252":
        return best[0]
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    match = from_bytes(sample, cp_isolation=best).best()
    return match.encoding if match else best[0]


def _oddness(text: str, code_page: str) -> float:
    words = [word.strip(_PUNCTUATION) for word in _WORD.findall(text)]
    latin = {sign for sign in "".join(words).lower() if _script(sign) == "LATIN" and not sign.isascii()}
    foreign = min(len(latin - set(alphabet)) for alphabet in _ALPHABETS.split())
    familiar = sum(
        says(word, "date", "dose", "quantity", "vaccine") or product_of(word) is not None for word in words
    )
    everyday, signs = _EVERYDAY.get(code_page), [sign for sign in text if not sign.isascii()]
    rare = sum(not everyday.fullmatch(sign.encode(code_page, "replace")) for sign in signs) if everyday else 0
    rare += len(re.findall("[‘’“”„–—…]{2}", text))
    return rare + foreign + sum(map(_word_oddness, words)) - familiar


def _word_oddness(word: str) -> float:
    symbols = sum(unicodedata.category(sign)[0] not in "LM" and sign not in _PUNCTUATION for sign in word)
    letters = [sign for sign in word if sign.isalpha()]
    scripts = set(map(_script, letters)) - {"HIRAGANA", "KATAKANA", "IDEOGRAPHIC", "MASCULINE", "FEMININE"}
    capitals = sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word))
    capitals += any(not b.isascii() and b.isupper() and c.islower() for b, c in pairwise(letters[1:]))
    all_accents = scripts == {"LATIN"} and len(letters) > 2 and not any(map(str.isascii, letters))
    return 2 * (symbols + (len(scripts) > 1) + all_accents) + ("HALFWIDTH" in scripts) + capitals


def _script(letter: str) -> str:
    return re.split("[ -]", unicodedata.name(letter, ""))[0]
