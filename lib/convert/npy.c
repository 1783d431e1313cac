#include "convert/npy.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"

enum { MAGIC_SIZE = 6, MAX_DICTIONARY = 1 << 16, ALIGNMENT = 64 };

/* The text of a key's value in the header, which is a Python dictionary; empty if it is missing. */
static const char *value_of(const char *dictionary, const char *key)
{
    const char *const found = strstr(dictionary, key);
    const char *const colon = found ? strchr(found, ':') : NULL;
    return colon ? colon + 1 + strspn(colon + 1, " ") : "";
}

static const char *parse_shape(const char *text, NpyHeader *header)
{
    if (*text != '(')
        return "the header has no shape";
    for (text += 1 + strspn(text + 1, " "); isdigit((unsigned char)*text);
         text += strspn(text, "L, ")) {
        char *end;
        const unsigned long long length = strtoull(text, &end, 10);
        if (header->axes == MAX_NPY_AXES || length > MAX_COUNT)
            return "the array has too many axes, or one too long";
        header->shape[header->axes++] = length;
        text = end;
    }
    return *text == ')' ? NULL : "the header's shape is malformed";
}

/* Sets the kind of item that NumPy would take this quoted name for. False if it is none of ours. */
static bool parse_type(const char *quoted, NpyHeader *header)
{
    static const struct {
        const char *names;
        int size;
        bool is_complex;
    } types[] = {{" f8 d float64 double float ", 8, false},
                 {" f4 f float32 single ", 4, false},
                 {" f2 e float16 half ", 2, false},
                 {" c16 D complex128 complex ", 16, true},
                 {" c8 F complex64 ", 8, true}};
    if (*quoted != '\'' && *quoted != '"')
        return false;
    const char *const name = quoted + 1 + (quoted[1] && strchr("<>=|", quoted[1]));
    for (int i = 0; i < LENGTH(types); i++)
        if (word_is_listed(types[i].names, name, strcspn(name, "'\""))) {
            *header = (NpyHeader){.item_size = types[i].size,
                                  .big_endian = quoted[1] == '>',
                                  .is_complex = types[i].is_complex};
            return true;
        }
    return false;
}

static const char *parse_dictionary(const char *dictionary, NpyHeader *header)
{
    const char *const type = value_of(dictionary, "descr");
    const char *const order = value_of(dictionary, "fortran_order");
    if (!parse_type(type, header))
        return "the array is not of float16, float32 or float64, nor complex; convert it with "
               "astype(float)";
    if (strncmp(order, "True", 4) != 0 && strncmp(order, "False", 5) != 0)
        return "the header does not give the order";
    header->fortran_order = *order == 'T';
    return parse_shape(value_of(dictionary, "shape"), header);
}

bool npy_read_header(Input *input, NpyHeader *header)
{
    if (!input_starts_with(input, NPY_MAGIC) ||
        input_peek(input, MAGIC_SIZE + 6) < MAGIC_SIZE + 6) {
        const char *const format =
            input_starts_with(input, NPY_MAGIC) ? NULL : input_foreign_format(input);
        return !input->failed &&
               fail("%s: %s", input->name, format ? format : "this is not a whole .npy file");
    }
    const int major = (unsigned char)input_data(input)[MAGIC_SIZE],
              minor = (unsigned char)input_data(input)[MAGIC_SIZE + 1];
    if (major < 1 || major > 3 || minor != 0)
        return fail("%s: version %d.%d of .npy is not known; 1.0, 2.0 and 3.0 are", input->name,
                    major, minor);
    const size_t length_size = major == 1 ? 2 : 4, start = MAGIC_SIZE + 2 + length_size;
    uint32_t length = 0;
    memcpy(&length, input_data(input) + MAGIC_SIZE + 2, length_size);
    if (length > MAX_DICTIONARY || input_peek(input, start + length) < start + length)
        return fail("%s: the .npy header is cut or damaged", input->name);
    SCOPED char *dictionary = memcpy(allocate(length + 1, 1), input_data(input) + start, length);
    input_skip(input, start + length);
    const char *const defect = parse_dictionary(dictionary, header);
    return !defect || fail("%s: %s", input->name, defect);
}

void npy_format_header(Text *text, const uint64_t *shape, int axes)
{
    CLEANUP(text_free) Text dictionary = {0};
    text_printf(&dictionary, "{'descr': '<f8', 'fortran_order': False, 'shape': (%" PRIu64,
                shape[0]);
    for (int axis = 1; axis < axes; axis++)
        text_printf(&dictionary, ", %" PRIu64, shape[axis]);
    text_printf(&dictionary, "), }");
    const size_t start = MAGIC_SIZE + 4,
                 length = ((start + dictionary.length) / ALIGNMENT + 1) * ALIGNMENT - start;
    text_append(text, NPY_MAGIC, MAGIC_SIZE);
    text_append(text, (const char[]){1, 0, (char)(length % 256), (char)(length / 256)}, 4);
    text_printf(text, "%-*s\n", (int)length - 1, dictionary.data);
}

/* IEEE 754's binary16: a sign, 5 bits of exponent with the bias 15, and 10 of fraction. */
static double half_float(unsigned bits)
{
    const int exponent = (int)(bits >> 10 & 31);
    const double fraction = (bits & 1023) / 1024.0;
    const double size = exponent == 31  ? (fraction ? NAN : INFINITY)
                        : exponent == 0 ? ldexp(fraction, -14)
                                        : ldexp(1 + fraction, exponent - 15);
    return bits >> 15 ? -size : size;
}

double npy_item(const NpyHeader *header, const char *bytes, int part)
{
    const int size = header->is_complex ? header->item_size / 2 : header->item_size;
    bytes += (ptrdiff_t)part * size;
    union {
        uint64_t long_bits;
        uint32_t short_bits;
        double long_value;
        float short_value;
    } item;
    if (size == 2)
        return half_float((unsigned)(unsigned char)bytes[!header->big_endian] << 8 |
                          (unsigned char)bytes[header->big_endian]);
    if (size == 8) {
        memcpy(&item.long_bits, bytes, sizeof item.long_bits);
        item.long_bits = header->big_endian ? __builtin_bswap64(item.long_bits) : item.long_bits;
        return item.long_value;
    }
    memcpy(&item.short_bits, bytes, sizeof item.short_bits);
    item.short_bits = header->big_endian ? __builtin_bswap32(item.short_bits) : item.short_bits;
    return item.short_value;
}

double npy_items(const NpyHeader *header)
{
    double items = 1;
    for (int axis = 0; axis < header->axes; axis++)
        items *= (double)header->shape[axis];
    return items;
}
