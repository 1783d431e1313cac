/* A string that grows. Zeroed, it is empty. */
#pragma once

#include <stddef.h>

#include "base/report.h"

typedef struct {
    char *data;
    size_t length, capacity;
} Text;

void text_grow(Text *text, size_t extra);

/* Returns the end of the text, with room there for `extra` bytes and a terminator. */
static inline char *text_reserve(Text *text, size_t extra)
{
    if (text->length + extra >= text->capacity)
        text_grow(text, extra);
    return text->data + text->length;
}
void text_append(Text *text, const char *bytes, size_t count);
void text_printf(Text *text, const char *format, ...) PRINTF_LIKE(2);

/* Appends one word as a shell would read it back; control characters become '?'. */
void text_append_shell_word(Text *text, const char *word);

/* Appends any text in single quotes, so that a shell reads it back exactly. */
void text_append_quoted(Text *text, const char *word);

/* Whether the text, made of lines that each end in a newline, has this one. */
bool text_has_line(const Text *text, const char *line);

/* Whether a list of words, with a blank before and after each, has word[0 .. length). */
bool word_is_listed(const char *list, const char *word, size_t length);

const char *text_string(const Text *text);
void text_clear(Text *text);
void text_free(Text *text);
