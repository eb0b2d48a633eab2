/* This folder is all that knows Python. It converts by a kernel's declaration, runs the kernel
 * without the GIL, and turns a fault into an exception. */
#include "lists.h" /* first, as Python.h must be */

#include <stdlib.h>

#include "kernel.h"

static PyObject *damaged_error, *threshold_error;
static Kernel *kernels;
static Constant *constants;

void declare_kernel(Kernel *kernel) {
    kernel->next = kernels;
    kernels = kernel;
}

void declare_constant(Constant *constant) {
    constant->next = constants;
    constants = constant;
}

/* A call. One that returns a handle lives on in it, with the arguments it points into. */
typedef struct {
    Job job;
    PyObject *held; /* a list of the objects that must outlive the arguments, or NULL */
    char *in, *out;
} Call;

static void call_free(Call *call) {
    job_free_all(&call->job);
    Py_XDECREF(call->held);
    free(call);
}

static void handle_free(PyObject *handle) { call_free(PyCapsule_GetPointer(handle, "comsr")); }

static bool hold(Call *call, PyObject *object) {
    if (!call->held) call->held = PyList_New(0);
    return call->held && !PyList_Append(call->held, object);
}

static bool refuse(const char *message) {
    PyErr_SetString(PyExc_ValueError, message);
    return false;
}

/* Python keeps small objects in pools of its own, where the sanitizer would miss an overrun. So a sanitized
 * build gives the kernels a copy of exactly the same size. */
static uint8_t *watched(Call *call, char *at, size_t size) {
#ifdef CSR_SANITIZE
    if (size <= 512) return memcpy(job_alloc(&call->job, size, 1), at, size);
#endif
    (void)call, (void)size;
    return (uint8_t *)at;
}

/* Only bytes will do: they cannot change while the GIL is released, and they are aligned. */
static bool read_bytes(Call *call, PyObject *object, size_t unit, Bytes *bytes) {
    char *at;
    Py_ssize_t size;
    if (PyBytes_AsStringAndSize(object, &at, &size)) return false;
    *bytes = (Bytes){watched(call, at, (size_t)size), (size_t)size};
    return (bytes->size % unit == 0 && bytes->size <= UINT32_MAX) || refuse("an array has a wrong size");
}

static bool read_numbers(Call *call, PyObject *object, Numbers *numbers) {
    Bytes bytes = {0};
    bool valid = read_bytes(call, object, sizeof(uint64_t), &bytes);
    *numbers = (Numbers){(const uint64_t *)bytes.at, bytes.size / sizeof(uint64_t)};
    return valid;
}

/* Strings are their count, their ends, and then their data. */
static bool read_strings(Call *call, PyObject *object, Strings *strings) {
    Bytes bytes;
    if (!read_bytes(call, object, 1, &bytes)) return false;
    const uint32_t *words = (const uint32_t *)bytes.at;
    if (bytes.size < 4 || words[0] >= bytes.size / 4) return refuse("strings are cut short");
    size_t count = words[0], header = 4 * (count + 1), end = 0, backwards = 0;
    for (size_t i = 1; i <= count; end = words[i++]) backwards |= words[i] < end;
    *strings = (Strings){words + 1, bytes.at + header, count};
    return (!backwards && header + end == bytes.size) || refuse("strings are malformed");
}

/* Returns the elements, in memory that the call holds. */
static void *read_list(Call *call, Kind kind, PyObject *tuple, size_t *count) {
    Py_ssize_t size = PyTuple_Size(tuple);
    if (size < 0) return NULL;
    PyObject *room = PyBytes_FromStringAndSize(NULL, (size + 1) * (Py_ssize_t)sizeof(Strings));
    bool valid = room && hold(call, room);
    void *at = valid ? PyBytes_AsString(room) : NULL;
    Py_XDECREF(room);
    for (Py_ssize_t i = 0; valid && i < size; i++) {
        PyObject *element = PyTuple_GetItem(tuple, i);
        valid = kind == KIND_numbers_list ? read_numbers(call, element, (Numbers *)at + i)
                                          : read_strings(call, element, (Strings *)at + i);
    }
    *count = (size_t)size;
    return at;
}

static bool make_room(Call *call, Py_ssize_t size, Room *room) {
    PyObject *object = PyErr_Occurred() ? NULL : PyBytes_FromStringAndSize(NULL, size);
    bool valid = object && hold(call, object);
    if (valid) *room = (Room){watched(call, PyBytes_AsString(object), (size_t)size), (size_t)size, object};
    Py_XDECREF(object);
    return valid;
}

static bool read_argument(Call *call, Kind kind, PyObject *object, void *in, Job **job) {
    Bytes bytes = {0};
    switch (kind) {
    case KIND_bytes: return read_bytes(call, object, 1, in);
    case KIND_numbers: return read_numbers(call, object, in);
    case KIND_strings: return read_strings(call, object, in);
    case KIND_size: *(size_t *)in = PyLong_AsSize_t(object); break;
    case KIND_room: return make_room(call, PyLong_AsSsize_t(object), in);
    case KIND_flag: *(bool *)in = PyObject_IsTrue(object) > 0; break;
    case KIND_real: *(double *)in = PyFloat_AsDouble(object); break;
    case KIND_symbols:
        read_bytes(call, object, sizeof(uint32_t), &bytes);
        *(Symbols *)in = (Symbols){(const uint32_t *)bytes.at, bytes.size / sizeof(uint32_t)};
        break;
    case KIND_numbers_list:
        ((NumbersList *)in)->at = read_list(call, kind, object, &((NumbersList *)in)->count);
        break;
    case KIND_strings_list:
        ((StringsList *)in)->at = read_list(call, kind, object, &((StringsList *)in)->count);
        break;
    case KIND_shared:
    case KIND_handle: {
        Call *owner = PyCapsule_GetPointer(object, "comsr");
        if (owner) *(void **)in = *(void **)owner->out;
        if (owner && kind == KIND_handle) *job = &owner->job;
    }
    }
    return !PyErr_Occurred();
}

static Py_ssize_t count_parameters(const Parameter *parameters) {
    Py_ssize_t count = 0;
    while (parameters[count].name) count++;
    return count;
}

static bool read_arguments(const Kernel *kernel, PyObject *listed, PyObject *named, Call *call, Job **job) {
    Py_ssize_t count = count_parameters(kernel->arguments), first_named = PyTuple_Size(listed);
    if (first_named + (named ? PyDict_Size(named) : 0) != count)
        return PyErr_Format(PyExc_TypeError, "%s takes %zd arguments", kernel->name, count);
    for (Py_ssize_t i = 0; i < count; i++) {
        const Parameter *parameter = &kernel->arguments[i];
        PyObject *object =
            i < first_named ? PyTuple_GetItem(listed, i) : PyDict_GetItemString(named, parameter->name);
        if (!object) return PyErr_Format(PyExc_TypeError, "%s needs %s", kernel->name, parameter->name);
        if ((kernel->results->kind == KIND_handle && !hold(call, object)) ||
            !read_argument(call, parameter->kind, object, call->in + parameter->offset, job))
            return false;
    }
    return true;
}

/* No other thread can see the object yet, so they may run while a large one is filled. */
static void fill(char *at, const Buffer *buffer) {
    PyThreadState *state = buffer->size >= 1 << 19 ? PyEval_SaveThread() : NULL;
    if (buffer->size) memcpy(prefault(at, buffer->size), buffer->at, buffer->size);
    if (state) PyEval_RestoreThread(state);
}

static PyObject *make_strings(const StringBuffer *strings) {
    uint32_t count = (uint32_t)COUNT(strings->ends, uint32_t);
    PyObject *object =
        PyBytes_FromStringAndSize(NULL, (Py_ssize_t)(4 + strings->ends.size + strings->data.size));
    if (!object) return NULL;
    char *at = memcpy(PyBytes_AsString(object), &count, 4);
    fill(at + 4, &strings->ends);
    fill(at + 4 + strings->ends.size, &strings->data);
    return object;
}

static PyObject *make_buffer(const Buffer *buffer) {
    PyObject *object = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)buffer->size);
    if (object) fill(PyBytes_AsString(object), buffer);
    return object;
}

static PyObject *put(PyObject *tuple, size_t index, PyObject *element) {
    if (element) PyTuple_SetItem(tuple, (Py_ssize_t)index, element);
    else Py_CLEAR(tuple);
    return tuple;
}

static PyObject *make_list(Kind kind, const void *out) {
    const BufferList *buffers = out;
    const StringBufferList *strings = out;
    size_t count = kind == KIND_numbers_list ? buffers->count : strings->count;
    PyObject *tuple = PyTuple_New((Py_ssize_t)count);
    for (size_t i = 0; tuple && i < count; i++)
        tuple = put(tuple, i,
                    kind == KIND_numbers_list ? make_buffer(&buffers->at[i]) : make_strings(&strings->at[i]));
    return tuple;
}

static PyObject *make_result(const Parameter *result, const Call *call) {
    const void *out = call->out + result->offset;
    switch (result->kind) {
    case KIND_strings: return make_strings(out);
    case KIND_numbers_list:
    case KIND_strings_list: return make_list(result->kind, out);
    case KIND_room: {
        const Room *room = out;
        char *at = PyBytes_AsString(room->object);
        if (at != (char *)room->at) memcpy(at, room->at, room->size); /* it was watched */
        return Py_NewRef((PyObject *)room->object);
    }
    case KIND_size: return PyLong_FromSize_t(*(const size_t *)out);
    case KIND_flag: return PyBool_FromLong(*(const bool *)out);
    case KIND_real: return PyFloat_FromDouble(*(const double *)out);
    case KIND_handle: return PyErr_Format(PyExc_SystemError, "a handle must be a kernel's only result");
    default: return make_buffer(out);
    }
}

static PyObject *make_results(const Parameter *results, const Call *call) {
    Py_ssize_t count = count_parameters(results);
    if (count == 1) return make_result(results, call);
    PyObject *tuple = PyTuple_New(count);
    for (size_t i = 0; tuple && results[i].name; i++) tuple = put(tuple, i, make_result(&results[i], call));
    return tuple;
}

static __attribute__((noinline)) void run_guarded(const Kernel *kernel, Job *job, Call *call) {
    if (!job->fault && !setjmp(job->exit)) kernel->run(job, call->in, call->out);
}

static PyObject *dispatch(PyObject *self, PyObject *listed, PyObject *named) {
    const Kernel *kernel = PyLong_AsVoidPtr(self);
    enum { ALIGNMENT = 16 };
    size_t in_size = (kernel->in_size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    size_t size = sizeof(Call) + in_size + kernel->out_size;
    Call *call = malloc(size);
    if (!call) return PyErr_NoMemory();
    memset(&call->job.fault, 0, size - offsetof(Call, job.fault));
    call->in = (char *)(call + 1);
    call->out = call->in + in_size;
    Job *job = &call->job;
    PyObject *result = NULL;
    if (read_arguments(kernel, listed, named, call, &job)) {
        Py_BEGIN_ALLOW_THREADS
        run_guarded(kernel, job, call);
        Py_END_ALLOW_THREADS
        if (job->fault == FAULT_MEMORY) PyErr_NoMemory();
        else if (job->fault)
            PyErr_SetString(job->fault == FAULT_DATA ? damaged_error : threshold_error, job->message);
        else if (kernel->results->kind != KIND_handle || kernel->results[1].name)
            result = make_results(kernel->results, call);
        else if ((result = PyCapsule_New(call, "comsr", handle_free))) return result;
    }
    call_free(call);
    return result;
}

#define PYTHON_TYPE(kind, argument, result, python) python,

static PyObject *describe(const Parameter *parameters) {
    static const char *const types[] = {KINDS(PYTHON_TYPE)};
    PyObject *tuple = PyTuple_New(count_parameters(parameters));
    for (size_t i = 0; tuple && parameters[i].name; i++)
        tuple = put(tuple, i, Py_BuildValue("ss", parameters[i].name, types[parameters[i].kind]));
    return tuple;
}

/* Each kernel's name, and the names and Python types of its arguments and results. */
static PyObject *declarations(__attribute__((unused)) PyObject *self,
                              __attribute__((unused)) PyObject *none) {
    size_t count = 0;
    for (const Kernel *kernel = kernels; kernel; kernel = kernel->next) count++;
    PyObject *tuple = PyTuple_New((Py_ssize_t)count);
    for (const Kernel *kernel = kernels; tuple && kernel; kernel = kernel->next)
        tuple =
            put(tuple, --count,
                Py_BuildValue("sNN", kernel->name, describe(kernel->arguments), describe(kernel->results)));
    return tuple;
}

PyMODINIT_FUNC PyInit__kernels(void) {
    static PyMethodDef methods[] = {
        {"declarations", declarations, METH_NOARGS, NULL},
        {"list_to_symbols", (PyCFunction)(void (*)(void))list_to_symbols, METH_FASTCALL, NULL},
        {"symbols_to_list", (PyCFunction)(void (*)(void))symbols_to_list, METH_FASTCALL, NULL},
        {"make_lists", make_lists, METH_VARARGS, NULL},
        {"spell_lines", spell_lines, METH_VARARGS, NULL},
        {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "comsr_codec._kernels", .m_size = -1,
                                     .m_methods = methods};
    static PyMethodDef method = {"kernel", (PyCFunction)(void (*)(void))dispatch,
                                 METH_VARARGS | METH_KEYWORDS, NULL};
    PyObject *errors = PyImport_ImportModule("comsr_codec._errors");
    if (!errors) return NULL;
    damaged_error = PyObject_GetAttrString(errors, "DamagedError");
    threshold_error = damaged_error ? PyObject_GetAttrString(errors, "ThresholdError") : NULL;
    Py_DECREF(errors);
    PyObject *module = threshold_error ? PyModule_Create(&definition) : NULL;
    for (Kernel *kernel = kernels; module && kernel; kernel = kernel->next) {
        PyObject *self = PyLong_FromVoidPtr(kernel), *function = self ? PyCFunction_New(&method, self) : NULL;
        if (PyModule_AddObjectRef(module, kernel->name, function)) Py_CLEAR(module);
        Py_XDECREF(function);
        Py_XDECREF(self);
    }
    for (const Constant *constant = constants; module && constant; constant = constant->next)
        if (PyModule_AddIntConstant(module, constant->name, (long)constant->value)) Py_CLEAR(module);
    return module;
}
