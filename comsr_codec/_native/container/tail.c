/* Hopping over an archive's segments, so that an append finds the end of many thousands at once.
 *
 * The way to the end is forwards from head to head, since a block may store another archive as it
 * is, and nothing in that one's bytes tells it from the real end. See spec/README.md for the frames.
 *
 * This is a shortcut for Walk in _container/segments.py, and judges nothing. It stops before the
 * first segment that is not plainly sound, and leaves that one to Walk. It reads the file itself,
 * as a call from Python for each hop would take most of the time: Walk is some hundreds of times
 * slower. It leaves the heads' checksums to zlib, and gathers the heads so that one call checks many. */
#define _FILE_OFFSET_BITS 64
#include <unistd.h>

#include "../binding/kernel.h"

enum { RECENT_BLOCKS = 16, HEADS_AT_ONCE = 1 << 16 };
CONSTANT(RECENT_BLOCKS)
CONSTANT(HEADS_AT_ONCE)

enum { PLAIN_VERSION = 1, PARTS_VERSION = 3, WITH_PARTS = 64 };
CONSTANT(PLAIN_VERSION)
CONSTANT(PARTS_VERSION)
CONSTANT(WITH_PARTS)

/* Offsets in the file. A block's is where its frame begins, or 0 if there is no such block. */
typedef struct {
    uint64_t end;                   /* of the sound segments */
    uint64_t last_sequence;         /* the last block that has a sequence */
    uint64_t recent[RECENT_BLOCKS]; /* the last blocks, newest first */
} Tail;

static const char MAGIC[] = "\x92\xa5"
                            "comsr";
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

/* Takes msgpack's unsigned numbers and short blobs, which are all that our heads hold. Any list of parts
 * is left to the head's checksum. */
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
    return (size > 0) == ((fields[LAYOUT] & WITH_PARTS) != 0);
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
    if (!p || memcmp(p, MAGIC, HEADER_SIZE - 1)) return false;
    uint8_t version = p[HEADER_SIZE - 1], due = PLAIN_VERSION;
    uint64_t offset = tail->end + HEADER_SIZE, blocks = 0, checksum = 0;
    /* No frame is shorter than a trailer. */
    for (; (p = bytes_at(file, offset, TRAILER_SIZE)) && !memcmp(p, BLOCK_MARK, MARK_SIZE); blocks++) {
        size_t head_size = p[MARK_SIZE], frame_size = MARK_SIZE + 1 + head_size + AFTER_HEAD_SIZE;
        if (!(p = bytes_at(file, offset, frame_size))) return false;
        const uint8_t *head = p + MARK_SIZE + 1, *after = head + head_size, *body_size = after + 6;
        uint64_t fields[FIELDS];
        if (after[0] != UINT32 || after[5] != BIN32 || !read_fields(head, head_size, fields)) return false;
        if (fields[NUMBER] != blocks || fields[PREVIOUS_CHECKSUM] != checksum) return false;
        if (!blocks && fields[LAYOUT] & WITH_PARTS) due = PARTS_VERSION;
        fields[LAYOUT] &= ~(uint64_t)WITH_PARTS;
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
    return version == due && p && !memcmp(p, TRAILER_MARK, MARK_SIZE) &&
           big_endian(p + MARK_SIZE, 4) == blocks && p[MARK_SIZE + 4] == UINT32 &&
           big_endian(p + MARK_SIZE + 5, 4) == checksum;
}

/* Goes on from `tail.end`. `layouts` and `codings` list the ids that are known. The result counts only
 * if the CRC of `heads` is 0. It stops early once those come to HEADS_AT_ONCE bytes.
 * A tail goes to Python and back as the numbers that it is made of. */
KERNEL(tail_advance, (size, descriptor)(numbers, tail)(bytes, layouts)(bytes, codings),
       (numbers, tail)(bytes, heads)) {
    Tail tail;
    require(job, in->tail.count * sizeof *in->tail.at == sizeof tail, "a tail has the wrong size");
    memcpy(&tail, in->tail.at, sizeof tail);
    File *file = NEW(job, File, 1);
    file->descriptor = (int)in->descriptor;
    file->wanted = NARROW;
    size_t passed = 0;
    for (Tail next = tail;
         passed < HEADS_AT_ONCE && pass_segment(job, file, &next, in->layouts, in->codings, &out->heads);)
        tail = next, passed = out->heads.size;
    out->heads.size = passed;
    PUSH(job, &out->tail, Tail, tail);
}
