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
