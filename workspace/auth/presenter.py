"""What an owner is presenting right now, for those who follow through a link."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from workspace.storage.files import Document
from workspace.studies.workspace import Workspace


@dataclass(frozen=True)
class Presented:
    study_id: str = ""
    """Empty while nothing is presented."""
    query: Annotated[str, Field(max_length=4000, pattern=r"^(\?[\w=&.,-]*)?$")] = ""
    """The view and the selection, as in the study's address."""


def presented_by(workspace: Workspace) -> Document[Presented]:
    return Document(workspace.folder / "presented.json", Presented, durable=False)
