#include "lists.h"

#include "../support/job.h"

/* One line. The functions that add to it return false if it is left to Python, or on an error. */
typedef struct {
    char *start, *at, *end;
    PyObject *spell;
} Line;

INLINE bool add(Line *line, const char *text, size_t size) {
    if (size > (size_t)(line->end - line->at)) return false;
    line->at = (char *)memcpy(line->at, text, size) + size;
    return true;
}
#define ADD(line, literal) add(line, literal, sizeof(literal) - 1)

static bool add_integer(Line *line, long long value) {
    char digits[48] = {0}, *end = digits + 24, *at = end;
    unsigned long long rest = value < 0 ? -(unsigned long long)value : (unsigned long long)value;
    do *--at = (char)('0' + rest % 10);
    while (rest /= 10);
    if (value < 0) *--at = '-';
    if (!add(line, at, 24)) return false; /* a move of fixed size is quicker; the excess is taken back */
    line->at -= at - digits;
    return true;
}

static bool add_item(Line *line, PyObject *item) {
    Py_ssize_t size;
    if (PyLong_CheckExact(item)) {
        int overflow;
        long long value = PyLong_AsLongLongAndOverflow(item, &overflow);
        if (!overflow) return add_integer(line, value);
    } else if (PyUnicode_CheckExact(item)) {
        const char *text = PyUnicode_AsUTF8AndSize(item, &size);
        bool escapes = !text; /* it has a surrogate */
        if (!text) PyErr_Clear();
        for (Py_ssize_t i = 0; text && i < size; i++)
            escapes |= ((uint8_t)text[i] < ' ') | (text[i] == '"') | (text[i] == '\\');
        if (!escapes) return ADD(line, "\"") && add(line, text, (size_t)size) && ADD(line, "\"");
    } else if (!PyBytes_CheckExact(item)) {
        return false;
    }
    char *text;
    PyObject *spelled = PyObject_CallFunctionObjArgs(line->spell, item, NULL);
    bool added = spelled && !PyBytes_AsStringAndSize(spelled, &text, &size) && add(line, text, (size_t)size);
    Py_XDECREF(spelled);
    return added;
}

INLINE bool is_listed(PyObject *object) { return PyList_CheckExact(object) || PyTuple_CheckExact(object); }

/* Another thread may change a list while `spell` runs, so its size is read anew and its element is held. */
static bool add_list(Line *line, PyObject *listed, bool may_nest) {
    bool added = ADD(line, "[");
    for (Py_ssize_t i = 0; added && i < Py_SIZE(listed); i++) {
        PyObject *element = (PyList_CheckExact(listed) ? PyList_GetItem : PyTuple_GetItem)(listed, i);
        Py_INCREF(element);
        added = (!i || ADD(line, ", ")) &&
                (may_nest && is_listed(element) ? add_list(line, element, false) : add_item(line, element));
        Py_DECREF(element);
    }
    return added && ADD(line, "]");
}

static bool add_entry(Line *line, PyObject *entry, bool labelled) {
    if (labelled && !(PyTuple_CheckExact(entry) && Py_SIZE(entry) == 2)) return false;
    PyObject *sequence = labelled ? PyTuple_GetItem(entry, 1) : entry;
    return is_listed(sequence) && ADD(line, "{") &&
           (!labelled ||
            (ADD(line, "\"id\": ") && add_item(line, PyTuple_GetItem(entry, 0)) && ADD(line, ", "))) &&
           ADD(line, "\"events\": ") && add_list(line, sequence, true) && ADD(line, "}\n");
}

PyObject *spell_lines(__attribute__((unused)) PyObject *self, PyObject *arguments) {
    PyObject *entries, *lines, *entry;
    int labelled;
    Py_ssize_t limit;
    Line line;
    if (!PyArg_ParseTuple(arguments, "OpYnO", &entries, &labelled, &lines, &limit, &line.spell)) return NULL;
    if (!PyIter_Check(entries) || limit < 0) return PyErr_Format(PyExc_TypeError, "wrong arguments");
    if (!(line.start = PyMem_Malloc((size_t)limit))) return PyErr_NoMemory();
    line.end = line.start + limit;
    for (; (entry = PyIter_Next(entries)); Py_DECREF(entry)) {
        line.at = line.start;
        if (!add_entry(&line, entry, labelled)) break;
        Py_ssize_t before = PyByteArray_Size(lines), size = line.at - line.start;
        if (before + size > limit || PyByteArray_Resize(lines, before + size)) break;
        memcpy(PyByteArray_AsString(lines) + before, line.start, (size_t)size);
    }
    PyMem_Free(line.start);
    PyObject *result = PyErr_Occurred() ? NULL : entry ? PyTuple_Pack(1, entry) : Py_NewRef(Py_None);
    Py_XDECREF(entry);
    return result;
}
