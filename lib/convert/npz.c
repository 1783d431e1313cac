#include "convert/npz.h"

#include <string.h>
#include <unistd.h>
#include <zip.h>

#include "base/memory.h"
#include "base/text.h"

enum { CHUNK = 1 << 16 };
#define SUFFIX ".npy"

static bool unreadable(const char *name, zip_error_t *error)
{
    const int code = zip_error_code_zip(error);
    if (code == ZIP_ER_COMPNOTSUPP || code == ZIP_ER_ENCRNOTSUPP || code == ZIP_ER_NOPASSWD)
        return fail("%s: %s; save the array with numpy.savez or numpy.savez_compressed", name,
                    zip_error_strerror(error));
    return fail("%s: the .npz file is cut or damaged (%s)", name, zip_error_strerror(error));
}

/* The key of an entry, to be freed, or NULL if it is not an array. */
static char *key_at(zip_t *archive, zip_int64_t index)
{
    const char *const entry = zip_get_name(archive, (zip_uint64_t)index, ZIP_FL_ENC_RAW);
    const char *const suffix = entry ? strrchr(entry, '.') : NULL;
    return suffix && !strcmp(suffix, SUFFIX) ? copy_part(entry, (size_t)(suffix - entry)) : NULL;
}

/* Of several entries with one key, NumPy takes the last. */
static bool choose_entry(zip_t *archive, const char *name, const char *wanted, zip_int64_t *chosen)
{
    CLEANUP(text_free) Text keys = {0};
    SCOPED char *first = NULL;
    bool is_ambiguous = false;
    for (zip_int64_t i = 0; i < zip_get_num_entries(archive, 0); i++) {
        SCOPED char *key = key_at(archive, i);
        if (key)
            text_printf(&keys, " %.60s", key);
        if (!key || (wanted && strcmp(key, wanted) != 0))
            continue;
        if (!first)
            first = copy_string(key);
        is_ambiguous = is_ambiguous || strcmp(key, first) != 0;
        *chosen = i;
    }
    if (!keys.length)
        return fail("%s: this zip file has no NumPy array; from a PyTorch file, save one with "
                    "numpy.save(name, torch.load(file).numpy())",
                    name);
    if (!first || is_ambiguous)
        return fail("%s: --key, or for the densities --log-q-key, must choose one of its arrays:%s",
                    name, keys.data);
    return true;
}

static bool unpack(zip_t *archive, const char *name, zip_int64_t index, Spool *to)
{
    zip_file_t *const entry = zip_fopen_index(archive, (zip_uint64_t)index, 0);
    if (!entry)
        return unreadable(name, zip_get_error(archive));
    char chunk[CHUNK];
    zip_int64_t size;
    bool ok = true;
    while (ok && (size = zip_fread(entry, chunk, sizeof chunk)) != 0)
        ok = size > 0 ? spool_append(to, chunk, (size_t)size)
                      : unreadable(name, zip_file_get_error(entry));
    zip_fclose(entry);
    return ok;
}

bool npz_extract(Spool *file, const char *name, const char *key, Spool *member)
{
    /* libzip closes the descriptor that it has opened an archive on. */
    const int descriptor = dup(spool_rewind(file));
    int code = 0;
    zip_t *const archive = zip_fdopen(descriptor, 0, &code);
    if (!archive) {
        close(descriptor);
        zip_error_t error;
        zip_error_init_with_code(&error, code);
        unreadable(name, &error);
        zip_error_fini(&error);
        return false;
    }
    zip_int64_t index = 0;
    const bool ok =
        choose_entry(archive, name, key, &index) && unpack(archive, name, index, member);
    zip_discard(archive);
    return ok;
}
