"""Reasons not to blame an equation that fails, and how much each leaves standing."""

from enum import Enum, IntEnum
from typing import NamedTuple


class Blame(IntEnum):
    NONE = 0
    SUSPECT = 1
    WRONG = 2


class Ground(Enum):
    """The most that a failure can come to: by itself, and if one edit repairs the equation."""

    NOT_CLAIMED = (Blame.NONE, Blame.NONE)
    """A hypothesis, an equation to be solved, or one that the text denies."""
    NOT_READ = (Blame.NONE, Blame.SUSPECT)
    """It may rest on something that the text says in words."""
    UNLESS_NEAR_MISS = (Blame.NONE, Blame.WRONG)
    """It could be many things, but hardly by chance one edit from an identity."""
    GUESSED = (Blame.SUSPECT, Blame.SUSPECT)
    """It was read by a guess."""
    INFERRED = (Blame.SUSPECT, Blame.WRONG)
    """It looks like an identity, and nothing says that it is one."""


class Objection(NamedTuple):
    ground: Ground
    text: str

    def allows(self, *, has_repair: bool) -> Blame:
        alone, repaired = self.ground.value
        return repaired if has_repair else alone
