"""Tables as people read them: entries of text, and their Markdown and LaTeX."""

import math
import re
from dataclasses import dataclass

_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: "{" + character + "}" for character in "[]*"}  # else options of a preceding \\
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "±": r"$\pm$",
        "\N{MINUS SIGN}": "$-$",
    }
)


@dataclass(frozen=True)
class Block:
    """One data set's part of a table. The columns in `numeric` are aligned to the right."""

    dataset: str
    header: list[str]
    rows: list[list[str]]
    numeric: range = range(0)
    note: str = ""


def mean_and_sd(mean: float, sd: float, decimals: int = 3) -> str:
    return f"{mean:.{decimals}f}" + ("" if math.isnan(sd) else f" ± {sd:.{decimals}f}")


def signed(value: float, decimals: int) -> str:
    """The value with its sign, and with more decimals where it would show nothing but zeros."""
    while value and not round(value, decimals):
        decimals += 1
    return f"{value:{'+' if value else ''}.{decimals}f}".replace("-", "\N{MINUS SIGN}")


def interval_text(interval: tuple[float, float], decimals: int) -> str:
    low, high = interval
    return "" if math.isnan(low) else f"{signed(low, decimals)} to {signed(high, decimals)}"


def p_text(p: float) -> str:
    return "" if math.isnan(p) else "< 0.001" if p < 0.001 else f"{p:.3f}"


def one_line(text: str) -> str:
    """`text` with a space for each line break or other control character."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text)


def markdown(title: str, caption: str, blocks: list[Block]) -> str:
    lines = [f"# {title}", "", caption]
    for block in blocks:
        header, *rows = ([_markdown(entry) for entry in row] for row in [block.header, *block.rows])
        rule = ["---:" if column in block.numeric else "---" for column in range(len(header))]
        lines += ["", f"## {_markdown(block.dataset)}", ""]
        lines += [f"| {' | '.join(row)} |" for row in [header, rule, *rows]]
        lines += ["", block.note] if block.note else []
    return "\n".join(lines) + "\n"


def latex(title: str, caption: str, blocks: list[Block]) -> str:
    tables = [
        _longtable(f"{title}: {block.dataset}. {caption} {block.note}", block) for block in blocks
    ]
    return "\n".join(["% Needs \\usepackage{booktabs, longtable}\n", *tables])


def _longtable(caption: str, block: Block) -> str:
    columns = "".join(_latex_column(block, column) for column in range(len(block.header)))
    header, *rows = (" & ".join(map(_latex, row)) + r" \\" for row in [block.header, *block.rows])
    lines = [
        r"{\footnotesize\setlength{\tabcolsep}{4pt}",
        rf"\begin{{longtable}}{{{columns}}}",
        rf"\caption{{{_latex(caption.strip())}}} \\",
        *[r"\toprule", header, r"\midrule", r"\endfirsthead"],
        *[r"\toprule", header, r"\midrule", r"\endhead"],
        *rows,
        r"\bottomrule",
        r"\end{longtable}}",
    ]
    return "\n".join(lines) + "\n"


def _latex_column(block: Block, column: int) -> str:
    if column in block.numeric:
        return "r"
    is_sentence = column == 0 and max(len(row[0]) for row in block.rows) > 30
    return r"p{0.36\linewidth}" if is_sentence else "l"


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$&~#]", r"\\\g<0>", one_line(text))


def _latex(text: str) -> str:
    return one_line(text).translate(_LATEX)
