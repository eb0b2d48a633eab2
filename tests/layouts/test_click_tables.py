"""Reading a table of clicks as sequences costs no space, however its rows are sorted."""

import io
import random

import pytest
import reference_decoder
from helpers import LEVELS, blocks, flipped, joined, labelled

import comsr_codec as csr


def ratings(order, count=4000):
    draw = random.Random(0)
    rows = [(draw.randrange(900), int(700 * draw.random() ** 2), draw.randrange(10**6)) for _ in range(count)]
    return sorted(rows, key=lambda row: [row[column] for column in order])


def table(rows, header="user_id,item_id,time"):
    return "".join([header + "\n", *("{},{},{}\n".format(*row) for row in rows)]).encode()


@pytest.mark.parametrize("level", LEVELS[1:])
@pytest.mark.parametrize("order", [(2,), (1,), (0, 1), (0, 2)])
def test_no_larger_than_a_plain_table(order, level):
    rows = ratings(order)
    archive, plain = csr.compress(table(rows), level=level), csr.compress(table(rows, "a,b,c"), level=level)
    assert len(archive) <= 1.02 * len(plain)
    cases = {}
    for user, item, _ in rows:
        cases.setdefault(str(user), []).append(item)
    assert (labelled(archive), labelled(plain)) == (list(cases.items()), [])
    assert csr.decompress(archive) == table(rows)


def test_rules_and_records_are_those_of_any_other_coding():
    data = (
        table(ratings((1,), 1500))
        + b"odd\n,5,6\n"
        + table([(n, i, 0) for i in (-3, "a", 5) for n in range(60)])
    )
    archives = [csr.compress(data, level=level) for level in ("fast", "records")]
    assert [blocks(archive)[0].summary.coding.by_columns for archive in archives] == [True, False]
    ours, other = (csr.open(io.BytesIO(archive)) for archive in archives)
    assert ours.rules == [rule for rule in other.rules if len(rule.antecedent + rule.consequent) > 2] != []
    assert [ours.records(n) for n in range(20)] == [other.records(n) for n in range(20)]
    assert reference_decoder.decode(archives[0]) == data


def test_damage_under_valid_checksums_is_an_error_in_both_decoders():
    data = table(ratings((1,), 300))
    [block] = blocks(csr.compress(data, level="fast"))
    assert block.summary.coding.by_columns
    summary = block.summary
    lines = blocks(csr.compress(b"1 2\n"))[0].summary.source.layout
    wrong = [
        summary._replace(items=summary.items - 1),
        summary._replace(sequences=summary.sequences + 1),
        summary._replace(source=summary.source._replace(layout=lines)),
    ]
    for archive in (joined([block._replace(summary=each)]) for each in wrong):
        with pytest.raises(csr.DamagedError):
            csr.decompress(archive)
        with pytest.raises(reference_decoder.Damaged):
            reference_decoder.decode(archive)
    for offset in range(0, len(block.body), 3):
        try:
            back = csr.decompress(joined([block._replace(body=flipped(block.body, offset, offset % 8))]))
        except csr.ComsrError:
            continue
        assert back == data


def test_a_large_table_that_columns_hardly_shrink_keeps_its_labels_apart(monkeypatch):
    draw = random.Random(0)
    rows = [(n // 11, draw.randrange(20), draw.randrange(10**6)) for n in range(40_000)]
    [kept] = blocks(csr.compress(table(rows)))
    monkeypatch.setattr("comsr_codec._coding.block._MARGIN", 0)
    [smallest] = blocks(csr.compress(table(rows)))
    assert (kept.summary.coding.by_columns, smallest.summary.coding.by_columns) == (False, True)
    assert len(kept.body) <= 1.01 * len(smallest.body)
