/* Between Python lists of items and symbols. A message is so short that doing this in Python would take
 * longer than coding it. These are no kernels: they hold the GIL. */
#ifndef CSR_BINDING_LISTS_H
#define CSR_BINDING_LISTS_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

/* (sequence, numbers): the symbols of a list of items, by a dict from item to number. None unless it is
 * a list, and each element an int, str or bytes that the dict has. The types matter: 1.0 and True equal 1. */
PyObject *list_to_symbols(PyObject *self, PyObject *const *arguments, Py_ssize_t count);

/* (symbols, items): the list of the symbols' items. None if one is joined, END, or beyond the items. */
PyObject *symbols_to_list(PyObject *self, PyObject *const *arguments, Py_ssize_t count);

#endif
