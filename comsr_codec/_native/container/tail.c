#define _FILE_OFFSET_BITS 64
#include "tail.h"

#include <unistd.h>

static const char HEADER[] = "\x92\xa5"
                             "comsr\x01";
static const char BLOCK_MARK[] = "\x94\xa2"
                                 "Bk\xc4";
static const char TRAILER_MARK[] = "\x93\xa2"
                                   "En\xce";

enum { HEADER_SIZE = 8, MARK_SIZE = 5, AFTER_HEAD_SIZE = 10, TRAILER_SIZE = 14 };
enum { BIN8 = 0xC4, BIN32 = 0xC6, UINT8 = 0xCC, UINT32 = 0xCE, UINT64 = 0xCF };

/* A head's fields, in order. */
enum { NUMBER, PREVIOUS_CHECKSUM, LAYOUT, CODING, ENCODING, SEQUENCES = 9, FIELDS = 13 };

/* A narrow window holds a trailer, a header and the longest head. A wide one holds many small
 * segments, and is used while bodies are so short that copying them beats a read for each. */
enum { NARROW = 512, WIDE = 1 << 16, SHORT_BODY = 2048 };

typedef struct {
    int descriptor;
    uint64_t start;
    size_t size, wanted;
    uint8_t window[WIDE];
} File;

/* Returns NULL past the end or on an error. The bytes last until the next call. */
static const uint8_t *bytes_at(File *file, uint64_t offset, size_t size) {
    if (offset < file->start || offset + size > file->start + file->size) {
        ssize_t got = pread(file->descriptor, file->window, file->wanted, (off_t)offset);
        file->start = offset;
        file->size = (size_t)MAX(got, 0);
        if (file->size < size) return NULL;
    }
    return file->window + (offset - file->start);
}

static uint64_t big_endian(const uint8_t *p, size_t size) {
    uint64_t value = 0;
    while (size--) value = value << 8 | *p++;
    return value;
}

/* Takes msgpack's unsigned numbers and short blobs, which are all that our heads hold. */
static bool read_fields(const uint8_t *p, size_t size, uint64_t fields[FIELDS]) {
    for (int field = 0; field < FIELDS; field++) {
        if (!size--) return false;
        uint8_t tag = *p++;
        size_t width = 0;
        if (field == ENCODING) {
            if (tag != BIN8 || !size) return false;
            width = 1 + (size_t)*p;
        } else if (tag >= UINT8 && tag <= UINT64) width = (size_t)1 << (tag - UINT8);
        else if (tag > INT8_MAX) return false;
        if (width > size) return false;
        fields[field] = width ? big_endian(p, width) : tag;
        p += width;
        size -= width;
    }
    return !size;
}

static bool is_listed(Bytes ids, uint64_t id) { return id <= UINT8_MAX && memchr(ids.at, (int)id, ids.size); }

/* The four bytes, lowest first, whose CRC is 0. Mixed with a text's CRC, they make that of both 0. */
static const uint32_t CRC_RESET = 0x6DD90A9D;

/* Adds what a head's checksum covers, and four bytes that bring the CRC back to 0 if it is `checksum`. */
static void gather(Job *job, Buffer *heads, Bytes head, const uint8_t *body_size, uint32_t checksum) {
    uint8_t *out = buffer_extend(job, heads, head.size + 8);
    memcpy(out, head.at, head.size);
    memcpy(out + head.size, body_size, 4);
    for (size_t i = 0; i < 4; i++) out[head.size + 4 + i] = (uint8_t)((checksum ^ CRC_RESET) >> 8 * i);
}

/* Moves `tail` past one segment. Returns false, with `tail` and `heads` spoilt, if it is not sound. */
static bool pass_segment(Job *job, File *file, Tail *tail, Bytes layouts, Bytes codings, Buffer *heads) {
    const uint8_t *p = bytes_at(file, tail->end, HEADER_SIZE);
    if (!p || memcmp(p, HEADER, HEADER_SIZE)) return false;
    uint64_t offset = tail->end + HEADER_SIZE, blocks = 0, checksum = 0;
    /* No frame is shorter than a trailer. */
    for (; (p = bytes_at(file, offset, TRAILER_SIZE)) && !memcmp(p, BLOCK_MARK, MARK_SIZE); blocks++) {
        size_t head_size = p[MARK_SIZE], frame_size = MARK_SIZE + 1 + head_size + AFTER_HEAD_SIZE;
        if (!(p = bytes_at(file, offset, frame_size))) return false;
        const uint8_t *head = p + MARK_SIZE + 1, *after = head + head_size, *body_size = after + 6;
        uint64_t fields[FIELDS];
        if (after[0] != UINT32 || after[5] != BIN32 || !read_fields(head, head_size, fields)) return false;
        if (fields[NUMBER] != blocks || fields[PREVIOUS_CHECKSUM] != checksum) return false;
        if (!is_listed(layouts, fields[LAYOUT]) || !is_listed(codings, fields[CODING])) return false;
        checksum = big_endian(after + 1, 4);
        gather(job, heads, (Bytes){head, head_size}, body_size, (uint32_t)checksum);
        memmove(tail->recent + 1, tail->recent, sizeof tail->recent - sizeof *tail->recent);
        tail->recent[0] = offset;
        if (fields[SEQUENCES]) tail->last_sequence = offset;
        file->wanted = big_endian(body_size, 4) < SHORT_BODY ? WIDE : NARROW;
        offset += frame_size + big_endian(body_size, 4);
    }
    tail->end = offset + TRAILER_SIZE;
    return p && !memcmp(p, TRAILER_MARK, MARK_SIZE) && big_endian(p + MARK_SIZE, 4) == blocks &&
           p[MARK_SIZE + 4] == UINT32 && big_endian(p + MARK_SIZE + 5, 4) == checksum;
}

Tail tail_advance(Job *job, int descriptor, Tail tail, Bytes layouts, Bytes codings, Buffer *heads) {
    File *file = NEW(job, File, 1);
    file->descriptor = descriptor;
    file->wanted = NARROW;
    size_t passed = 0;
    for (Tail next = tail; passed < HEADS_AT_ONCE && pass_segment(job, file, &next, layouts, codings, heads);)
        tail = next, passed = heads->size;
    heads->size = passed;
    return tail;
}
