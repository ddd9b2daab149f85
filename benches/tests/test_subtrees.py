"""The reading and the tables of the sampled subtrees."""

import unittest

from comparison.subtrees import Sample, read_samples, report_models, report_signs


def line(cp_work: int, refuted: bool, tree_work: int, depth: int = 5) -> str:
    return (
        f"subtree: depth={depth} free_integers=70 freedom=5.25 gap_share=0.500 "
        "criteria=leaves+nsols "
        f"cp_work={cp_work} refuted={str(refuted).lower()} tree_work={tree_work}\n"
    )


def rows(table: str) -> dict[str, list[str]]:
    cells = ([cell.strip() for cell in row.strip("|").split("|")] for row in table.splitlines())
    return {first: rest for first, *rest in cells}


class Subtrees(unittest.TestCase):
    def test_a_search_that_stopped_before_the_trees_work_decides_nothing(self) -> None:
        log = "other text\n" + line(10, False, 11) + line(12, False, 11)
        expected = Sample(5, 70, 5.25, 0.5, ("leaves", "nsols"), 12, False, 11)
        self.assertEqual(read_samples(log), [expected])

    def test_only_a_cheaper_refutation_saves_work(self) -> None:
        log = line(25, True, 100) + line(400, True, 100) + line(100, False, 100)
        table = rows(report_models({"model": read_samples(log)}))
        self.assertEqual(table["model"], ["3", "33%", "25%", "1.00"])

    def test_a_sign_is_compared_with_its_models_own_rate(self) -> None:
        log = line(1, True, 2, depth=30) + line(3, True, 2)
        table = rows(report_signs({"model": read_samples(log)}))
        self.assertEqual(table["depth from 20"], ["1", "100%", "+50%"])
        self.assertEqual(table["`leaves`"], ["1", "50%", "+0%"])
        self.assertNotIn("`obj`", table)
