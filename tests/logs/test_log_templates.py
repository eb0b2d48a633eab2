"""Each line of a log gives its template, however the log is written."""

from statistics import fmean

import grouping
import pytest
from helpers import understood

from comsr_codec._layout import splitter


def templates(text, **options):
    layout, [(label, items)], _ = understood(text, **{"format": "log", "case": "", **options})
    assert (layout, label) == ("log", None)
    return items


LINES_AND_TEMPLATES = r"""
Mar  3 04:05:06 gate sshd[77]: Invalid user bob from 10.0.0.9
Invalid user <*> from <*>
Mar 13 04:05:06 gate sshd[7]: Refused key for ann from 10.0.0.9 port 22
Refused key for <*> from <*> port <*>
<34>Mar 13 04:05:06 web-1 cron: job done
job done
2024-05-06 07:08:09,123 WARN [pool-1-thread-2] a.b.Mover: Moved 3 files to /var/a
Moved <*> files to <*>
240506 070809 12 INFO a.Node: Sending part p_-12 src: /10.0.0.1:80 dest: /10.0.0.2:81
Sending part <*> src: <*> dest: <*>
[Sun Dec 04 04:47:44 2005] [error] child is in error state 6
child is in error state <*>
10.0.0.1 - - [17/May/2024:10:05:03 +0000] "GET /a?b=c HTTP/1.1" 200 - "-" "Fox (X; y)"
"GET <*>" <*> "<*>" "<*>"
41 pread64(3, "\177ELF"..., 784, 64) = 784
pread64(<*>, "<*>"..., <*>) = <*>
1342775541.243003→Ck3aaBGOLw3VtHfOj→10.1.1.2→514→READ_COILS
READ_COILS
ts=2024-05-06T07:08:09Z level=info msg="cache 3 is warm" took=5ms who=
cache <*> is warm
07:08:09 link 0a:1b:ff:ee:00:9c is up, 1.5 GB free, see help.example.org
link <*> is up, <*> free, see <*>
07:08:09 ids 1, 2, 3, 4 are gone
ids <*> are gone
07:08:09 INFO 处理了5个请求
处理了<*>个请求
07:08:09 INFO login db=user tls=no
login db=<*> tls=<*>
07:08:09 INFO sent to Ann-Lee+x7@example.org today
sent to <*> today
07:08:09 the user is gone
the user is gone
time=07:08:09 event=login who=ann action="open door" type=T7
event=login who=<*> action="open door" type=<*>
I0102 15:04:05.123456 7 pods.go:9] "Error syncing pod" err="it broke"
"Error syncing pod" err="<*>"
2024-05-06 07:08:09,123 - shop - ERROR - No stock
No stock
Jul  1 09:01:05 desk Web Helper[7]: No colour
No colour
10.0.0.1 - ann [17/May/2024:10:05:03 +0000] "POST /a HTTP/1.1" 200 5
"POST <*>" <*>
␛[32m2024-01-02 03:04:05␛[0m ␛[1;4mINFO␛[0m Got 7 rows
Got <*> rows
2024-05-06 07:08:09 INFO Error reading the disk
Error reading the disk
Mar  3 04:05:06 gate app[7]: Warning: the fan is slow
Warning: the fan is slow
2024-05-06 07:08:09 INFO exited: pump
exited: pump
mars  3 04:05:06 gate app[7]: prêt
prêt
[03/déc./2024:04:05:06 +0100] prêt
prêt
07:08:09 INFO sent to=<a@b.org>, status=bounced res="failed" code=late
sent to=<<*>>, status=bounced res="failed" code=<*>
ts=2024-05-06T07:08:09Z level=info msg="login" who=ann result=denied
login result=denied
07:08:09 INFO state is {a: {b: up}} with ['x', 'y'] in a.b.Pump
state is {<*>} with [<*>] in <*>
07:08:09 INFO read C:\Logs\pump today
read <*> today
07:08:09 INFO sent from=<> to=<ann> flags=[seen new] for USER bob
sent from=<<*>> to=<<*>> flags=[<*>] for USER <*>
2024-05-06 07:08:09,123 INFO [a.b.Pump] (main) Ready
Ready
2024-05-06 07:08:09,123 gate ftpd[77] Ready
Ready
12 34
<*>
""".translate({ord("→"): "\t", ord("␛"): "\x1b"}).split("\n")[1:-1]


@pytest.mark.parametrize(
    ("line", "template"), list(zip(LINES_AND_TEMPLATES[::2], LINES_AND_TEMPLATES[1::2], strict=True))
)
def test_a_line_gives_its_template(line, template):
    assert templates(line.encode() + b"\n") == [template]


@pytest.mark.parametrize("date", ["3 févr. 2025", "3. März 2025", "3 de enero de 2025", "3 March 2025 10:00"])
def test_a_date_in_a_message_is_one_variable(date):
    text = f"07:00:01 Paid until {date} with 2 out 3 left".encode()
    assert templates(text) == ["Paid until <*> with <*> out <*> left"]


def test_a_long_template_is_cut_short():
    [template] = templates(b"07:08:09 " + b"word " * 5000)
    assert template == "word " * 200 + "<*>"


def test_a_line_longer_than_the_view_is_one_event(monkeypatch):
    monkeypatch.setattr(splitter, "LOOKAHEAD", 50)
    text = b"07:00:01 a\n07:00:02 long " + b"1 " * 200 + b"\n07:00:03 b\n"
    assert templates(text, block_size=20) == ["<*> a", "long <*>", "<*> b"]


def test_half_a_character_is_no_sign():
    assert templates("07:00:01 表5 ソ\u3000ア@7".encode("cp932"), encoding="cp932") == [
        "表<*> ソ\u3000ア@<*>"
    ]


def test_bytes_that_are_not_of_the_code_page_stay_in_the_template():
    assert templates(b"\x9c" * 101 + b"\x7f", encoding="cp932") == ["œ" * 101]


def test_a_no_break_space_is_a_blank():
    assert templates("07:00:01 took\xa05\xa0steps".encode()) == ["took <*> steps"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\n \n"])
def test_however_it_is_saved(encoding, line_end):
    text = line_end.join(["07:00:01 вход job=я1", "07:00:02 выход job=я1"]).encode(encoding)
    _, sequences, _ = understood(text, case=r"job=(\w+)", encoding="cp1251" if encoding == "cp1251" else None)
    assert sequences == [("я1", ["вход job=<*>", "выход job=<*>"])]


def test_a_group_that_is_split_or_merged_counts_for_none_of_its_lines():
    assert grouping.accuracy("aabcdddd", "11223344") == 2 / 8


def test_grouping_accuracy_on_labelled_logs(shared):
    assert fmean(grouping.accuracies(shared / "logs/templates").values()) >= 0.85
