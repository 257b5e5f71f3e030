import pandas as pd

import bridgecp


def test_users_text_stays_text(tmp_path):
    table = pd.DataFrame(
        {"a_b & c": ["[x] 5% \\input{y}", "*<$1>\n\n#"], "lcc": [1234567.8, None]}
        | {"saving_share": [0.275, 0]}
    )
    bridgecp.export(table, tmp_path / "table.tex")
    assert (tmp_path / "table.tex").read_text(encoding="utf-8").splitlines() == [
        r"\begin{tabular}{lrr}",
        r"\toprule",
        r"A b \& c & LCC & Saving share \\",
        r"\midrule",
        r"{[}x] 5\% \textbackslash input\{y\} & 1,234,568 & 27.5\% \\",
        r"{*}\textless{}\$1\textgreater{} \# &  & 0\% \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]
