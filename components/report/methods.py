"""The end of the report: methods, masked beats, corrections and references."""

from collections.abc import Mapping

from analysis import __version__
from analysis.beats import Fault
from analysis.core import wording
from analysis.core.messages import Missing
from analysis.model.corrections import corrections_in_words
from analysis.model.derived import method_version
from analysis.outputs import PURPOSE, ReportContent, methods, references_of
from components.report import blocks
from components.report.blocks import FINE, Block, text

_CORRECTIONS_PER_PARAGRAPH = 25


def methods_sections(content: ReportContent) -> list[Block]:
    software = f"Hypnotrace {__version__}, analysis code {method_version()[:8]}. {PURPOSE}"
    papers = references_of(content)
    return [
        *blocks.long_section("Methods", _fine({**methods(content), "Software": software})),
        *_masked(content),
        *blocks.long_section("Corrections", *_corrections(content)),
        *(blocks.section("References", _fine(papers)) if papers else []),
    ]


def _fine(paragraphs: Mapping[str, str]) -> Block:
    return blocks.labelled(((topic, text(words, FINE)) for topic, words in paragraphs.items()), FINE)


def _masked(content: ReportContent) -> list[Block]:
    if isinstance(content.quality, Missing):
        return []

    def listed(counts: Mapping[Fault, int]) -> str:
        return "; ".join(f"{fault.in_words} ({count:,})" for fault, count in counts.items())

    masked = {"Intervals": content.quality.masked_intervals, "Pressures": content.quality.masked_pressures}
    lines = {name: listed(counts) for name, counts in masked.items() if counts}
    sentences = {name: f"{line[0].upper()}{line[1:]}." for name, line in lines.items()}
    return blocks.section("Why beats were masked", _fine(sentences)) if sentences else []


def _corrections(content: ReportContent) -> list[Block]:
    night = content.night
    lines = corrections_in_words(night, lambda time_s: night.recording.clock(time_s, seconds=True))
    if not lines:
        return [text("None: no beat, stretch or stage was corrected in Hypnotrace.", FINE)]
    # A long list runs on, or it would fill dozens of pages.
    between = "\n" if len(lines) <= _CORRECTIONS_PER_PARAGRAPH else "; "
    starts = range(0, len(lines), _CORRECTIONS_PER_PARAGRAPH)
    return [
        text(f"{wording.counted(len(lines), 'correction')} by the user, in the order made:", FINE),
        *(text(between.join(lines[at : at + _CORRECTIONS_PER_PARAGRAPH]), FINE) for at in starts),
    ]
