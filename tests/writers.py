"""Writers of small ELAN files, TextGrids and workbooks."""

import io
import zipfile
from xml.sax.saxutils import escape


def timed(name, start, end, text):
    return (
        f'<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="{name}" TIME_SLOT_REF1="t{start}" '
        f'TIME_SLOT_REF2="t{end}"><ANNOTATION_VALUE>{text}</ANNOTATION_VALUE>'
        "</ALIGNABLE_ANNOTATION></ANNOTATION>\n"
    )


def under(name, parent, text, previous=""):
    link = previous and f' PREVIOUS_ANNOTATION="{previous}"'
    return (
        f'<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="{name}" ANNOTATION_REF="{parent}"{link}>'
        f"<ANNOTATION_VALUE>{text}</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>\n"
    )


def tier(name, annotations, parent="", kind="top"):
    link = parent and f' PARENT_REF="{parent}"'
    body = "".join(annotations)
    return f'<TIER TIER_ID="{name}" LINGUISTIC_TYPE_REF="{kind}"{link}>\n{body}</TIER>\n'


def elan(*tiers):
    """The slot tN is at N seconds, and tx and ty have no time."""
    slots = "".join(f'<TIME_SLOT TIME_SLOT_ID="t{n}" TIME_VALUE="{n}000"/>' for n in range(12))
    slots += '<TIME_SLOT TIME_SLOT_ID="ty"/><TIME_SLOT TIME_SLOT_ID="tx"/>'
    kinds = "Symbolic_Association", "Symbolic_Subdivision", "Time_Subdivision", "Included_In"
    types = "".join(f'<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="{k}" CONSTRAINTS="{k}"/>' for k in kinds)
    body = f"<TIME_ORDER>{slots}</TIME_ORDER>\n{''.join(tiers)}{types}"
    return f'<?xml version="1.0"?>\n<ANNOTATION_DOCUMENT>{body}</ANNOTATION_DOCUMENT>\n'


def short_textgrid(**tiers):
    """Each tier has (start, end, text) for its intervals, or (time, text) for its points."""
    values = ['File type = "ooTextFile"', 'Object class = "TextGrid"', 0, 9, "<exists>", len(tiers)]
    for name, items in tiers.items():
        kind = "IntervalTier" if len(items[0]) == 3 else "TextTier"
        values += [f'"{kind}"', f'"{name}"', 0, 9, len(items)]
        for *times, text in items:
            values += [*times, '"' + text.replace('"', '""') + '"']
    return "\n".join(map(str, values)) + "\n"


def workbook(strings=(), **sheets):
    """Each sheet maps places like A1 to text, to a float, or to a shared string's number."""

    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return f'<c r="{place}" t="{"s" if isinstance(value, int) else "n"}"><v>{value}</v></c>'

    listed = "".join(f'<sheet name="{name}" sheetId="1" r:id="{name}"/>' for name in sheets)
    known = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = "".join(
        f'<Relationship Id="{name}" Type="{known}/worksheet" Target="worksheets/{name}.xml"/>'
        for name in sheets
    )
    main = f'<Relationship Id="w" Type="{known}/officeDocument" Target="xl/workbook.xml"/>'
    parts = {
        "_rels/.rels": f"<Relationships>{main}</Relationships>",
        "xl/workbook.xml": f'<workbook xmlns:r="{known}"><sheets>{listed}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        "xl/sharedStrings.xml": f"<sst>{''.join(f'<si><t>{s}</t></si>' for s in strings)}</sst>",
    }
    for name, cells in sheets.items():
        rows = "".join(f"<row>{cell(*pair)}</row>" for pair in cells.items())
        parts[f"xl/worksheets/{name}.xml"] = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    return zipped(parts)


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return packed.getvalue()
