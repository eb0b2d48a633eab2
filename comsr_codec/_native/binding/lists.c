#include "lists.h"

#include "../support/arrays.h"

PyObject *list_to_symbols(__attribute__((unused)) PyObject *self, PyObject *const *arguments,
                          Py_ssize_t count) {
    if (count != 2 || !PyDict_CheckExact(arguments[1]))
        return PyErr_Format(PyExc_TypeError, "expected a sequence and a dict");
    if (!PyList_CheckExact(arguments[0])) Py_RETURN_NONE;
    Py_ssize_t length = PyList_Size(arguments[0]);
    PyObject *result = PyBytes_FromStringAndSize(NULL, length * (Py_ssize_t)sizeof(uint32_t));
    if (!result) return NULL;
    uint32_t *symbols = (uint32_t *)PyBytes_AsString(result);
    for (Py_ssize_t i = 0; i < length; i++) {
        PyObject *item = PyList_GetItem(arguments[0], i);
        bool is_item =
            item && (PyLong_CheckExact(item) || PyUnicode_CheckExact(item) || PyBytes_CheckExact(item));
        PyObject *found = is_item ? PyDict_GetItemWithError(arguments[1], item) : NULL;
        long number = found ? PyLong_AsLong(found) : -1;
        if (number < 0) {
            Py_DECREF(result);
            return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
        }
        symbols[i] = symbol_of((uint32_t)number, false);
    }
    return result;
}

PyObject *symbols_to_list(__attribute__((unused)) PyObject *self, PyObject *const *arguments,
                          Py_ssize_t count) {
    if (count != 2 || !PyBytes_CheckExact(arguments[0]) || !PyTuple_CheckExact(arguments[1]))
        return PyErr_Format(PyExc_TypeError, "expected symbols and a tuple");
    const uint32_t *symbols = (const uint32_t *)PyBytes_AsString(arguments[0]);
    Py_ssize_t length = PyBytes_Size(arguments[0]) / (Py_ssize_t)sizeof *symbols;
    size_t items = (size_t)PyTuple_Size(arguments[1]);
    for (Py_ssize_t i = 0; i < length; i++)
        if (is_joined(symbols[i]) || symbols[i] == END || item_of(symbols[i]) >= items) Py_RETURN_NONE;
    PyObject *list = PyList_New(length);
    for (Py_ssize_t i = 0; list && i < length; i++)
        PyList_SetItem(list, i, Py_NewRef(PyTuple_GetItem(arguments[1], item_of(symbols[i]))));
    return list;
}

INLINE PyObject *make_item(uint32_t symbol, PyObject *items) {
    return Py_XNewRef(PyTuple_GetItem(items, (Py_ssize_t)slot_of(symbol) - 1));
}

/* Takes over `element`. If that is NULL, the list is dropped. */
INLINE PyObject *put(PyObject *list, size_t index, PyObject *element) {
    if (element) PyList_SetItem(list, (Py_ssize_t)index, element);
    else Py_CLEAR(list);
    return list;
}

INLINE PyObject *make_element(const uint32_t *symbol, size_t size, PyObject *items) {
    if (size == 1 && !(*symbol & BRACKETED)) return make_item(*symbol, items);
    size -= *symbol == BRACKETED;
    PyObject *itemset = PyList_New((Py_ssize_t)size);
    for (size_t i = 0; itemset && i < size; i++) itemset = put(itemset, i, make_item(symbol[i], items));
    return itemset;
}

/* Leaves `*next` at the following sequence. */
static PyObject *make_sequence(const uint32_t **next, PyObject *items) {
    const uint32_t *symbol = *next, *end = symbol;
    size_t count = 0;
    for (; *end != END; end++) count += end == symbol || !is_joined(*end);
    *next = end + 1;
    PyObject *sequence = PyList_New((Py_ssize_t)count);
    for (size_t i = 0, size; sequence && i < count; i++, symbol += size)
        sequence = put(sequence, i, make_element(symbol, size = element_size(symbol), items));
    return sequence;
}

PyObject *make_lists(__attribute__((unused)) PyObject *self, PyObject *arguments) {
    PyObject *bytes, *items;
    if (!PyArg_ParseTuple(arguments, "SO!", &bytes, &PyTuple_Type, &items)) return NULL;
    Symbols symbols = {(const uint32_t *)PyBytes_AsString(bytes), (size_t)PyBytes_Size(bytes) / 4};
    size_t count = 0;
    for (size_t i = 0; i < symbols.count; i++) count += symbols.at[i] == END;
    int collecting = PyGC_Disable(); /* it would go through the new lists again and again, for nothing */
    PyObject *sequences = PyList_New((Py_ssize_t)count);
    for (size_t i = 0; sequences && i < count; i++)
        sequences = put(sequences, i, make_sequence(&symbols.at, items));
    if (collecting) PyGC_Enable();
    return sequences;
}
