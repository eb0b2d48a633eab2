"""The two kinds of table that the kernels read by: patterns for the start of a line, and words.

A pattern is matched from left to right and never goes back. Colours are passed over.

    %t  a time                       %u  that time is in UTC
    %l  a severity's letter          %p  syslog's priority
    %n  the name of a writer         %d  digits, such as those of its process
    %w  anything up to a blank       %s  the structured data of RFC 5424
    %x  an exception's name          %*  up to the text that follows, if that is near
    %r  Redis's sign for a severity  %k  the kind of event, which stands for the message
    %+  the line is partial          %_  one blank, or the end
    {}  an optional part             a blank stands for one or more, and % before a sign for the sign
"""

from collections.abc import Iterable, Mapping

from ...._arrays import Strings, to_strings


def texts(listed: Iterable[str]) -> Strings:
    return to_strings(text.encode("utf-8", "surrogatepass") for text in listed)


def word_table(meanings: Mapping[str, tuple[int, int]], encodings: Iterable[str] = ("utf-8",)) -> Strings:
    """Each word has a kind and a value. The kernels ignore the case of ASCII letters only."""
    spelled = {
        spelling.lower(): bytes(meaning)
        for encoding in encodings
        for word, meaning in meanings.items()
        for cased in (word, word.title(), word.upper())
        if (spelling := cased.encode(encoding, "replace")) and b"?" not in spelling
    }
    return to_strings(word + spelled[word] for word in spelled)
