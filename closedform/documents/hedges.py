"""Words that keep a sentence from simply asserting its equations, or that turn to another case."""

import re

from closedform.documents.objections import Ground, Objection

OTHER_CASE = re.compile(
    r"(?<!unless )\botherwise\b(?! (?:stated|specified|noted))|\b(?:if|when) (?:it|not|they)\b"
    r"|\b(?:in|for|to|consider) the (?!general|special|base)(?:\w+ ){1,2}cases?"
    r"(?=[,.:]| (?:we|it|the|this)\b)|\b(?:remaining|other|opposite) cases?\b",
    re.I,
)
ALL_CASES = re.compile(
    r"\b(?:in general|general case|(?:both|all|either|any|each|the two) cases?|altogether|finally|no longer"
    r"|(?:drop|remov|without)\w* (?:the|this|that) (?:assumption|hypothesis|restriction))\b",
    re.I,
)
WITHDRAWS = re.compile(
    r"\b(?:(?:drop|remov|without|relax)\w* (?:the|this|that|our) "
    r"(?:assumption|hypothesis|restriction|condition)|no longer|(?:do|need) not (?:assume|suppose|require))",
    re.I,
)
NEGATES = re.compile(r"\b(?:unless|except|other than|not for)\b[^,;]*$", re.I)
DISCLAIMER = re.compile(
    r"\b(?:true or false|disprove|which of the following|(?:find|spot) the (?:error|mistake|flaw)"
    r"|(?:for|towards?|by|sake of|way of) (?:a )?contradiction|[to][on] the contrary|suppose not"
    r"|(?:be|is) (?:an?|the) (?:\w+ )?counter-?example)",
    re.I,
)
"""Nothing is asserted for a while after these."""

OTHER_ARITHMETIC = re.compile(
    r"\b(?:(?:of|in) characteristic(?! (?:zero|0|poly|func|eq|root))|finite field|Boolean"
    r"|tropical|m(?:in|ax)-plus|in degrees|(?:work\w*|comput\w+|taken|everything)(?: \w+)? mod(?:ulo)?\b)",
    re.I,
)
"""After these, what fails for numbers may well hold."""

_DENIES = re.compile(
    r"\b(?:not (?:true|hold)|false|wrong(?:ly)?|incorrect(?:ly)?|fails?|mistake\w*|erroneous\w*"
    r"|misprint\w*|typo|tempt\w+|naive\w*|contradict\w+|absurd|iff"
    r"|(?<=\w )(?<!of )whether|only (?:if|when)|disprove"
    r"|impossible|umbral\w*|(?:has|have|is|are) no)\b|\?",
    re.I,
)
_ASKS = re.compile(
    r"\b(?:solve|solving|roots? of|solutions? (?:of|to)(?! \w+ recur)|characteristic \w+"
    r"|(?:for|in) which|look(?:ing)? for"
    r"|(?:determine|find|count) (?:all|every|the (?:\w+ ){1,3}(?:with|such))|diophantine|guess)\b"
    r"(?!.*\b(?:to (?:get|obtain|find)|gives|yields|so|hence|we (?:get|obtain|find))\b)",
    re.I,
)
_LIMITS = re.compile(
    r"\b(?:(?:does|do|need|is|are) not|cannot|never|no(?! matter)|none|approximat\w+|roughly"
    r"|asymptotic\w*|modulo|mod"
    r"|(?:sufficiently |for )(?:large|small)|(?:large|small) enough|unless|except)\b|n't\b",
    re.I,
)
IF_IN_WORDS = re.compile(r"\b(?:if|when(?:ever)?|provided) (?!we\b|one\b|you\b)[a-z' -]+(?=,| then\b)", re.I)


def hedges(sentence: str, lead: str) -> list[Objection]:
    """`lead` are the words of the sentence that lead up to the equation."""
    sentence = " ".join(sentence.split())
    if match := _DENIES.search(sentence) or _ASKS.search(sentence):
        ground = Ground.NOT_CLAIMED
    elif match := _LIMITS.search(lead):
        ground = Ground.NOT_READ
    elif match := _LIMITS.search(sentence):
        ground = Ground.GUESSED
    else:
        return []
    return [Objection(ground, f"its sentence says {match[0]!r}")]
