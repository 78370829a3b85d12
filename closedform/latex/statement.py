"""The ways in for a claim that is typed or marked: a domain, an identity, a formula for a matrix."""

from closedform.latex.forms import Form, read_forms
from closedform.latex.identities import Identity, read_domain, read_identities
from closedform.latex.source import Source

__all__ = ["Form", "Identity", "Source", "read_domain", "read_forms", "read_identities"]
