#include "io/files/lines.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { SNIFFED_BYTES = 4096, HEAD_LINES = 200, HEAD_BYTES = 1 << 15 };
enum { MOST_UTF8_FOR_A_UNIT = 3 };

void lines_report(Lines *lines, const char *format, ...)
{
    char message[800];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    report("%s:%ld: %s", lines->input.name, lines->number, message);
    lines->input.failed = true;
}

static Encoding detect_encoding(Input *input)
{
    if (input_peek(input, 2) < 2)
        return BYTES;
    const char *const data = input_data(input);
    if (input_starts_with(input, "\xff\xfe") || (data[0] && !data[1]))
        return UTF16_LITTLE;
    return input_starts_with(input, "\xfe\xff") || (!data[0] && data[1]) ? UTF16_BIG : BYTES;
}

static void close_decoder(Lines *lines)
{
    if (lines->has_decoder)
        iconv_close(lines->decoder);
    lines->has_decoder = false;
}

static bool open_decoder(Lines *lines)
{
    close_decoder(lines);
    if (lines->encoding == BYTES)
        return true;
    lines->decoder = iconv_open("UTF-8", lines->encoding == UTF16_BIG ? "UTF-16BE" : "UTF-16LE");
    lines->has_decoder = (intptr_t)lines->decoder != -1;
    return lines->has_decoder;
}

bool lines_next_file(Lines *lines)
{
    return input_next_file(&lines->input) && lines_start_file(lines);
}

bool lines_start_file(Lines *lines)
{
    Input *const input = &lines->input;
    lines->number = 0;
    lines->head.length = lines->replayed = 0;
    const char *const format = input_foreign_format(input);
    if (format) {
        input->failed = true;
        return fail("%s: %s", input->name, format);
    }
    lines->encoding = detect_encoding(input);
    if (!open_decoder(lines))
        return lines_fail(lines, "this system's iconv cannot read UTF-16; save the file as UTF-8");
    const size_t size = input_peek(input, SNIFFED_BYTES);
    const char *const first_return = memchr(input_data(input), '\r', size);
    const bool only_returns = first_return && !memchr(input_data(input), '\n', size) &&
                              (input->at_end || first_return + 4 < input_data(input) + size);
    lines->terminator = only_returns ? '\r' : '\n';
    return true;
}

static size_t max_size(const Lines *lines)
{
    return lines->max_size ? lines->max_size : MAX_LINE_BYTES;
}

static char *next_byte_line(Lines *lines)
{
    Input *const input = &lines->input;
    size_t searched = 0, available;
    const char *end = NULL;
    if (*input_data(input) == GZIP_MAGIC[0] || input->start == input->end)
        input_expect_gzip(input);
    while (!end && searched <= max_size(lines) &&
           (available = input_peek(input, searched + 1)) > searched) {
        end = memchr(input_data(input) + searched, lines->terminator, available - searched);
        searched = available;
    }
    char *const line = input_data(input);
    lines->length = end ? (size_t)(end - line) : searched;
    input_skip(input, lines->length + (end != NULL));
    return searched ? line : NULL;
}

/* The bytes before the next terminator, which is two bytes too, or before the end of the file. */
static size_t utf16_line_size(Lines *lines)
{
    const int low = lines->encoding == UTF16_BIG;
    size_t size = 0;
    for (; size <= 2 * max_size(lines) && input_peek(&lines->input, size + 2) >= size + 2;
         size += 2) {
        const char *const unit = input_data(&lines->input) + size;
        if (unit[low] == lines->terminator && unit[!low] == 0)
            break;
    }
    return size;
}

static char *next_utf16_line(Lines *lines)
{
    Input *const input = &lines->input;
    if (input_peek(input, 2) < 2)
        return NULL;
    const size_t size = utf16_line_size(lines);
    const bool is_terminated = input_peek(input, size + 2) >= size + 2;
    size_t left = size, room = size / 2 * MOST_UTF8_FOR_A_UNIT;
    text_clear(&lines->decoded);
    char *const line = text_reserve(&lines->decoded, room);
    char *from = input_data(input), *to = line;
    /* Half of a surrogate pair is no character. */
    for (; iconv(lines->decoder, &from, &left, &to, &room) == (size_t)-1;
         from += 2, left -= 2, room--)
        *to++ = '?';
    input_skip(input, is_terminated ? size + 2 : size);
    lines->length = (size_t)(to - line);
    return line;
}

static bool is_text(Lines *lines, const char *line)
{
    if (lines->length > max_size(lines))
        return lines_fail(lines, "the line is longer than the limit of %zu bytes", max_size(lines));
    return strlen(line) == lines->length || lines_fail(lines, "this is binary data, not text");
}

static char *read_line(Lines *lines)
{
    char *line = lines->encoding == BYTES ? next_byte_line(lines) : next_utf16_line(lines);
    if (!line || lines->input.failed)
        return NULL;
    lines->number++;
    /* 0x1a is the end-of-file mark of old DOS programs. */
    while (lines->length && (line[lines->length - 1] == '\r' || line[lines->length - 1] == 0x1a))
        lines->length--;
    line[lines->length] = '\0';
    if (!is_text(lines, line))
        return NULL;
    /* Any line may start with a byte-order mark, once files are joined with cat. */
    for (; line[0] == '\xef' && line[1] == '\xbb' && line[2] == '\xbf'; line += 3)
        lines->length -= 3;
    return line;
}

const char *lines_head(Lines *lines)
{
    for (const char *line; lines->number < HEAD_LINES && lines->head.length < HEAD_BYTES &&
                           (line = read_line(lines));) {
        const size_t start = lines->head.length;
        text_printf(&lines->head, "%s\n", line);
        /* Where lines end in CR, a stray LF must not make two of one. */
        for (char *c = lines->head.data + start; (c = strchr(c, '\n')) && c[1];)
            *c = ' ';
    }
    lines->number = 0;
    return text_string(&lines->head);
}

char *lines_next(Lines *lines)
{
    if (lines->replayed == lines->head.length)
        return read_line(lines);
    char *const line = lines->head.data + lines->replayed;
    lines->length = strcspn(line, "\n");
    lines->replayed += lines->length + 1;
    lines->number++;
    line[lines->length] = '\0';
    return line;
}

void lines_close(Lines *lines)
{
    close_decoder(lines);
    text_free(&lines->head);
    input_close(&lines->input);
    text_free(&lines->decoded);
}
