"""LaTeX as MathML. latex2mathml passes a user's markup and links through, so its tree is written out here."""

import re
from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_TAGS = """math menclose mfrac mi mn mo mover mpadded mphantom mroot mrow mspace msqrt mstyle msub msubsup
msup mtable mtd mtext mtr munder munderover""".split()
_ATTRIBUTES = """accent columnalign depth display displaystyle fence form height largeop linethickness lspace
mathvariant maxsize minsize movablelimits notation rspace scriptlevel stretchy width""".split()
_SCRIPTS = {"msub": 1, "msup": 1, "msubsup": 2}
_LONGEST = 20_000
# What the library does not know, in terms that it does.
_RESPELLINGS = (
    (r"\\(begin|end)\{(?:aligned|gathered|multlined)\}(?:\[[tcb]\])?", r"\\\1{align*}"),
    (r"\\(begin|end)\{alignedat\}(?:\{\d+\})?", r"\\\1{align*}"),
    (r"\\(begin|end)\{dcases\}", r"\\\1{cases}"),
    (r"\\(?:eq)?ref\s*\{([^{}]*)\}", r"(\1)"),
    (r"\\operatorname\s*\{(\w+)\}", r"\\mathrm{\1}"),
    (r"\\pmod\s*(?:\{([^{}]*)\}|(\w))", r"\\quad (\\mathrm{mod}\\, \1\2)"),
    (r"\\genfrac\s*\{(\\?\S)\}\{(\\?\S)\}", r"\\genfrac\1\2"),
    (r"(\\genfrac\s*(?:\{[^{}]*\}|\\?\S){3})\{\}", r"\1{0}"),
    (r"\(-1\)", "({-1})"),  # else the sign is spaced as a subtraction
    (r"\\coloneqq\b", ":="),
)


def to_mathml(latex: str, *, block: bool) -> str:
    """What cannot be typeset is shown as it was typed."""
    source = re.sub(r"\\(?:text|mbox|textrm)\s*\{((?:[^{}$]*\$[^$]+\$)+[^{}$]*)\}", _mixed_text, latex)
    for old, new in _RESPELLINGS:
        source = re.sub(old, new, source)
    try:
        if len(source) <= _LONGEST:
            return _written(convert_to_element(source, display="block" if block else "inline"))
    except Exception:  # the library's errors share no base, and bad input raises built-in ones too
        pass
    return f"<code>{escape(latex)}</code>"


def _mixed_text(text: re.Match[str]) -> str:
    return "".join(
        f"{{{run}}}" if k % 2 else (rf"\text{{{run}}}" if run else "")
        for k, run in enumerate(text[1].split("$"))
    )


def _written(element: Element) -> str:
    tag = element.tag if element.tag in _TAGS else "mrow"
    attributes = "".join(f' {key}="{escape(x)}"' for key, x in element.attrib.items() if key in _ATTRIBUTES)
    text = re.sub(r"&#x[0-9A-Fa-f]{1,6};", lambda entity: unescape(entity[0]), element.text or "")
    if tag == "mi" and len(text) > 1:
        attributes += ' class="word"'
    children = list(map(_written, element))
    # The library leaves the brackets of a binomial or a matrix loose beside its exponent.
    if (scripts := _SCRIPTS.get(tag)) and len(children) > scripts + 1:
        if element[0].tag != "mo":
            raise ValueError("the loose brackets are in the exponent")
        children = ["<mrow>", *children[:-scripts], "</mrow>", *children[-scripts:]]
    return f"<{tag}{attributes}>{escape(text)}{''.join(children)}</{tag}>"
