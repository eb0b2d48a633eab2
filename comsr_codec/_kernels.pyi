"""The C kernels, written by tools/kernel_stubs.py from the declarations in _native/.

Each releases the GIL. Faulty data raises DamagedError, and a spent budget ThresholdError.
"""

# ruff: noqa: E501
# fmt: off
from collections.abc import Callable, Iterator
from typing import Any, NewType, TypeAlias

from ._arrays import Numbers, Strings, Symbols

Handle = NewType("Handle", object)
_Parameters: TypeAlias = tuple[tuple[str, str], ...]

def declarations() -> tuple[tuple[str, _Parameters, _Parameters], ...]: ...

# These hold the GIL: see _native/binding/lists.h.
def list_to_symbols(sequence: object, numbers: dict[Any, int], /) -> Symbols | None: ...
def symbols_to_list(symbols: Symbols, items: tuple[Any, ...], /) -> list[Any] | None: ...
def make_lists(symbols: Symbols, items: tuple[Any, ...], /) -> list[list[Any]]: ...
def spell_lines(
    entries: Iterator[Any], labelled: bool, lines: bytearray, limit: int, spell: Callable[[Any], bytes], /
) -> tuple[Any] | None: ...

AFTER_ITEM: int
AFTER_NESTED_ITEM: int
AT_LINE_START: int
BIT: int
BRACKETED: int
CODE_CASE: int
CODE_EVENT: int
CODE_SKIP_PHRASE: int
CUT_JSON: int
CUT_LOG: int
CUT_NOTHING: int
CUT_SEPARATED: int
CUT_XML: int
DAY_FIRST: int
DEEPEST: int
END: int
FACT_ECHO: int
FACT_ITEMSET: int
FACT_LENGTH: int
FACT_RECENT: int
FACT_STREAK: int
FACT_TIMES: int
FIELD: int
FORM_BYTES_PER_BYTE: int
HEADS_AT_ONCE: int
HEXADECIMAL: int
IN_ODD_LINE: int
KEY_CODE_POINT: int
KEY_KIND: int
KEY_LONE_BYTE: int
KEY_MESSAGE: int
KEY_NEST: int
KEY_OUTCOME: int
KEY_SEVERITY: int
KEY_TIME: int
LABEL_FIRST: int
LABEL_LAST: int
LACKS_DATE: int
LACKS_TIME: int
LACKS_YEAR: int
LACKS_ZONE: int
LEVEL_CAPITALS: int
LEVEL_CODE: int
LEVEL_WORD: int
LINK: int
MARK: int
MARK_DATA: int
MARK_NAME: int
MASK_OF_KIND: int
MAX_COLUMNS: int
MAX_SLOTS: int
MAX_VALUES: int
MONTH_FIRST: int
MOST_CELLS: int
MOST_ITEMS: int
MOST_LANES: int
MOST_POSITIONS: int
MOST_SPLITS: int
NO_LABEL: int
OP_AHEAD: int
OP_EDGE: int
OP_EITHER: int
OP_JUMP: int
OP_MARK: int
OP_MATCH: int
OP_RUN: int
OP_START: int
PARTS_VERSION: int
PICK_NEW: int
PLAIN_VERSION: int
PROFILE_COUNT: int
RECENT_BLOCKS: int
ROLE_BEGINS: int
ROLE_CONTINUES: int
ROLE_MESSAGE: int
ROLE_OUTSIDE: int
ROLE_REST: int
RULE_WORDS: int
SIGN_INDENT: int
SIGN_KNOWN: int
SIGN_LEVEL: int
SIGN_MARGIN: int
SIGN_OBJECT: int
SIGN_TIME: int
SIGN_TRACE: int
SUBJECT_LINE: int
SUBJECT_MESSAGE: int
SUBJECT_RECORD: int
SYNTAX_JSON: int
SYNTAX_SEPARATED: int
SYNTAX_SPMF: int
SYNTAX_VALUES: int
TAG_NONE: int
TOTAL: int
TRY_BACK: int
TRY_ECHO: int
TRY_LENGTH: int
TRY_RECENT: int
TRY_TIMES: int
VALUES_PER_BYTE: int
WINDOW: int
WITH_PARTS: int
WORD_FILLER: int
WORD_HALF_DAY: int
WORD_MONTH: int
WORD_ZONE: int
XES_AFTER_LOOSE: int
XES_IN_TRACE: int
XES_NAMED: int

def cases_from_interleaving(symbols: Symbols, switches: Numbers) -> Numbers:
    """Return cases."""
def cells_from_events(alphabet: Strings, labels: Strings, cases: Numbers, events: Numbers) -> tuple[Strings, Strings]:
    """Return case_cells, event_cells."""
def census_arrivals(skips: Numbers) -> tuple[Numbers, Numbers]:
    """Return arrivals, log_ranks."""
def census_take(symbols: Symbols, alphabet_size: int) -> tuple[Numbers, Numbers]:
    """Return classes, skips."""
def checksum_fold(data: bytes) -> bytes:
    """Return folded."""
def cover_records(symbols: Symbols, alphabet_size: int, larger: Numbers, given: bool, pairs: Numbers, first: int, end: int) -> tuple[Numbers, Numbers, Numbers]:
    """Return outlines, items, positions."""
def dictionary_load(alphabet_size: int, positions: int, splits: int, depth: int, cells: int, table: bytes, fingerprint: int) -> Handle:
    """Return dictionary."""
def dictionary_write(search: Handle) -> tuple[int, int, int, bytes]:
    """Return splits, depth, cells, table."""
def entries_choose(starts: Numbers, first: int, moments: Numbers, times: Numbers, severities: bytes, severity: int, cases: Numbers, wanted: bytes) -> tuple[Numbers, Numbers]:
    """Return chosen, time."""
def entries_find(roles: bytes) -> tuple[Numbers, Numbers, Numbers]:
    """Return starts, ends, said."""
def entries_tally(starts: Numbers, events: Numbers, items: int, moments: Numbers, severities: bytes) -> Numbers:
    """Return tallies."""
def estimate_bits(values: Numbers, context: Numbers) -> int:
    """Return bits."""
def events_from_cells(case_cells: Strings, event_cells: Strings) -> tuple[Symbols, Strings, Strings, Numbers]:
    """Return symbols, alphabet, labels, cases."""
def folds_apply(folds: Strings, templates: Strings, outcomes: Strings) -> Strings:
    """Return folded."""
def folds_places(templates: Strings, outcomes: Strings, fewest: int) -> Numbers:
    """Return places."""
def folds_prose(templates: Strings, outcomes: Strings) -> Strings:
    """Return parted."""
def forms_abbreviate(forms: Strings, first_rows: Numbers, events: Numbers, alphabet: Strings, reach: int) -> Strings:
    """Return forms."""
def forms_cut(text: bytes, ends: Numbers, cases: Numbers, events: Numbers, alphabet: Strings, labels: Strings, syntax: int, separator: int) -> tuple[Strings, Numbers, Numbers, Numbers]:
    """Return forms, values, row_forms, first_rows."""
def forms_may_hold(needle: bytes, fold: bool, alphabet: Strings, forms: Strings, labels: Strings, letters: int, is_spelled: bool, spellings: Numbers) -> bool:
    """Return may."""
def forms_relabel(forms: Strings, values: Numbers, cases: Numbers, origins: Numbers, labels: int) -> Numbers:
    """Return values."""
def forms_render(forms: Strings, values: Numbers, events: Numbers, alphabet: Strings, labels: Strings, text: int) -> tuple[bytes, Numbers]:
    """Return text, ends."""
def fragments_join(symbols: Symbols, alphabets: tuple[Strings, ...], labels: tuple[Strings, ...], numbers: Numbers) -> tuple[Numbers, Symbols, Strings, Strings]:
    """Return distinct, joined, alphabet, labels."""
def grams_make(text: bytes, most: int) -> bytes:
    """Return grams."""
def grams_may_hold(grams: bytes, needle: bytes) -> bool:
    """Return may."""
def group_events(cases: Numbers, masks: Numbers, items: Numbers, sequences: int) -> Symbols:
    """Return symbols."""
def has_itemsets(symbols: Symbols) -> bool:
    """Return found."""
def interleaving_from_cases(symbols: Symbols, cases: Numbers) -> Numbers:
    """Return switches."""
def items_decode(data: bytes, profile: int, sequences: int, itemsets: bool, classes: Numbers, arrivals: Numbers, count: int) -> Symbols:
    """Return symbols."""
def items_encode(symbols: Symbols, profile: int, sequences: int, itemsets: bool, classes: Numbers, arrivals: Numbers) -> bytes:
    """Return data."""
def keep_freed_memory() -> bool:
    """Return kept."""
def labels_number(labels: Strings, numbers: Numbers, known: Strings, first: int) -> tuple[Numbers, Strings]:
    """Return numbers, known."""
def labels_recall(labels: Strings, numbers: Numbers, known: Strings, first: int) -> Numbers:
    """Return numbers."""
def lanes_newcomers(symbols: Symbols, alphabet_size: int, lanes: int) -> Numbers:
    """Return newcomers."""
def line_ends(text: bytes) -> Numbers:
    """Return ends."""
def line_ends_count(text: bytes, size: int) -> tuple[int, int]:
    """Return feeds, returns."""
def lines_gap_contexts(symbols: Symbols, places: Numbers, waits: Numbers) -> tuple[Numbers, Numbers]:
    """Return kinds, items."""
def lines_holding(text: bytes, ends: Numbers, needles: Strings, fold: bool) -> bytes:
    """Return marks."""
def lines_parse(text: bytes, preamble: int, target: int, final: bool, resume: int, masked: bytes, syntax: int, separator: int, label_separator: int, label_cell: int, items_cell: int, brackets: bool, comments: bool, header: bytes, label_key: Numbers, items_key: Numbers, item_key: Numbers) -> tuple[int, int, Symbols, Strings, Strings, Numbers, Numbers, Strings]:
    """Return consumed, resume, symbols, alphabet, labels, places, waits, gaps."""
def lines_print(text: bytes, ends: Numbers, marks: bytes, prefixes: Strings, first: int, blank: bytes, gap: bytes) -> bytes:
    """Return text."""
def lines_render(symbols: Symbols, alphabet: Strings, labels: Strings, places: Numbers, waits: Numbers, gaps: Strings, size: int) -> bytes:
    """Return text."""
def lines_within(ends: Numbers, starts: Numbers, stops: Numbers) -> bytes:
    """Return marks."""
def log_bounds(facts: bytes, text: bytes, ends: Numbers, is_utc: bool) -> tuple[Numbers, int, bool]:
    """Return bounds, severities, are_lines."""
def log_cases(rows: Strings, spill: bytes, facts: bytes, found: Strings, label: bytes, count: int) -> tuple[Numbers, Strings, bytes]:
    """Return cases, labels, label."""
def log_masks(rows: Strings, spill: bytes, facts: bytes, cases: Numbers, labels: Strings, forms: Numbers, longest: int) -> tuple[Strings, Numbers]:
    """Return masks, places."""
def log_matches(rows: Strings, spill: bytes, facts: bytes, subject: int, code: Numbers, sign: bytes, offset: int) -> tuple[Strings, Numbers, Strings]:
    """Return labels, left, subjects."""
def log_members(rows: Strings, spill: bytes, facts: bytes, path: Numbers, pair: bytes) -> Strings:
    """Return labels."""
def log_read(context: Strings, rows: Strings, prefixes: tuple[Strings, ...], paths: tuple[Numbers, ...], ends_lines: Numbers, keys: Strings, message: Numbers, lines: tuple[Strings, ...], reach: int, names_kind: bool, has_levels: bool, has_headers: bool, openers: int, dates: Strings, clocks: Strings, time_words: Strings, severities: Strings) -> tuple[bytes, bytes, int]:
    """Return facts, spill, fitting."""
def log_rows(text: bytes, preamble: int, target: int, final: bool, resume: int, masked: bytes, is_document: bool, path: Numbers) -> tuple[int, int, Numbers, Strings]:
    """Return consumed, resume, ends, rows."""
def log_texts(rows: Strings, spill: bytes, facts: bytes, messages: bool) -> Strings:
    """Return texts."""
def log_uses(cases: Numbers, facts: bytes, masks: Numbers, items: Numbers, sequences: int, kept: int, shift: int) -> tuple[Numbers, Numbers, Numbers, Numbers]:
    """Return cases, origins, firsts, lasts."""
def marks_widen(marks: bytes, before: int, after: int, leading: int) -> bytes:
    """Return marks."""
def mask_trail_bytes(text: bytes, leads: bytes, lowest: int) -> bytes:
    """Return masked."""
def message_decode(dictionary: Handle, message: bytes, most: int) -> tuple[Symbols, bytes]:
    """Return symbols, tail."""
def message_encode(dictionary: Handle, symbols: Symbols, tail: bytes) -> bytes:
    """Return message."""
def message_odd_steps(dictionary: Handle, symbols: Symbols, least: int) -> Numbers:
    """Return steps."""
def message_score(dictionary: Handle, symbols: Symbols) -> tuple[int, int, int, int]:
    """Return length, surprise, position, expected."""
def mine(symbols: Symbols, alphabet_size: int, support: int, confidence: float, antecedent: int, consequent: int, rules: int, steps: int) -> Numbers:
    """Return rules."""
def number_forms_count(forms: Strings) -> Numbers:
    """Return counts."""
def number_forms_fill(forms: Strings, chosen: Numbers, slots: tuple[Numbers, ...], limit: int) -> Strings:
    """Return strings."""
def number_forms_split(strings: Strings, habit: int) -> tuple[Strings, tuple[Numbers, ...]]:
    """Return forms, slots."""
def numbers_add(differences: Numbers, keys: Numbers, bases: Numbers) -> Numbers:
    """Return values."""
def numbers_among(values: Numbers, wanted: Numbers) -> Numbers:
    """Return indices."""
def numbers_decode(data: bytes, first: Numbers, second: Numbers, count: int) -> Numbers:
    """Return values."""
def numbers_divide(values: Numbers, scale: int) -> tuple[Numbers, Numbers]:
    """Return quotients, remainders."""
def numbers_encode(values: Numbers, first: Numbers, second: Numbers) -> bytes:
    """Return data."""
def numbers_multiply(quotients: Numbers, remainders: Numbers, scale: int) -> Numbers:
    """Return values."""
def numbers_order(values: Numbers) -> Numbers:
    """Return indices."""
def numbers_range(start: int, count: int, step: int) -> Numbers:
    """Return values."""
def numbers_spread(values: Numbers, indices: Numbers, count: int) -> Numbers:
    """Return spread."""
def numbers_subtract(values: Numbers, keys: Numbers, bases: Numbers) -> Numbers:
    """Return differences."""
def numbers_take(values: Numbers, indices: Numbers) -> Numbers:
    """Return taken."""
def numbers_where(values: Numbers, low: int, high: int) -> Numbers:
    """Return indices."""
def picks_make(ids: Numbers, keys: Numbers, anchored: bool, recall: bool) -> Numbers:
    """Return picks."""
def picks_resolve(picks: Numbers, keys: Numbers) -> Numbers:
    """Return chosen."""
def ranked_decode(data: bytes, classes: Numbers, itemsets: bool, count: int) -> Symbols:
    """Return symbols."""
def ranked_encode(symbols: Symbols, alphabet_size: int, itemsets: bool) -> tuple[Numbers, bytes]:
    """Return classes, data."""
def refine_abandon(search: Handle) -> tuple[()]:
    """Return nothing."""
def refine_accept(search: Handle) -> tuple[int, int, int]:
    """Return first, failing_length, holding_length."""
def refine_pairs(search: Handle) -> int:
    """Return pairs."""
def refine_prepare(search: Handle, kinds: int, echo_shift: int) -> Numbers:
    """Return lengths."""
def refine_propose(search: Handle, rule: int) -> tuple[int, int]:
    """Return saved, steps."""
def refine_start(symbols: Symbols, alphabet_size: int, newcomers: Numbers) -> Handle:
    """Return search."""
def repeats_count(symbols: Symbols, shift: int, within: bool) -> int:
    """Return count."""
def rows_decode(data: bytes, rows: int, count: int, symbols: Symbols, alphabet: Strings, labels: int, text_size: int, forms: Strings, mixed: bool) -> tuple[Numbers, Numbers]:
    """Return cases, values."""
def rows_encode(cases: Numbers, values: Numbers, symbols: Symbols, alphabet: Strings, labels: int, text_size: int, forms: Strings) -> bytes:
    """Return data."""
def rule_ranks(symbols: Symbols, starts: Symbols, items: Numbers, arrow: int, stride: int) -> Numbers:
    """Return sums."""
def rules_decode(alphabet_size: int, positions: int, splits: int, depth: int, cells: int, table: bytes, newcomers: Numbers, echo_shift: int, stream: bytes, avx2: bool, room: int) -> bytes:
    """Return symbols."""
def rules_encode(search: Handle) -> tuple[int, int, int, bytes, bytes]:
    """Return splits, depth, cells, table, stream."""
def rules_table(alphabet_size: int, positions: int, splits: int, depth: int, cells: int, table: bytes) -> tuple[Numbers, Numbers, Numbers, Numbers, Numbers]:
    """Return rules, lists, entries, by_rank, range_of."""
def search_add(search: Handle, rank: int) -> tuple[()]:
    """Return nothing."""
def search_length(search: Handle) -> int:
    """Return length."""
def search_length_with(search: Handle, rank: int) -> int:
    """Return length."""
def search_start(symbols: Symbols, alphabet_size: int, larger: Numbers, given: bool, pairs: Numbers, leftover_cost: int) -> Handle:
    """Return search."""
def search_steps(search: Handle) -> int:
    """Return steps."""
def sequence_starts(symbols: Symbols, alphabet_size: int) -> bytes:
    """Return starts."""
def sequences_count(symbols: Symbols, alphabet_size: int) -> int:
    """Return count."""
def sequences_from_events(cases: Numbers, events: Numbers, sequences: int) -> Symbols:
    """Return symbols."""
def sequences_match(symbols: Symbols, alphabet_size: int, antecedent: tuple[Numbers, ...], consequent: tuple[Numbers, ...], broken: bool) -> Numbers:
    """Return indices."""
def sequences_nest(text: bytes, symbols: Symbols, alphabet: Strings, labels: Strings) -> tuple[Symbols, Numbers]:
    """Return nested, odd."""
def sequences_print(symbols: Symbols, words: Strings, labels: Strings, marks: Strings) -> bytes:
    """Return text."""
def sequences_take(symbols: Symbols, starts: Symbols, indices: Numbers) -> Symbols:
    """Return taken."""
def sequences_to_events(symbols: Symbols, first_case: int, first_item: int) -> tuple[Numbers, Numbers, Numbers]:
    """Return filled, cases, events."""
def stored_rows_decode(forms: Strings, homes: Numbers, groups: Numbers, string_models: bytes, string_steps: bytes, string_bits: bytes, row_models: bytes, row_steps: bytes, row_bits: bytes, symbols: Symbols, alphabet: Strings, text_size: int, cases: int, values: int) -> tuple[bytes, Strings, bytes]:
    """Return cases, forms, values."""
def stored_rows_encode(cases: Numbers, values: Numbers, forms: Strings, symbols: Symbols, alphabet: Strings, text_size: int) -> tuple[Strings, Numbers, Numbers, bytes, bytes, bytes, bytes, bytes, bytes]:
    """Return forms, homes, groups, string_models, string_steps, string_bits, row_models, row_steps, row_bits."""
def stored_strings_decode(forms: Strings, homes: Numbers, groups: Numbers, models: bytes, steps: bytes, bits: bytes, alphabet: Strings, labels: int, text_size: int, count: int) -> tuple[Strings, Numbers]:
    """Return forms, spellings."""
def strings_as_array(strings: Strings) -> bytes:
    """Return text."""
def strings_chain(parts: tuple[Strings, ...]) -> Strings:
    """Return chained."""
def strings_find(strings: Strings, wanted: Strings) -> Numbers:
    """Return indices."""
def strings_join(strings: Strings) -> bytes:
    """Return text."""
def strings_letters(strings: Strings) -> int:
    """Return letters."""
def strings_number(cells: Strings) -> Numbers:
    """Return ids."""
def strings_replace(strings: Strings, indices: Numbers, others: Strings) -> Strings:
    """Return replaced."""
def strings_respell(spellings: Strings, places: Numbers, quoted: bool, integers: bool) -> tuple[Strings, Numbers]:
    """Return spelled, others."""
def strings_split(text: bytes) -> Strings:
    """Return strings."""
def strings_take(strings: Strings, indices: Numbers, limit: int) -> Strings:
    """Return taken."""
def symbols_filter(symbols: Symbols, alphabet_size: int, items: Numbers, others: bool) -> Symbols:
    """Return kept."""
def symbols_rename(symbols: Symbols, alphabet_size: int, indices: Numbers, ids: Numbers) -> Symbols:
    """Return kept."""
def table_events(symbols: Symbols, cases: Numbers) -> Numbers:
    """Return events."""
def table_fields(rows: Strings, columns: Numbers, paths: tuple[Numbers, ...], separator: int, quote: int, dates: Strings, clocks: Strings, time_words: Strings, severities: Strings) -> bytes:
    """Return facts."""
def table_parse(text: bytes, preamble: int, target: int, final: bool, resume: int, masked: bytes, syntax: int, separator: int, case_field: int, event_field: int, case_name: bytes, event_name: bytes, case_path: Numbers, event_path: Numbers, doubled: bool) -> tuple[int, int, Symbols, Strings, Strings, Numbers, Strings, tuple[Strings, ...], Numbers, int, int]:
    """Return consumed, resume, symbols, alphabet, labels, cases, skeletons, columns, ends, caseless, eventless."""
def table_render(alphabet: Strings, labels: Strings, cases: Numbers, events: Numbers, skeletons: Strings, columns: tuple[Strings, ...], size: int) -> tuple[bytes, Numbers]:
    """Return text, ends."""
def tail_advance(descriptor: int, tail: Numbers, layouts: bytes, codings: bytes) -> tuple[Numbers, bytes]:
    """Return tail, heads."""
def tally_pairs(outlines: Numbers, items: Numbers) -> Numbers:
    """Return pairs."""
def tally_supports(symbols: Symbols, alphabet_size: int, rules: Numbers) -> Numbers:
    """Return rules."""
def tally_usage(symbols: Symbols, alphabet_size: int, larger: Numbers) -> Numbers:
    """Return usage."""
def text_decode(data: bytes, size: int) -> bytes:
    """Return text."""
def text_encode(text: bytes) -> bytes:
    """Return data."""
def times_complete(times: Numbers, lacks: bytes, end: int, is_followed: bool) -> tuple[Numbers, bool]:
    """Return times, skips_years."""
def times_thin(times: Numbers, lacks: bytes) -> tuple[Numbers, bytes]:
    """Return times, lacks."""
def times_to_utc(times: Numbers, lacks: bytes, offsets: bytes) -> Numbers:
    """Return moments."""
def uses_avx2() -> bool:
    """Return used."""
def uses_number(uses: Handle, labels: Numbers, firsts: Numbers, lasts: Numbers, shift: int, room: int) -> bytes:
    """Return numbers."""
def uses_start(first: int) -> Handle:
    """Return uses."""
def varints_read(data: bytes, count: int) -> Numbers:
    """Return values."""
def varints_write(values: Numbers) -> bytes:
    """Return data."""
def xes_parse(text: bytes, preamble: int, target: int, final: bool, resume: int, masked: bytes, case_key: Numbers, event_keys: Numbers, case_in_events: bool, state: int, held: Strings) -> tuple[int, int, Symbols, Strings, Strings, Numbers, Numbers, Strings, int]:
    """Return consumed, state, symbols, alphabet, labels, ends, cases, held, loose."""
