"""The tables and costs that summarise a comparison."""

import math
import re

from verdicts import quiet

import antilimit as al

pytestmark = quiet


def test_methods_with_every_digit_tie():
    found = al.compare([0.5**n for n in range(9)], ["aitken", "epsilon", "rho"], answer=2)
    assert [row.rank for row in found.ranking()] == [1, 1, 3]
    assert len(re.findall(r"16\.0\+ .* =1$", str(found), re.M)) == 2


def test_a_refusal_is_no_digit_in_tables_and_plots():
    found = al.compare(["ln2", "ising-chain"], ["epsilon"], terms=[8, 12])
    alone = al.compare("ln2", "epsilon", terms=[12]).ranking()[0].sum_digits
    (line,) = found.plot(kind="convergence").axes[0].get_lines()
    assert line.get_ydata()[-1] == found.ranking()[0].sum_digits == alone / 2
    assert f"| 12 | {alone / 2:.1f} |" in found.to_markdown(by="terms")


def test_cost_and_profile_count_the_terms_needed_for_a_goal():
    found = al.compare(["ln2", "zeta2"], ["levin-u", "epsilon"], terms=range(4, 20), raw=True)
    frame = found.to_frame().query("task == 'sum' and digits >= 8")
    needed = frame.groupby(["method", "problem"]).terms.min()
    assert re.search(
        rf"ln2 +{needed['levin-u', 'ln2']} \(.* +{needed['epsilon', 'ln2']} \(",
        str(found.table(goal=8)),
    )
    assert re.search("zeta2 .* never", str(found.table(goal=8)))
    lines = {line.get_label(): line for line in found.plot(kind="profile").axes[0].get_lines()}
    assert set(lines["levin-u"].get_ydata()) == {1}
    factor = needed["epsilon", "ln2"] / needed["levin-u", "ln2"]
    assert lines["epsilon"].get_xydata()[:2].tolist() == [[1, 0], [factor, 0.5]]


def test_every_table_says_what_its_numbers_hide():
    found = al.compare("ln2", "levin-u(beta=2)", terms=[10], z=0.5, noise=[0, 1e-3])
    for text in (str(found), found.to_latex(by="terms")):
        assert "no known answer" in text
        assert "over all levels of noise" in text
        assert "levin-u is levin-u(beta=2)" in text
    assert "over all levels" not in str(found.table("noise"))


def test_a_ranking_says_how_many_terms_it_rests_on():
    found = al.compare({"a": [0.5**n for n in range(9)], "b": "ln2"}, "aitken", terms=[6, 12])
    text = " ".join(str(found).split())
    assert "Sums rest on 9 to 12 terms" in text
    assert "Predictions rest on 6 to 12 terms" in text
    assert found.ranking()[0].terms == 12
    assert "from 9 to 12 terms" in found.to_latex(by="problem")


def test_a_table_for_print_has_times_only_when_asked():
    series = al.compare("ln2", "aitken", terms=[6, 12])
    maps = al.compare((math.cos, 1.0), "anderson")
    for found, options in [(series, {}), (series, {"goal": 3}), (maps, {})]:
        for write in (found.to_latex, found.to_markdown):
            assert not re.search(r"\bms\b|processor", write(**options))
            assert re.search(r"\bms\b", write(times=True, **options))
