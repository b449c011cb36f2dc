"""Checks that docs/diagnostics.md lists the codes that loading and lint can report, and no others."""

import re
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
CODE = r'"([a-z]+(?:_[a-z]+)+)"[,;]'


def call_of(function: str) -> str:
    """A call up to its first text argument. Those before it may look up a key: `get(node, "key")`."""
    return rf'\b{function}\((?:[^";]|"\w+"\))*'


# Where codes are written, and what comes before one.
SOURCES = [
    ("abml/**/*.c", call_of("report_(?:error|warning)")),
    ("abml/load/*.c", call_of("refuse")),
    ("abml/yaml/*.c", call_of("fail")),
    ("abml/expr/parser.c", call_of("fail")),
    ("abml/expr/builtins.c", call_of("error_set")),
    ("abml/template/parse.c", call_of("error_(?:set|format)")),
    ("abml/template/filters.c", call_of("error_set")),
    ("abml/script/*.c", call_of("scanner_(?:fail|report)")),
    ("abml/lint/lint.c", r"(?:^    \{|code = )"),
]

reported = {
    code
    for pattern, before in SOURCES
    for path in CHECKOUT.glob(pattern)
    for code in re.findall(before + CODE, path.read_text(), re.MULTILINE)
}
page = (CHECKOUT / "docs/diagnostics.md").read_text()
documented = set(re.findall(r"^\| `([a-z_]+)` \|", page, re.MULTILINE))

for code in sorted(reported - documented):
    print(f"docs/diagnostics.md does not list {code}")
for code in sorted(documented - reported):
    print(f"docs/diagnostics.md lists {code}, which nothing reports")
print(f"docs/diagnostics.md: {len(reported & documented)} codes are listed and reported")
sys.exit(0 if reported == documented else 1)
