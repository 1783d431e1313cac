#include "base/number.h"
#include "io/streams/stream_reader.h"
#include "io/tables/table_reader.h"
#include "io/tables/table_writer.h"

#include "support.h"

/* Of any size and sign, often with few digits. */
static double any_number(Random *random)
{
    const double size = pow(10, random_uniform(random) < 0.8 ? 24 * random_uniform(random) - 8
                                                             : 600 * random_uniform(random) - 300);
    const double value = random_bits(random) & 1 ? size : -size;
    return random_uniform(random) < 0.2 ? round(value * 1000) / 1000 : value;
}

TEST(numbers_read_back)
{
    Random random = seeded(1);
    for (int i = 0; i < 100000; i++) {
        const double value = i < 40 ? pow(10, i - 20) : any_number(&random);
        char text[NUMBER_SIZE];
        double back;
        const size_t length = number_format(text, value);
        assert_int_equal(length, strlen(text));
        assert_true(number_parse(text, &back));
        assert_true(back == strtod(text, NULL));
        assert_near(back, value, 1e-14 * fabs(value));
        assert_true(number_parse(number_name(value).text, &back) && back == value);
    }
}

TEST(estimates_are_written_and_read_in_brackets)
{
    char text[NUMBER_SIZE];
    double value, error;
    number_format_estimate(text, 0.09083, 0.00021);
    assert_string_equal(text, "0.0908(2)");
    number_format_estimate(text, -11.143, 0.152);
    assert_string_equal(text, "-11.14(15)");
    assert_true(number_parse_estimate("4.052(32)e-1", &value, &error));
    assert_near(value, 0.4052, 1e-16);
    assert_near(error, 0.0032, 1e-18);
    assert_false(number_parse_estimate("1.5(", &value, &error) || number_parse("0x10", &value) ||
                 number_parse("1 ", &value));
}

TEST(ranges_hold_the_numbers_that_one_would_type)
{
    NumberList list = {0};
    assert_null(list_parse("-0.3:0.3:0.1,7", &list));
    const double expected[] = {-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 7};
    assert_int_equal(list.count, LENGTH(expected));
    assert_memory_equal(list.values, expected, sizeof expected);
    static const char *const bad[] = {"",         "1,",  "1:2", "1:2:0",  "2:1:1",
                                      "0:1:1e-9", "1,1", "nan", "1:2:3:4"};
    for (int i = 0; i < LENGTH(bad); i++)
        assert_non_null(list_parse(bad[i], &list));
    free(list.values);
}

static Ensemble any_ensemble(Random *random)
{
    Ensemble ensemble = {{.m2 = any_number(random), 1e-3 + fabs(any_number(random))},
                         .source = any_number(random)};
    ensemble_set(&ensemble, PARAMETER_CONSTRAINT,
                 random_bits(random) & 1 ? any_number(random) : NAN);
    static const char *const sizes[] = {"2", "5", "3x2", "2x3x2", "2x2x2x2"};
    lattice_parse(sizes[random_bits(random) % LENGTH(sizes)], &ensemble.theory.lattice);
    return ensemble;
}

TEST(tables_read_back)
{
    enum { ROWS = 2000 };
    CLEANUP(scratch_close) Scratch file;
    const FileList files = scratch_open(&file, "", 0);
    const Command command = {.name = "test", .output = file.path};
    TableWriter writer;
    assert_true(table_writer_open(&writer, &command));
    Random random = seeded(2), replay = random;
    for (int row = 0; row < ROWS; row++) {
        const Ensemble ensemble =
            any_ensemble(&random); /* the header changes with the constraint */
        table_put_ensemble(&writer, &ensemble);
        table_put_number(&writer, "x", any_number(&random));
        assert_true(table_end_row(&writer));
    }
    assert_int_equal(table_writer_close(&writer, true), 0);

    CLEANUP(table_reader_close) TableReader reader;
    table_reader_open(&reader, files, NULL);
    for (int row = 0; row < ROWS; row++) {
        const Ensemble expected = any_ensemble(&replay);
        const double x = any_number(&replay);
        Ensemble ensemble;
        double value = NAN;
        assert_true(table_next(&reader) && table_ensemble(&reader, &ensemble) &&
                    table_finite(&reader, table_find(&reader, "x"), &value));
        assert_true(ensemble_equal(&ensemble, &expected));
        assert_near(value, x, 1e-14 * fabs(x));
    }
    assert_false(table_next(&reader) || table_failed(&reader));
}

/* Writes segments drawn from `random`, or with `reader` checks that they are read back. */
static void replay_stream(Random random, int segments, Output *output, StreamReader *reader)
{
    for (int segment = 0; segment < segments; segment++) {
        const StreamHeader header = {any_ensemble(&random), random_bits(&random) >> 11,
                                     .chains = 3};
        const Lattice *const lattice = &header.ensemble.theory.lattice;
        assert_true(output ? stream_write_header(output, &header)
                           : stream_next(reader) == STREAM_HEADER &&
                                 reader->header.seed == header.seed &&
                                 ensemble_equal(&reader->header.ensemble, &header.ensemble));
        const uint64_t frames = (uint64_t)(segment + 2) % 4;
        SCOPED Frame *frame = allocate(1, frame_size(&(Theory){.lattice = *lattice}, false));
        for (uint64_t i = 0; i < frames; i++) {
            *frame = (Frame){i, random_bits(&random) >> 11};
            for (size_t site = 0; site < lattice->sites; site++)
                frame->field[site] = any_number(&random);
            frame_seal(frame, frame_size(&(Theory){.lattice = *lattice}, false));
            assert_true(output ? output_write(output, frame,
                                              frame_size(&(Theory){.lattice = *lattice}, false))
                               : stream_next(reader) == STREAM_FRAME &&
                                     !memcmp(reader->frame, frame,
                                             frame_size(&(Theory){.lattice = *lattice}, false)));
        }
        assert_true(output ? stream_write_end(output, frames) : stream_next(reader) == STREAM_END);
    }
}

TEST(streams_read_back)
{
    CLEANUP(scratch_close) Scratch file;
    CLEANUP(stream_reader_close) StreamReader reader = {.input.files = scratch_open(&file, "", 0)};
    replay_stream(seeded(3), 500, &(Output){.descriptor = file.descriptor}, NULL);
    replay_stream(seeded(3), 500, NULL, &reader);
    assert_int_equal(stream_next(&reader), STREAM_DONE);
}

static bool is_accepted(const char *data, size_t size)
{
    CLEANUP(scratch_close) Scratch file;
    CLEANUP(stream_reader_close)
    StreamReader reader = {.input.files = scratch_open(&file, data, size)};
    StreamEvent event;
    while ((event = stream_next(&reader)) != STREAM_DONE && event != STREAM_FAILED)
        continue;
    return event == STREAM_DONE;
}

TEST(every_flipped_bit_and_every_cut_is_noticed)
{
    CLEANUP(scratch_close) Scratch file;
    scratch_open(&file, "", 0);
    replay_stream(seeded(4), 1, &(Output){.descriptor = file.descriptor}, NULL);
    char data[2000];
    const size_t size = (size_t)pread(file.descriptor, data, sizeof data, 0);
    assert_true(is_accepted(data, size));
    const int messages = dup(STDERR_FILENO);
    dup2(file.descriptor, STDERR_FILENO);
    size_t missed = 0;
    for (size_t at = 0; at < size; at++) {
        missed += is_accepted(data, at);
        for (int bit = 0; bit < 8; bit++) {
            data[at] = (char)(data[at] ^ 1 << bit);
            missed += is_accepted(data, size);
            data[at] = (char)(data[at] ^ 1 << bit);
        }
    }
    dup2(messages, STDERR_FILENO);
    close(messages);
    assert_int_equal(missed, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_read_back),
        cmocka_unit_test(estimates_are_written_and_read_in_brackets),
        cmocka_unit_test(ranges_hold_the_numbers_that_one_would_type),
        cmocka_unit_test(tables_read_back),
        cmocka_unit_test(streams_read_back),
        cmocka_unit_test(every_flipped_bit_and_every_cut_is_noticed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
