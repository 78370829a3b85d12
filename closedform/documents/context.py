"""Reads a document from top to bottom, and gives each equation all that the document has said about it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from closedform.documents import naming, qualities
from closedform.documents.clauses import Clauses
from closedform.documents.conditions import (
    Condition,
    Cue,
    Kind,
    by_first_natural,
    conditions_of,
    merged,
    sure,
)
from closedform.documents.definitions import Definiens, Meanings
from closedform.documents.hedges import ALL_CASES
from closedform.documents.introductions import Introductions, Role
from closedform.documents.marks import ASSUME
from closedform.documents.matrices import MatrixClaim
from closedform.documents.objections import Objection
from closedform.documents.phrases import Phrase
from closedform.documents.pieces import LABEL, Boundary, Display, Document, Mark
from closedform.documents.scopes import Scopes
from closedform.documents.sentences import PARAGRAPH, Inset, Sentence, sentences
from closedform.errors import UsageError, failed_on_it
from closedform.expression.functions import FUNCTIONS
from closedform.expression.names import Letter
from closedform.expression.place import Place
from closedform.expression.tree import Compare, Member, Node, Unread, free_letters
from closedform.latex.chains import Read, chains_of
from closedform.latex.identities import Link
from closedform.latex.sides import Side
from closedform.latex.statement import Source, read_domain

_FOLLOWS_ON = re.compile(
    r" *(?:$|Then|So\b|Hence|Thus|This (?:gives|yields)|We (?:then )?(?:get|have|obtain|find)|It follows)"
)
_THROUGHOUT = re.compile(r"throughout|from now on|in what follows|in the sequel|henceforth", re.I)
_IN_THIS_SECTION = re.compile(r"(?:in|throughout) this (?:sub)?section", re.I)
_SOON_REAL = ("x", "y", "t", "theta")
_SMALL_EQUATION = 16


@dataclass
class Statement:
    """A chain that may be a claim, as trees."""

    links: list[Link]
    read: Read
    place: Place
    role: Role
    first_link: int
    """The number of its first link in the chain as printed."""
    about: MatrixClaim | None
    """If it gives a matrix's inverse or determinant. Each link then has the formula on its right."""
    stated: list[Condition]
    earlier: list[Condition]
    """Said elsewhere in the section, and perhaps still meant."""
    kept: list[Condition]
    """Among the stated ones, those that had lapsed."""
    doubted: list[Condition]
    """Those that can be read, and that the text may or may not suppose."""
    unread_words: str
    """Those that lead up to it, and may be a hypothesis."""
    meanings: dict[Letter, Meanings]
    objections: list[Objection]
    ties: dict[Letter, str]
    objects: dict[Letter, str]
    not_commuting: dict[str, str]
    quantified: frozenset[str]
    """The letters of "for all"."""
    universal: frozenset[str]
    """Those, and the others for which it is asserted in so many words."""
    arbitrary: frozenset[Letter]
    """The sequences of which it is said that they may be any."""
    mentioned: frozenset[str]
    """The standard functions whose names occur in the document."""
    conventions: naming.StatedConventions
    is_inline: bool
    is_result: bool
    """It stands in a theorem, or after words such as "satisfies"."""
    is_derived: bool
    """It follows words such as "hence" or "we get"."""
    is_aside: bool
    """It looks like a condition or a remark beside the display's claim."""
    has_decimal: bool

    def names_standard(self, letter: Letter, known: Definiens) -> bool:
        """Whether the document names a standard function of this letter, which it defined elsewhere."""
        is_named = any(letter.name + letter.shape in FUNCTIONS[name].letters for name in self.mentioned)
        return is_named and known.is_set_aside


@dataclass
class Passage:
    """A display or an inline formula, sorted out."""

    place: Place
    display: Display | None
    statements: list[Statement] = field(default_factory=list)
    defines: bool = False
    reasons: list[str] = field(default_factory=list)
    """Why a part of it gave no statement."""
    is_unfinished: bool = False


def read_passages(document: Document, lets: Sequence[Source] = ()) -> list[Passage]:
    """Every display, and the inline formulas that assert an equation. `lets` overrule the document."""
    reader = _Reader(document)
    for let in lets:
        reader.symbols.define_by_mark(let.place, chains_of(let))
    for part in sentences(document.pieces):
        if isinstance(part, Sentence):
            reader.read_safely(part)
        elif isinstance(part, Boundary):
            reader.cross(part)
        else:
            reader.obey(part)
    return list(reader.passages.values())


class _Reader:
    def __init__(self, document: Document) -> None:
        text = naming.plain_text(document)
        self.mentioned = naming.functions_mentioned(text)
        self.first_natural, self.conventions = naming.first_natural(text), naming.StatedConventions.of(text)
        self.scopes = Scopes()
        self.symbols = Introductions(self.scopes)
        self.assumed: list[Condition] = []
        self.last_side: Side | None = None
        self.passages: dict[Inset, Passage] = {}

    def cross(self, boundary: Boundary) -> None:
        self.scopes.cross(boundary)
        self.scopes.section.topics.update(f.name for f in naming.functions_named(boundary.title))
        self.scopes.passage.not_commuting.update(qualities.may_not_commute(boundary.title, ()))
        if boundary.kind not in (PARAGRAPH.kind, LABEL):
            self.last_side = None

    def obey(self, mark: Mark) -> None:
        if mark.key == ASSUME:
            self.assumed = merged(
                self.assumed, conditions_of(read_domain(mark.source).tree.children, Cue.FOR)
            )
        else:
            self.symbols.define_by_mark(mark.place, chains_of(mark.source))

    def read_safely(self, sentence: Sentence) -> None:
        """What goes wrong in one sentence costs its displays, and no others."""
        try:
            self.read(sentence)
        except Exception as error:
            is_ours = not isinstance(error, UsageError)
            why = failed_on_it(error) if is_ours else str(error)
            for formula in sentence.displays:
                self.passages[formula] = Passage(
                    formula.place, formula.display, reasons=[why], is_unfinished=is_ours
                )

    def read(self, sentence: Sentence) -> None:
        for formula in sentence.displays:
            reasons = [formula.fault] if formula.fault else []
            self.passages[formula] = Passage(formula.place, formula.display, reasons=reasons)
            self._carry_on(formula)
        scopes = self.scopes
        clauses = Clauses(sentence, self.symbols.table.notation, is_in_theorem=scopes.is_in_theorem)
        self._take_in(clauses)
        if not _FOLLOWS_ON.match(sentence.words):  # a value such as "let n = 1" reaches no further
            self.symbols.end()
        self.symbols.begin(clauses)
        # "where m = n + 1" follows the equation that needs it.
        for k in sorted(clauses.asserted, key=lambda k: not clauses.phrases[k].is_aside):
            with self.symbols.letting(clauses.phrases[k].formula.display):
                self._read_chain(clauses, k)
        self.symbols.end()
        lasting = [c for k, c in clauses.said if scopes.is_in_theorem or not clauses.phrases[k].is_displayed]
        if scopes.is_in_theorem and len(clauses.major) == 1:
            lasting += clauses.beside(clauses.major[0])
        if _IN_THIS_SECTION.search(sentence.words):
            scopes.keep(lasting, scopes.section)
        else:
            scopes.keep(lasting, scopes.document if _THROUGHOUT.search(sentence.words) else None)
        if len(clauses.major) > 1:
            scopes.turn_to(clauses.other_case())

    def _take_in(self, clauses: Clauses) -> None:
        """What a sentence changes before its own equations are read."""
        scopes, words = self.scopes, clauses.sentence.words
        scopes.untie(map(Letter, clauses.declared))
        scopes.withdraw(clauses.withdrawn)
        if ALL_CASES.search(words):
            scopes.end_cases()
        elif clauses.freed:
            scopes.end_cases(clauses.freed)
        scopes.turn_to(clauses.other_case(min(clauses.major, default=None)))
        scopes.keep(clauses.disclaimers)
        scopes.section.topics.update(f.name for f in naming.functions_named(words))
        scopes.passage.free.update(
            x for c in clauses.conditions for x in c.symbols if x.shape and c.kind == Kind.TYPE
        )
        numbers = [Letter(x) for c in clauses.conditions if c.kind == Kind.TYPE for x in c.letters]
        scopes.passage.objects.update(dict.fromkeys(numbers, ""))
        scopes.passage.objects.update(qualities.objects_in(clauses.phrases))
        scopes.passage.not_commuting.update(qualities.may_not_commute(words, clauses.introduced))
        (scopes.top if clauses.major else scopes.passage).conditions += clauses.other_arithmetic
        if (range_in_words := qualities.range_in_words(words)) or clauses.said:
            scopes.top.range_in_words = range_in_words

    def _carry_on(self, formula: Inset) -> None:
        """A display that opens with = goes on from the last side of the display before it."""
        chains = formula.chains
        if chains and self.last_side and not chains[0].sides[0].items:
            chains[0].continue_from(self.last_side)
        ends = [x.sides[-1] for x in chains if x is chains[0] or x.is_equation]
        self.last_side = ends[0] if len(ends) == 1 else None

    def _read_chain(self, clauses: Clauses, position: int) -> None:
        phrase, hypotheses = clauses.phrases[position], clauses.hypotheses(position)
        chain, table = phrase.chain, self.symbols.table
        about = self.symbols.matrices.subject_of(phrase)
        role, defining = (Role.CLAIM, 0) if about else self.symbols.read(phrase, sure(hypotheses))
        if phrase.is_displayed and role == Role.ABOUT_WORDS:
            self.passages[phrase.formula].reasons.append(
                "it is a claim about a symbol that only words define"
            )
        elif phrase.is_displayed and defining:
            self.passages[phrase.formula].defines = True
        if defining == len(chain.relations):
            return
        if phrase.is_displayed or (chain.is_equation and chain.is_heavy and not phrase.is_supposed):
            statement = self._statement(clauses, phrase, hypotheses, role, defining, about)
            head = chain.sides[0].head
            if head and not defining and head.letter in statement.meanings:  # it is not judged by itself
                statement.meanings[head.letter] = _without(
                    statement.meanings[head.letter], phrase.place, role
                )
            self.passages.setdefault(phrase.formula, Passage(phrase.place, None)).statements.append(statement)
        has_term = any(side.head and side.head.shape for side in chain.sides)
        is_small = chain.is_plain and sum(side.length for side in chain.sides) < _SMALL_EQUATION
        is_tie = is_small and chain.relations == ["="] and not (has_term or clauses.quantified)
        if is_tie or (phrase.is_supposed and not chain.is_heavy):
            free = (Letter(name) for name in chain.letters if not table.current(Letter(name)))
            self.scopes.tie(free, f"the equation at line {phrase.place.line} may restrict it")

    def _statement(
        self,
        clauses: Clauses,
        phrase: Phrase,
        hypotheses: list[Condition],
        role: Role,
        first: int,
        about: MatrixClaim | None,
    ) -> Statement:
        chain, table, scopes = phrase.chain, self.symbols.table, self.scopes
        supposed = [by_first_natural(c, self.first_natural) for c in scopes.in_force(hypotheses)]
        stated = merged(sure(supposed), self.assumed)
        if about:
            forms, read = chain.entries(table.notation, ("n", *about.indices), about.matrix.base or 0)
            links = [Link(k, k + 1, _as_link(about.matrix.entry, form)) for k, form in enumerate(forms)]
        else:
            given = [c.link for c in stated if c.link and c.is_on_variables]
            links, read = chain.links(first, table.notation, given)
            stated += self.symbols.matrices.index_ranges((link.tree for link in links), stated)
        used = {x for link in links for x in free_letters(link.tree)}
        unranged = {x.name for x in used if not (x.shape or table.current(x))}
        quantified = clauses.quantified
        if scopes.top.range_in_words:
            own = {name for c in hypotheses for name in c.letters}
            stated = merged(stated, ranged := qualities.ranged(scopes.top.range_in_words, unranged - own))
            quantified |= {name for c in ranged for name in c.letters}
        unranged -= {name for c in stated for name in c.letters}
        still_complex = [c for c in sure(scopes.earlier) if _is_complex(c) and c.letters <= unranged]
        stated += still_complex
        cased = [c.letters for c in stated if c.is_case]
        earlier = merged(sure(scopes.earlier), clauses.conditions)
        readable = {x for link in links if isinstance(link.tree, Compare) for x in free_letters(link.tree)}
        free = {x.name for x in readable if not table.current(x)}
        doubted = [c for c in supposed if c.doubt and not any(c.link == x.link for x in stated)]
        doubted = [c for c in doubted if c.letters & free or not c.letters]
        spoken_of = {name for c in hypotheses if c.doubt for name in c.letters}
        premises = [c for c in hypotheses if c.cue == Cue.IF and phrase.cue == Cue.THEN]
        asserted = (c.letters for c in stated if c.cue == Cue.FOR or scopes.is_in_theorem or c in premises)
        return Statement(
            links=links,
            read=read,
            place=phrase.place,
            role=role,
            first_link=1 + first,
            about=about,
            stated=stated,
            earlier=[
                c
                for c in earlier
                if c not in stated
                and c.letters.isdisjoint(spoken_of)
                and not (c.is_case and c.letters in cased)
            ],
            kept=still_complex,
            doubted=[c for c in doubted if c.link],
            unread_words=clauses.unread_opening(phrase),
            meanings=table.needed_by(used.union(*(c.symbols for c in stated))),
            objections=clauses.objections(phrase, {x.name for x in readable})
            + [c.doubt for c in doubted if c.doubt and not c.link],
            ties=scopes.ties,
            objects={letter: what for letter, what in scopes.objects.items() if what},
            not_commuting={x: why for scope in scopes.all for x, why in scope.not_commuting.items()},
            quantified=frozenset(quantified),
            universal=frozenset(clauses.quantified).union(*asserted),
            arbitrary=frozenset().union(*(scope.free for scope in scopes.all)),
            mentioned=self.mentioned,
            conventions=self.conventions,
            is_inline=not phrase.is_displayed,
            is_result=scopes.is_in_theorem or phrase.is_stated,
            is_derived=phrase.cue == Cue.THEN,
            is_aside=not chain.is_heavy
            and (phrase.is_supposed or (chain.is_bound and bool(phrase.formula.chains[1:]))),
            has_decimal=chain.has_decimal,
        )


def _is_complex(condition: Condition) -> bool:
    """To forget that would make a claim say less. But x and the like are soon real again."""
    link = condition.link
    return isinstance(link, Member) and link.of == "C" and condition.letters.isdisjoint(_SOON_REAL)


def _as_link(entry: Node, form: Node) -> Compare | Unread:
    return form if isinstance(form, Unread) else Compare("=", entry, form, place=form.place)


def _without(meanings: Meanings, place: Place, role: Role) -> Meanings:
    """The older ones, or the standard ones that were named here."""
    if role == Role.CLAIM:
        return meanings
    readings, rivals = (tuple(x for x in some if x.place != place or x.function) for some in meanings[:2])
    return meanings._replace(readings=readings, rivals=rivals)
