/* The only file that knows Python. It converts by a kernel's signature, runs the kernel
 * without the GIL, and turns a fault into an exception. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdlib.h>

#include "call.h"

static PyObject *damaged_error, *threshold_error;

/* A call. One that returns a handle lives on in it, with the arguments it points into. */
typedef struct {
    Job job;
    PyObject *arguments;
    Argument in[MAX_ARGUMENTS];
    Result out[MAX_RESULTS];
    Numbers numbers[MAX_LIST];
    Strings strings[MAX_LIST];
} Call;

static void call_free(Call *call) {
    job_free_all(&call->job);
    Py_DECREF(call->arguments);
    free(call);
}

static void handle_free(PyObject *handle) { call_free(PyCapsule_GetPointer(handle, "comsr")); }

static bool refuse(const char *message) {
    PyErr_SetString(PyExc_ValueError, message);
    return false;
}

/* Only bytes will do: they cannot change while the GIL is released, and they are aligned. */
static bool read_bytes(PyObject *object, size_t unit, Bytes *bytes) {
    char *at;
    Py_ssize_t size;
    if (PyBytes_AsStringAndSize(object, &at, &size)) return false;
    *bytes = (Bytes){(const uint8_t *)at, (size_t)size};
    return (bytes->size % unit == 0 && bytes->size <= UINT32_MAX) || refuse("an array has a wrong size");
}

static bool read_numbers(PyObject *object, Numbers *numbers) {
    Bytes bytes = {0};
    bool valid = read_bytes(object, sizeof(uint64_t), &bytes);
    *numbers = (Numbers){(const uint64_t *)bytes.at, bytes.size / sizeof(uint64_t)};
    return valid;
}

/* Strings are their count, their ends, and then their data. */
static bool read_strings(PyObject *object, Strings *strings) {
    Bytes bytes;
    if (!read_bytes(object, 1, &bytes)) return false;
    const uint32_t *words = (const uint32_t *)bytes.at;
    if (bytes.size < 4 || words[0] >= bytes.size / 4) return refuse("strings are cut short");
    size_t count = words[0], header = 4 * (count + 1), end = 0, backwards = 0;
    for (size_t i = 1; i <= count; end = words[i++]) backwards |= words[i] < end;
    *strings = (Strings){words + 1, bytes.at + header, count};
    return (!backwards && header + end == bytes.size) || refuse("strings are malformed");
}

static bool read_list(Call *call, char kind, PyObject *tuple, Argument *in) {
    Py_ssize_t count = PyTuple_Size(tuple);
    if (count < 0) return false;
    if (count > MAX_LIST) return refuse("a list is too long");
    for (Py_ssize_t i = 0; i < count; i++) {
        PyObject *element = PyTuple_GetItem(tuple, i);
        if (!(kind == 'N' ? read_numbers(element, &call->numbers[i])
                          : read_strings(element, &call->strings[i])))
            return false;
    }
    in->list.numbers = call->numbers;
    in->list.strings = call->strings;
    in->list.count = (size_t)count;
    return true;
}

static bool read_argument(Call *call, char kind, PyObject *object, Argument *in, Job **job) {
    Bytes bytes = {0};
    switch (kind) {
    case 'b': return read_bytes(object, 1, &in->b);
    case 'n': return read_numbers(object, &in->n);
    case 's': return read_strings(object, &in->s);
    case 'N':
    case 'S': return read_list(call, kind, object, in);
    case 'i': in->i = PyLong_AsSize_t(object); break;
    case 'd': in->d = PyFloat_AsDouble(object); break;
    case 'y':
        read_bytes(object, sizeof(uint32_t), &bytes);
        in->y = (Symbols){(const uint32_t *)bytes.at, bytes.size / sizeof(uint32_t)};
        break;
    default: {
        Call *owner = PyCapsule_GetPointer(object, "comsr");
        if (owner) *job = &owner->job, in->h = owner->out[0].h;
    }
    }
    return !PyErr_Occurred();
}

static PyObject *make_strings(const StringBuffer *strings) {
    uint32_t count = (uint32_t)COUNT(strings->ends, uint32_t);
    PyObject *object =
        PyBytes_FromStringAndSize(NULL, (Py_ssize_t)(4 + strings->ends.size + strings->data.size));
    if (!object) return NULL;
    char *at = memcpy(PyBytes_AsString(object), &count, 4);
    if (strings->ends.size) memcpy(at + 4, strings->ends.at, strings->ends.size);
    if (strings->data.size) memcpy(at + 4 + strings->ends.size, strings->data.at, strings->data.size);
    return object;
}

static PyObject *make_buffer(const Buffer *buffer) {
    return PyBytes_FromStringAndSize((const char *)buffer->at, (Py_ssize_t)buffer->size);
}

static PyObject *put(PyObject *tuple, size_t index, PyObject *element) {
    if (element) PyTuple_SetItem(tuple, (Py_ssize_t)index, element);
    else Py_CLEAR(tuple);
    return tuple;
}

static PyObject *make_result(char kind, const Result *out) {
    if (kind == 'B') return make_buffer(&out->B);
    if (kind == 'T') return make_strings(&out->T);
    if (kind == 'i') return PyLong_FromSize_t(out->i);
    PyObject *tuple = PyTuple_New((Py_ssize_t)out->i);
    for (size_t i = 0; tuple && i < out->i; i++)
        tuple = put(tuple, i, kind == 'M' ? make_buffer(&out->M[i]) : make_strings(&out->U[i]));
    return tuple;
}

static PyObject *make_results(const char *kinds, const Result *out) {
    if (strlen(kinds) == 1) return make_result(*kinds, out);
    PyObject *tuple = PyTuple_New((Py_ssize_t)strlen(kinds));
    for (size_t i = 0; tuple && kinds[i]; i++) tuple = put(tuple, i, make_result(kinds[i], &out[i]));
    return tuple;
}

static __attribute__((noinline)) void run_guarded(const Kernel *kernel, Job *job, Call *call) {
    if (!job->fault && !setjmp(job->exit)) kernel->run(job, call->in, call->out);
}

static PyObject *dispatch(PyObject *self, PyObject *arguments) {
    const Kernel *kernel = &KERNELS[PyLong_AsSize_t(self)];
    if ((size_t)PyTuple_Size(arguments) != strlen(kernel->arguments))
        return PyErr_Format(PyExc_TypeError, "%s takes %zu arguments", kernel->name,
                            strlen(kernel->arguments));
    Call *call = calloc(1, sizeof *call);
    if (!call) return PyErr_NoMemory();
    call->arguments = Py_NewRef(arguments);
    Job *job = &call->job;
    PyObject *result = NULL;
    bool valid = true;
    for (Py_ssize_t i = 0; valid && kernel->arguments[i]; i++)
        valid = read_argument(call, kernel->arguments[i], PyTuple_GetItem(arguments, i), &call->in[i], &job);
    if (valid) {
        Py_BEGIN_ALLOW_THREADS
        run_guarded(kernel, job, call);
        Py_END_ALLOW_THREADS
        if (job->fault == FAULT_MEMORY) PyErr_NoMemory();
        else if (job->fault)
            PyErr_SetString(job->fault == FAULT_DATA ? damaged_error : threshold_error, job->message);
        else if (*kernel->results != 'h') result = make_results(kernel->results, call->out);
        else if ((result = PyCapsule_New(call, "comsr", handle_free))) return result;
    }
    call_free(call);
    return result;
}

PyMODINIT_FUNC PyInit__kernels(void) {
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "comsr_codec._kernels", .m_size = -1};
    static PyMethodDef method = {"kernel", dispatch, METH_VARARGS, NULL};
    PyObject *errors = PyImport_ImportModule("comsr_codec._errors");
    if (!errors) return NULL;
    damaged_error = PyObject_GetAttrString(errors, "DamagedError");
    threshold_error = damaged_error ? PyObject_GetAttrString(errors, "ThresholdError") : NULL;
    Py_DECREF(errors);
    PyObject *module = threshold_error ? PyModule_Create(&definition) : NULL;
    for (size_t i = 0; module && KERNELS[i].name; i++) {
        PyObject *index = PyLong_FromSize_t(i), *function = index ? PyCFunction_New(&method, index) : NULL;
        if (PyModule_AddObjectRef(module, KERNELS[i].name, function)) Py_CLEAR(module);
        Py_XDECREF(function);
        Py_XDECREF(index);
    }
    kernels_init();
    return module;
}
