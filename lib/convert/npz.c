/* The records are those of PKWARE's APPNOTE.TXT. */
#include "convert/npz.h"

#include <string.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/text.h"

enum { END_SIZE = 22, LOCATOR_SIZE = 20, LONG_END_SIZE = 56, ENTRY_SIZE = 46, LOCAL_SIZE = 30 };
enum { MAX_FIELD = 1 << 16, CHUNK = 1 << 16, STORED = 0, DEFLATED = 8, LONG_SIZES = 1 };
enum { BZIP2 = 12, LZMA = 14, ZSTD = 93, XZ = 95, ENCRYPTED_FLAG = 1 };

typedef struct {
    uint64_t flags, method, checksum, size, packed_size, offset;
    char name[MAX_FIELD];
} Member;

static uint64_t number_at(const unsigned char *bytes, size_t size)
{
    uint64_t number = 0;
    memcpy(&number, bytes, size);
    return number;
}

/* Quietly false beyond the end. */
static bool read_at(Spool *archive, uint64_t offset, void *to, size_t size)
{
    return offset <= archive->size && size <= archive->size - offset &&
           spool_read(archive, offset, to, size);
}

static bool find_directory(Spool *archive, uint64_t *offset, uint64_t *count)
{
    const size_t size = archive->size < MAX_FIELD + END_SIZE ? archive->size : MAX_FIELD + END_SIZE;
    SCOPED unsigned char *tail = allocate(size, 1);
    if (size < END_SIZE || !read_at(archive, archive->size - size, tail, size))
        return false;
    const unsigned char *end = tail + size - END_SIZE;
    for (; memcmp(end, "PK\5\6", 4) != 0; end--)
        if (end == tail)
            return false;
    *count = number_at(end + 10, 2);
    *offset = number_at(end + 16, 4);
    if (end - tail < LOCATOR_SIZE || memcmp(end - LOCATOR_SIZE, "PK\6\7", 4) != 0)
        return true;
    unsigned char long_end[LONG_END_SIZE];
    if (!read_at(archive, number_at(end - LOCATOR_SIZE + 8, 8), long_end, sizeof long_end))
        return false;
    *count = number_at(long_end + 32, 8);
    *offset = number_at(long_end + 48, 8);
    return true;
}

/* Numbers too large for their fields are in an extra one, in this order. */
static void take_long_sizes(const unsigned char *extra, size_t size, Member *member)
{
    uint64_t *const numbers[] = {&member->size, &member->packed_size, &member->offset};
    for (size_t at = 0; at + 4 <= size; at += 4 + number_at(extra + at + 2, 2))
        for (size_t i = 0, next = at + 4; i < 3 && number_at(extra + at, 2) == LONG_SIZES; i++)
            if (*numbers[i] == UINT32_MAX && next + 8 <= size) {
                *numbers[i] = number_at(extra + next, 8);
                next += 8;
            }
}

/* Reads the directory's entry at *offset, and moves that to the next. */
static bool read_entry(Spool *archive, uint64_t *offset, Member *member)
{
    unsigned char entry[ENTRY_SIZE];
    if (!read_at(archive, *offset, entry, sizeof entry) || memcmp(entry, "PK\1\2", 4) != 0)
        return false;
    const size_t name_size = number_at(entry + 28, 2), extra_size = number_at(entry + 30, 2);
    *member = (Member){number_at(entry + 8, 2),
                       number_at(entry + 10, 2),
                       number_at(entry + 16, 4),
                       number_at(entry + 24, 4),
                       number_at(entry + 20, 4),
                       number_at(entry + 42, 4),
                       ""};
    SCOPED unsigned char *extra = allocate(extra_size + 1, 1);
    if (!read_at(archive, *offset + ENTRY_SIZE, member->name, name_size) ||
        !read_at(archive, *offset + ENTRY_SIZE + name_size, extra, extra_size))
        return false;
    take_long_sizes(extra, extra_size, member);
    *offset += ENTRY_SIZE + name_size + extra_size + number_at(entry + 32, 2);
    return true;
}

static void inflater_end(z_stream *stream)
{
    inflateEnd(stream);
}

static bool unpack(Spool *archive, const Member *member, Spool *to)
{
    unsigned char local[LOCAL_SIZE], packed[CHUNK], plain[CHUNK];
    CLEANUP(inflater_end) z_stream stream = {0};
    if (!read_at(archive, member->offset, local, sizeof local) ||
        inflateInit2(&stream, -MAX_WBITS) != Z_OK)
        return false;
    const uint64_t start =
        member->offset + LOCAL_SIZE + number_at(local + 26, 2) + number_at(local + 28, 2);
    uLong checksum = 0;
    for (uint64_t done = 0; done < member->packed_size; done += CHUNK) {
        stream.next_in = packed;
        stream.avail_in =
            member->packed_size - done < CHUNK ? (uInt)(member->packed_size - done) : CHUNK;
        if (!read_at(archive, start + done, packed, stream.avail_in))
            return false;
        do {
            stream.next_out = plain;
            stream.avail_out = CHUNK;
            const int status = member->method == STORED ? Z_OK : inflate(&stream, Z_NO_FLUSH);
            const unsigned char *const bytes = member->method == STORED ? packed : plain;
            const uInt size = member->method == STORED ? stream.avail_in : CHUNK - stream.avail_out;
            checksum = crc32(checksum, bytes, size);
            if ((status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) ||
                !spool_append(to, bytes, size) || to->size > member->size)
                return false;
        } while (stream.avail_out == 0);
    }
    return to->size == member->size && checksum == member->checksum;
}

/* How a member is packed, if that is in a way which we do not unpack; otherwise NULL. */
static const char *foreign_packing(const Member *member)
{
    if (member->flags & ENCRYPTED_FLAG)
        return "encrypted";
    switch (member->method) {
    case STORED:
    case DEFLATED:
        return NULL;
    case BZIP2:
        return "compressed with bzip2";
    case LZMA:
    case XZ:
        return "compressed with LZMA";
    case ZSTD:
        return "compressed with zstd";
    default:
        return "compressed by an unknown method";
    }
}

bool npz_extract(Spool *archive, const char *name, const char *key, Spool *member)
{
    uint64_t offset = 0, count = 0, matches = 0;
    SCOPED Member *entry = allocate(2, sizeof *entry);
    Member *const chosen = entry + 1;
    CLEANUP(text_free) Text keys = {0};
    bool is_sound = find_directory(archive, &offset, &count);
    for (uint64_t i = 0; i < count && is_sound && (is_sound = read_entry(archive, &offset, entry));
         i++) {
        char *const suffix = strrchr(entry->name, '.');
        if (!suffix || strcmp(suffix, ".npy") != 0)
            continue;
        *suffix = '\0';
        text_printf(&keys, " %.60s", entry->name);
        if (!key || !strcmp(key, entry->name)) { /* NumPy takes the last of those with one name */
            matches += !matches || strcmp(chosen->name, entry->name) != 0;
            *chosen = *entry;
        }
    }
    if (is_sound && !keys.length)
        return fail("%s: this zip file has no NumPy array; from a PyTorch file, save one with "
                    "numpy.save(name, torch.load(file).numpy())",
                    name);
    if (is_sound && matches != 1)
        return fail("%s: --key, or for the densities --log-q-key, must choose one of its arrays:%s",
                    name, keys.data);
    if (is_sound && foreign_packing(chosen))
        return fail("%s: the array is %s; save it with numpy.savez or numpy.savez_compressed", name,
                    foreign_packing(chosen));
    return (is_sound && unpack(archive, chosen, member)) ||
           fail("%s: the .npz file is cut or damaged", name);
}
