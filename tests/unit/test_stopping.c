#include "drive/auto/stopping.h"

#include "support.h"

/* A result of 1, whose variance is 1/work and is itself known only roughly. */
static Verdict simulate(Random *random, Standing *standing)
{
    double sum = 0;
    for (;;) {
        const double work = standing->rounds ? stopping_plan_round(standing, false) : 4;
        sum += work + sqrt(work) * gaussian(random);
        standing->work += work;
        standing->rounds++;
        standing->result =
            (Estimate){sum / standing->work, exp(0.15 * gaussian(random)) / sqrt(standing->work)};
        if (stopping_verdict(standing) != GOING_ON)
            return stopping_verdict(standing);
    }
}

TEST(the_precision_is_reached_with_sound_pulls_and_little_waste)
{
    enum { RUNS = 4000 };
    const double precision = 0.01;
    Random random = seeded(1);
    double pulls = 0, squares = 0, work = 0;
    for (int run = 0; run < RUNS; run++) {
        Standing standing = {precision, .budget = 1e6};
        assert_int_equal(simulate(&random, &standing), REACHED);
        assert_true(standing.result.error <= precision * standing.result.value);
        const double pull = (standing.result.value - 1) * sqrt(standing.work);
        pulls += pull / RUNS;
        squares += pull * pull / RUNS;
        work += standing.work * precision * precision / RUNS;
    }
    assert_near(pulls, 0, 4 / sqrt(RUNS));
    assert_near(squares, 1, 4 * sqrt(2.0 / RUNS));
    assert_true(work > 1 && work < 1.7);
}

TEST(only_a_planned_round_may_just_meet_the_precision)
{
    Standing standing = {0.1, 100, 2, 10, .result = {1, 0.09}};
    assert_int_equal(stopping_verdict(&standing), GOING_ON);
    assert_int_equal(stopping_last_verdict(&standing, false), REACHED);
    assert_true(stopping_plan_round(&standing, true) >= standing.work && !standing.was_planned);
    assert_true(stopping_plan_round(&standing, false) > 0 && standing.was_planned);
    assert_int_equal(stopping_verdict(&standing), REACHED);
}

TEST(no_round_is_longer_than_the_fit_can_use)
{
    Standing standing = {0.01, 1e6, 2, 10, .result = {1, 0.02}, .longest_round = 25};
    assert_near(stopping_plan_round(&standing, false), 25, 0);
    assert_false(standing.was_planned);
    assert_int_equal(stopping_verdict(&standing), GOING_ON);
    standing.work = 100;
    assert_int_equal(stopping_verdict(&standing), FULL);
    standing.result.error = 0.0099;
    assert_int_equal(stopping_verdict(&standing), REACHED);
}

TEST(hopeless_searches_end)
{
    assert_int_equal(stopping_verdict(&(Standing){0.1, 100, 2, 10, .result = {NAN, NAN}}),
                     GOING_ON);
    assert_int_equal(stopping_verdict(&(Standing){0.1, 100, 3, 10, .result = {NAN, NAN}}),
                     UNDEFINED);
    assert_int_equal(stopping_verdict(&(Standing){0.01, 100, 2, 10, .result = {0.5, 1}}), ZERO);
    assert_int_equal(stopping_verdict(&(Standing){0.01, 100, 1, 10, .result = {0.5, 1}}), GOING_ON);
    assert_int_equal(stopping_verdict(&(Standing){0.01, 100, 2, 10, .result = {1, 0.1}, 0.95}),
                     CUT);
    assert_int_equal(
        stopping_last_verdict(&(Standing){0.01, 100, 2, 99, .result = {1, 0.1}}, false),
        OUT_OF_BUDGET);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_precision_is_reached_with_sound_pulls_and_little_waste),
        cmocka_unit_test(only_a_planned_round_may_just_meet_the_precision),
        cmocka_unit_test(no_round_is_longer_than_the_fit_can_use),
        cmocka_unit_test(hopeless_searches_end)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
