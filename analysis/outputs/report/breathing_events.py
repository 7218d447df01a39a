"""The report's findings on oxygen and on the responses to events."""

from analysis.core.messages import Missing
from analysis.core.table import Finding
from analysis.model.roles import Role
from analysis.outputs.report.content import ReportContent
from analysis.oxygen.sentences import oxygen_finding
from analysis.responses.sentences import dip_finding, responses_finding


def of_oxygen(content: ReportContent) -> list[Finding]:
    """A recording without an oximeter needs no word on it."""
    oxygen = content.oxygen
    if isinstance(oxygen, Missing):
        return [Finding(oxygen.cause)] if Role.OXYGEN in content.night.channels else []
    return [Finding(oxygen_finding(oxygen))]


def of_responses(content: ReportContent) -> list[Finding]:
    return [] if isinstance(content.responses, Missing) else [Finding(responses_finding(content.responses))]


def responses_in_full(content: ReportContent) -> str:
    dip = [] if isinstance(content.dip, Missing) else [dip_finding(content.dip)]
    return " ".join([*(one.sentence for one in of_responses(content)), *dip])
