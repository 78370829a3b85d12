"""Recognises the left side of `M_{ij} = ...` as a name for the thing claimed, and reads what it says."""

from collections.abc import Collection
from dataclasses import dataclass

from closedform.expression.linear import Linear
from closedform.expression.tree import Num
from closedform.latex.layout.items import Group, Item, group_of, has, spelling
from closedform.latex.layout.pieces import Piece, letter_of, pieces_of
from closedform.latex.reader import Reader
from closedform.latex.values import matrices

SIZE_LETTERS = ("n", "N", "m", "M", "d", "k")


@dataclass
class Label:
    indices: tuple[str, str] = ("i", "j")
    is_determinant: bool = False
    is_inverse: bool = False
    size: Linear | None = None
    first: int | None = None
    """The first index, if it gives their range."""


def label_of(reader: Reader, left: Group, meaningful: Collection[str], *, determinant: bool) -> Label | None:
    """None if the left side is a formula of its own."""
    if has(left.items, "SIGN", "OPERATOR", "RELATION") or not left.items:
        return None
    label, pieces = Label(), pieces_of(left.items)
    if pieces[0].atom.text in ("det", "abs") and (len(pieces) > 1) == (pieces[0].atom.text == "det"):
        label.is_determinant, meaningful = (
            True,
            ("n", "i", "j", "delta") if pieces[0].atom.text == "abs" else (),
        )
    scripted: list[Piece] = []
    if pieces[0].atom.text == "det":
        scripted.append(pieces.pop(0))
    if not _is_name(pieces, meaningful, scripted):
        return None
    for piece in scripted:
        _read_scripts(reader, label, piece, determinant)
    return label


def _is_name(pieces: list[Piece], meaningful: Collection[str], scripted: list[Piece]) -> bool:
    """One letter or bracketed name, with only scripts and arguments after it."""
    if not pieces or len(pieces) > 2 or any(piece.after for piece in pieces):
        return False
    head, *more = pieces
    if bracket := group_of(head.atom, "(", "[", "{", "abs"):
        if has(bracket.items, "SIGN", "OPERATOR") or not _is_name(
            pieces_of(bracket.items), meaningful, scripted
        ):
            return False
    elif head.atom.kind not in ("SYMBOL", "NAME", "SET") or head.atom.text in meaningful:
        return False
    scripted.append(head)
    for piece in more:
        if not (arguments := piece.bracket("(", "[")) or (bracket and bracket.text != "("):
            return False
        scripted += [Piece(arguments, lower=arguments), piece]
    return True


def _read_scripts(reader: Reader, label: Label, piece: Piece, determinant: bool) -> None:
    lower, upper = piece.lower, piece.upper
    if lower and matrices.is_index_range(lower):
        indices, first, last = matrices.index_range(reader, lower, upper)
        if not (isinstance(first, Num) and isinstance(first.value, int)):
            raise lower.place.refuse("a label's indices must start at a number")
        label.indices, label.first, label.size = indices, first.value, Linear.of(last) - first.value + 1
        return
    if lower:
        _read_indices(reader, label, lower, determinant)
    mark = spelling(upper.items) if upper else ""
    order = group_of(upper.only, "(") if upper else None
    if upper and (mark in ("ij", "i,j") or (order and letter_of(order) in SIZE_LETTERS[:3])):
        _read_indices(reader, label, order or upper, determinant)
    elif mark == "-1" and not determinant and not label.is_inverse:
        label.is_inverse = True
    elif upper:
        raise upper.place.refuse(
            "this label is not of the matrix itself; restate the claim for M_{ij} or D_n"
        )


def _read_indices(reader: Reader, label: Label, group: Group, determinant: bool) -> None:
    """A row and a column, a size, or all three. The letters behind a determinant may be its parameters."""
    parts: list[Item] = [item for item in group.items if item.kind != "SEPARATOR"]
    is_call = group.text != "{"
    if len(parts) > 1 and all(item.kind == "SYMBOL" for item in parts):
        letters = [item.text for item in parts if item.text != "n"]
        if len(set(letters)) == len(letters) == 2 and not (
            is_call and determinant and not label.is_determinant
        ):
            label.indices = (letters[0], letters[1])
        elif not (is_call and determinant):
            raise group.place.refuse("a label must name a general entry, as M_{ij} does")
    elif is_call and (has(parts, "DOTS") and determinant or letter_of(group) not in (None, *SIZE_LETTERS)):
        return
    elif has(group.items, "SEPARATOR") or (label.size and is_call and not letter_of(group)):
        raise group.place.refuse(
            "a label's indices must be plain letters; restate the claim for M_{ij} or D_n"
        )
    elif not label.size:
        label.size = Linear.of(matrices.square_size(reader, group) or reader.value(group))
