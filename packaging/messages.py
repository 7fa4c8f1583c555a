"""Finding the messages in the source, and the calls that could not be translated."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog

# Each function, and the names of its leading arguments.
KEYWORDS = {"tr": ("id",), "marked": ("id",), "trn": ("id", "plural"), "trc": ("context", "id")}
_PLACEHOLDER = re.compile(r"\{[^{}]*\}|[{}]|%\(\w+\)\w|%[s%]")


def placeholders(text: str) -> set[str]:
    """Ours, and argparse's. A stray brace counts as one, since it would stop the message from showing."""
    return set(_PLACEHOLDER.findall(text))


def extract(package: Path) -> tuple[Catalog, list[str]]:
    """The messages, and the faults. Places have no line numbers, so that an edit moves no catalogue."""
    catalogue, faults = Catalog(), []
    for path in sorted(package.rglob("*.py"), key=Path.as_posix):
        place = path.relative_to(package.parent).as_posix()
        for keyword, call, at_import in _calls(ast.parse(path.read_bytes())):
            texts = dict(zip(KEYWORDS[keyword], map(_literal, call.args), strict=False))
            if fault := _fault(keyword, call, texts, at_import) or _add(catalogue, texts, place):
                faults.append(f"{place}:{call.lineno}: {fault}")
    return catalogue, faults


def _calls(node: ast.AST, at_import: bool = True) -> Iterator[tuple[str, ast.Call, bool]]:
    if isinstance(node, ast.Call) and (name := ast.unparse(node.func).rpartition(".")[2]) in KEYWORDS:
        yield name, node, at_import
    body = getattr(node, "body", None) if isinstance(node, ast.FunctionDef | ast.Lambda) else []
    later = body if isinstance(body, list) else [body]
    for child in ast.iter_child_nodes(node):
        yield from _calls(child, at_import and child not in later)


def _literal(node: ast.expr) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _is_looked_up(node: ast.expr) -> bool:
    """Whether it can be a constant that `marked` put in the catalogue, rather than text made on the spot."""
    match node:
        case ast.IfExp(body=one, orelse=other):
            return _is_looked_up(one) and _is_looked_up(other)
        case ast.BoolOp(values=values):
            return all(map(_is_looked_up, values))
        case ast.Call(func=ast.Attribute(attr="get"), args=[_, *default]):
            return all(map(_is_looked_up, default))
        case ast.Call(func=ast.Attribute(attr=method)):
            return not hasattr(str, method)
        case ast.Subscript(value=ast.Dict(values=values) | ast.Tuple(elts=values)):
            return all(map(_is_looked_up, values))
    return _literal(node) == "" or isinstance(node, ast.Name | ast.Attribute | ast.Subscript | ast.Call)


def _fault(keyword: str, call: ast.Call, texts: dict[str, str | None], at_import: bool) -> str | None:
    if at_import and keyword != "marked":
        return f"{keyword}() runs at import, before the language is known: use marked()"
    if None in texts.values():
        known = keyword == "tr" and _is_looked_up(call.args[0])
        return None if known else f"the message of {keyword}() is not a literal"
    given = {f"{{{argument.arg}}}" for argument in call.keywords} | ({"{n}"} if keyword == "trn" else set())
    needed = {name for text in texts.values() for name in placeholders(text or "") if name[0] != "%"}
    if keyword != "marked" and "{None}" not in given and needed - given:  # {None} stands for **values
        return f"no value is given for {', '.join(sorted(needed - given))}"
    return None


def _add(catalogue: Catalog, texts: dict[str, str | None], place: str) -> str | None:
    if not (singular := texts["id"]):
        return None
    message = (singular, plural) if (plural := texts.get("plural")) else singular
    if (earlier := catalogue.get(singular, texts.get("context"))) and earlier.id != message:
        return f"{singular!r} has another plural, or none, in {earlier.locations[0][0]}"
    catalogue.add(
        message, ("", "") if plural else "", locations=[(place, None)], context=texts.get("context")
    )
    return None
