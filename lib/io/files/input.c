#include "io/files/input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"

enum { FIRST_CAPACITY = 1 << 18 };

static void close_file(Input *input)
{
    if (input->is_open && !input->is_borrowed)
        close(input->descriptor);
    gzip_close(input->gzip);
    input->gzip = NULL;
    input->is_open = false;
}

static void resize(Input *input, size_t capacity)
{
    input->buffer = reallocate(input->buffer, capacity + INPUT_SLACK, 1);
    input->capacity = capacity;
}

static bool open_file(Input *input, const char *path)
{
    const bool standard = !strcmp(path, "-");
    input->name = standard ? "standard input" : path;
    if (!input->files.count && isatty(STDIN_FILENO))
        return fail("no input: name a file or use a pipe (see --help)");
    input->is_borrowed = standard;
    input->descriptor = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    return input->descriptor >= 0 || fail("%s: %s", path, strerror(errno));
}

static void start_reading(Input *input)
{
    if (!input->buffer)
        resize(input, FIRST_CAPACITY);
    input->start = input->end = input->offset = 0;
    input->at_end = false;
}

void input_borrow(Input *input, int descriptor, const char *name)
{
    *input = (Input){.files_opened = 1, name, descriptor, .is_open = true, .is_borrowed = true};
    start_reading(input);
}

bool input_next_file(Input *input)
{
    close_file(input);
    if (input->failed || input->files_opened >= (input->files.count ? input->files.count : 1))
        return false;
    input->is_open =
        open_file(input, input->files.count ? input->files.paths[input->files_opened] : "-");
    input->files_opened++;
    input->failed = !input->is_open;
    if (input->failed)
        return false;
    start_reading(input);
    input_expect_gzip(input);
    return !input->failed;
}

void input_expect_gzip(Input *input)
{
    if (!input_starts_with(input, GZIP_MAGIC) || input->gzip)
        return;
    input->gzip = gzip_open(input->descriptor, input_data(input), input->end - input->start);
    input->end = input->start;
    input->at_end = false;
}

void input_close(Input *input)
{
    close_file(input);
    free(input->buffer);
    input->buffer = NULL;
}

static void move_to_front(Input *input)
{
    memmove(input->buffer, input_data(input), input->end - input->start);
    input->end -= input->start;
    input->start = 0;
}

/* Plain data may follow gzipped ones, where files were joined with cat. */
static ssize_t leave_gzip(Input *input)
{
    size_t size;
    const char *const rest = gzip_rest(input->gzip, &size);
    if (input->end + size > input->capacity)
        resize(input, input->end + size);
    memcpy(input->buffer + input->end, rest, size);
    gzip_close(input->gzip);
    input->gzip = NULL;
    return (ssize_t)size;
}

static ssize_t read_more(Input *input)
{
    char *const to = input->buffer + input->end;
    const size_t room = input->capacity - input->end;
    if (!input->gzip)
        return read(input->descriptor, to, room);
    const ssize_t got = gzip_read(input->gzip, to, room);
    return got ? got : leave_gzip(input);
}

size_t input_peek(Input *input, size_t wanted)
{
    while (input->end - input->start < wanted && !input->at_end) {
        if (input->start)
            move_to_front(input);
        if (input->end == input->capacity)
            resize(input, input->capacity + input->capacity / 2);
        const ssize_t got = read_more(input);
        if (got < 0 && errno == EINTR)
            continue;
        if (got < 0) {
            report("%s: %s", input->name,
                   errno == EBADMSG
                       ? "the compressed data are cut or damaged; zcat gives what comes before"
                       : strerror(errno));
            input->failed = true;
        }
        input->at_end = got <= 0;
        input->end += got > 0 ? (size_t)got : 0;
        memset(input->buffer + input->end, 0, INPUT_SLACK);
    }
    return input->end - input->start;
}

char *input_data(const Input *input)
{
    return input->buffer + input->start;
}

void input_skip(Input *input, size_t count)
{
    input->start += count;
    input->offset += count;
}

bool input_starts_with(Input *input, const char *prefix)
{
    const size_t length = strlen(prefix);
    return input_peek(input, length) >= length && !memcmp(input_data(input), prefix, length);
}

void input_align(Input *input)
{
    if (input->start % sizeof(double))
        move_to_front(input);
}

const char *input_foreign_format(Input *input)
{
    static const char *const formats[][2] = {
        {GZIP_MAGIC, "this is compressed with gzip; gunzip it first"},
        {"\x28\xb5\x2f\xfd", "this is compressed with zstd; pipe it through zstdcat"},
        {"\3757zXZ", "this is compressed with xz; pipe it through xzcat"},
        {"PK\3\4", "this is a zip file; save a spreadsheet as CSV, and give a .npz file to "
                   "cfg-convert --from npy"},
        {"\211HDF",
         "this is an HDF5 file; save an array from it with numpy.save(name, h5py.File(file)[key])"},
        {"\200\2\212", "this is a PyTorch file; save an array from it with numpy.save(name, "
                       "torch.load(file).numpy())"},
        {NPY_MAGIC, "this is a NumPy array; pipe it through cfg-convert --from npy"},
        {STREAM_MAGIC, "this is a stream of configurations; measure makes a table of it"}};
    for (int i = 0; i < LENGTH(formats); i++)
        if (input_starts_with(input, formats[i][0]))
            return formats[i][1];
    return NULL;
}
