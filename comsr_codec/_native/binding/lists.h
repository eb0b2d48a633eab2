/* The loops over Python's own lists of items, where a step of the interpreter for each item would take
 * longer than coding it. These are no kernels: they hold the GIL. */
#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>

/* (sequence, numbers): the symbols of a list of items, by a dict from item to number. None unless it is
 * a list, and each element an int, str or bytes that the dict has. The types matter: 1.0 and True equal 1. */
PyObject *list_to_symbols(PyObject *self, PyObject *const *arguments, Py_ssize_t count);

/* (symbols, items): the list of the symbols' items. None if one is joined, END, or beyond the items. */
PyObject *symbols_to_list(PyObject *self, PyObject *const *arguments, Py_ssize_t count);

/* (symbols, items): all the sequences as lists. See support/arrays.h for the symbols. */
PyObject *make_lists(PyObject *self, PyObject *arguments);

/* (entries, labelled, lines, limit, spell): takes sequences, or (label, sequence) pairs, from an
 * iterator, and adds their lines of values to a bytearray. It returns None when there are no more. It stops
 * at an entry that is not lists and tuples of items, or would fill the bytearray beyond `limit`, and returns
 * that entry in a tuple. `spell` is called for the items that need more than copying. */
PyObject *spell_lines(PyObject *self, PyObject *arguments);
