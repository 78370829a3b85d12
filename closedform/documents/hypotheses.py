"""The shapes in which a sentence plainly makes a hypothesis. Any other remark on a letter narrows nothing."""

import re

from closedform.documents.conditions import Cue
from closedform.documents.phrases import Phrase
from closedform.documents.qualities import BOUND, DIVIDES, QUALITY_WORD

_FILLER = (
    rf"(?:{QUALITY_WORD}|{DIVIDES}|{BOUND}|\d+\b"
    r"|(?:an?|any|all|every|each|both|two|three|fixed|arbitrary|given|distinct"
    r"|be|is|are|to|being|denotes?|and|with|such|that|satisfying|of|in the range|also|now|first"
    r"|further|instead|us|(?:number|value|parameter|variable|pair|choice|angle)s?|index|indices)\b)"
)
_FILLERS = rf"(?:[ ,]|{_FILLER})*"
_OPENER = (
    r"\b(?:for|if|when(?:ever)?|where|here|with|provided|as long as|given|since|because|every|any|throughout"
    r"|let(?:ting)?|suppos\w+|assum\w+|fix|tak(?:e|ing)|set(?:ting)?|put(?:ting)?|substituting|consider"
    r"|(?:in|for|consider) the (?:special |particular )?case(?: where| when)?"
    r"|(?:in )?case(?: \w{1,3})? ?[:.]?)(?!\w)"
)
_LEADING = re.compile(
    r"(?:^|[,:;]|\b(?:that|then|and|but|now|thus|hence|so|therefore|first|next|finally|also|moreover|we|have"
    r"|get|obtain|holds?|valid|true|satisf\w+|given|defined|gives|yields|becomes|reads|particular|may|can))"
    rf"[ (]*{_OPENER}{_FILLERS}$",
    re.I,
)
_FOLLOWING = re.compile(
    r"[ ,;.()]*(?:(?:and|but|while|whereas|then|that is|we have),? )*"
    rf"(?:(?:which |this )?(?:holds|(?:is )?(?:valid|true)) )?(?:{_OPENER})?{_FILLERS}",
    re.I,
)
_DESCRIPTION = re.compile(_FILLERS, re.I)
_GOES_ON = re.compile(r"$|[.:;()]|(?:then|we|one|the|this|it|there|where|for|if|when|let|gives|yields)\b")
_STOPS = re.compile(r"$|[.:;()]|(?:where|for|if|when|by|which|as \w+ed)\b")
_STARTS_CLAUSE = re.compile(r";|\b(?:and|but|while|whereas)\b")
_TURNS = re.compile(r";.|\b(?:and|or|not|but|while|whereas|though|although|etc|general\w*|too|as well)\b")
_NEXT_CLAUSE = re.compile(r"[ ,;]*(?:while|whereas|but|otherwise)\b")
_BOTH_PARITIES = re.compile(r"\beven\b.*\bodd\b|\bodd\b.*\beven\b")
_KIND_OF = re.compile(rf"\b(?:for|every|any|all|each) (?!the\b){_FILLERS}((?:[\w-]+ ){{1,3}})$", re.I)
_LINKING = re.compile(r"\b(?:in|on|of|at|by|to|over|the|we|for|if|some|then)\b")
_RESTRICTS = re.compile(
    r"(?:not|which|whose|having|other|greater|less|larger|smaller|between|has|have|lies|satisfies|belongs)\b"
)
_WIDENS = ("not necessarily", "either sign", "or odd", "or even")
_PREDICATE = re.compile(r"(?:satisf\w+|obeys?|holds?|can|may|equals?|and|that|by|as|so|but|while)\b")
_ACCOUNTED_FOR = re.compile(
    rf"{_OPENER}|\b{_FILLER}|\b(?:then|the|we|have|hence|thus|so|therefore|moreover"
    r"|following|holds?|it|follows|includ\w+|zero)\b",
    re.I,
)
_INCOMPLETE = re.compile(r"\b(?:be|is|are|an?|with|that|of) $")


def is_value(phrase: Phrase) -> bool:
    """It would pin a letter to a number or to another letter, or is given for one case."""
    chain = phrase.chain
    if chain.relations != ["="] or chain.is_list or not chain.sides[0].letter or phrase.is_displayed:
        return False
    is_bare = chain.sides[1].letter or chain.sides[1].is_number
    return bool(is_bare or phrase.cue in (Cue.IF, Cue.FOR)) and not phrase.says_define


def plainly_supposed(found: list[Phrase], major: list[int]) -> set[int]:
    """The phrases that stand where a hypothesis does. `major` are the positions of the equations."""
    plain, ranged = set(), set[str]()
    is_open, is_trailing = True, False
    for k, phrase in enumerate(found):
        names = phrase.chain.letters
        if k in major:
            is_open, is_trailing, ranged = True, True, set()
            continue
        is_between = bool(major) and major[0] < k < major[-1]
        is_trailing &= not (is_between and _STARTS_CLAUSE.search(phrase.before))
        if not _DESCRIPTION.fullmatch(phrase.before):
            may_lead = not names & ranged and not any(x < k for x in major)
            is_open = bool(_FOLLOWING.fullmatch(phrase.before) or may_lead and _LEADING.search(phrase.before))
        is_mixed = any(map(_BOTH_PARITIES.search, (phrase.before, phrase.after)))
        if is_open and not is_mixed and _ends_plainly(phrase, is_trailing, is_between):
            plain.add(k)
        ranged |= names if is_open and phrase.cue == Cue.FOR else set()
    return plain


def _beyond_description(words: str) -> tuple[str, str]:
    match = _DESCRIPTION.match(words)
    end = match.end() if match else 0
    return words[:end], words[end:]


def _ends_plainly(phrase: Phrase, is_trailing: bool, is_between: bool) -> bool:
    """Nothing after it widens it, or starts a clause that it does not govern."""
    description, rest = _beyond_description(phrase.after)
    if is_between and _NEXT_CLAUSE.match(rest):
        return True
    is_put_in = phrase.cue == Cue.LET and re.match(r"in(?:to)? \S", rest)
    goes_on = _GOES_ON.match(rest) or is_put_in or re.search(r"(?i)\bfor (?:all|every|any) $", phrase.before)
    has_comma = description.endswith(", ") and (is_between or not is_trailing)
    return bool(has_comma or (_STOPS.match(rest) if is_trailing else goes_on)) and not _TURNS.search(rest)


def unread_words(opening: str) -> str:
    """Of the clause that leads up to an equation, those that are not of a hypothesis that we can read."""
    return " ".join(re.findall(r"[A-Za-z]{2,}", _ACCOUNTED_FOR.sub(" ", opening)))


def is_described_further(phrase: Phrase) -> bool:
    """By words that are not understood, as in "every perfect number n" or "an integer that is not prime"."""
    chain = phrase.chain
    if phrase.cue not in (Cue.IF, Cue.FOR, Cue.LET) or not chain.members[-1].letter or chain.is_equation:
        return False
    kind = _KIND_OF.search(phrase.before)
    if kind and not _DESCRIPTION.fullmatch(kind[1]) and not _LINKING.search(kind[1]):
        return True
    description, rest = _beyond_description(phrase.after)
    goes_on = rest and not _GOES_ON.match(rest)
    if rest.startswith(_WIDENS):
        return False
    is_predicate = phrase.cue == Cue.FOR and _PREDICATE.match(rest)
    if phrase.cue != Cue.LET and goes_on and "," not in description and not is_predicate:
        return True  # "if a and b add up to zero", "for m and n without a common factor"
    if not (_LEADING.search(phrase.before) or _FOLLOWING.fullmatch(phrase.before)):
        return False
    is_cut_short = _INCOMPLETE.search(description) and goes_on
    return bool(re.match(r" \w", description) and (is_cut_short or _RESTRICTS.match(rest)))
