#include "drive/engine/stopping.h"

#include "stats/allocation.h"
#include "support.h"

/* The further work that the aim takes, if errors fall as the root of the work. */
static double lacking(const Stopping *stopping)
{
    return stopping->now.work * (pow(stopping->now.result.error / stopping_aim(stopping), 2) - 1);
}

/* A result of 1, whose variance is 1/work and is itself known only roughly. */
static Decision simulate(Random *random, Stopping *stopping)
{
    Assessment *now = &stopping->now;
    double sum = 0;
    for (;;) {
        const double work = stopping->rounds ? stopping_plan_round(stopping, lacking(stopping)) : 4;
        sum += work + sqrt(work) * gaussian(random);
        now->work += work;
        stopping->rounds++;
        now->result = (Estimate){sum / now->work, exp(0.15 * gaussian(random)) / sqrt(now->work)};
        if (stopping_decision(stopping) != GOING_ON)
            return stopping_decision(stopping);
    }
}

static Stopping after(int rounds, double precision, double work, Estimate result)
{
    return (Stopping){.goal = {.precision = precision},
                      .budget = 1e6,
                      .rounds = rounds,
                      .now = {.result = result, .work = work}};
}

TEST(the_precision_is_reached_with_sound_pulls_and_little_waste)
{
    enum { RUNS = 4000 };
    const double precision = 0.01;
    Random random = seeded(1);
    double pulls = 0, squares = 0, work = 0;
    for (int run = 0; run < RUNS; run++) {
        Stopping stopping = {.goal = {.precision = precision}, .budget = 1e6};
        assert_int_equal(simulate(&random, &stopping), REACHED);
        const Assessment now = stopping.now;
        assert_true(now.result.error <= precision * now.result.value);
        const double pull = (now.result.value - 1) * sqrt(now.work);
        pulls += pull / RUNS;
        squares += pull * pull / RUNS;
        work += now.work * precision * precision / RUNS;
    }
    assert_near(pulls, 0, 4 / sqrt(RUNS));
    assert_near(squares, 1, 4 * sqrt(2.0 / RUNS));
    assert_true(work > 1 && work < 1.7);
}

TEST(only_a_planned_round_may_just_meet_the_precision)
{
    Stopping stopping = after(2, 0.1, 10, (Estimate){1, 0.09});
    assert_int_equal(stopping_decision(&stopping), GOING_ON);
    assert_int_equal(stopping_last_decision(&stopping, false), REACHED);
    assert_true(stopping_plan_round(&stopping, lacking(&stopping)) > 0 && stopping.was_planned);
    assert_int_equal(stopping_decision(&stopping), REACHED);
}

TEST(no_round_is_longer_than_the_fit_can_use)
{
    Stopping stopping = after(2, 0.01, 10, (Estimate){1, 0.02});
    stopping.now.longest_round = 25;
    assert_near(stopping_plan_round(&stopping, lacking(&stopping)), 25, 0);
    assert_false(stopping.was_planned);
    assert_int_equal(stopping_decision(&stopping), GOING_ON);
    stopping.now.work = 100;
    assert_int_equal(stopping_decision(&stopping), FULL);
    stopping.now.result.error = 0.0099;
    assert_int_equal(stopping_decision(&stopping), REACHED);
}

TEST(a_missed_precision_has_its_reason)
{
    const Stopping stopping = after(2, 1e-4, 1e6, (Estimate){1, 0.01});
    assert_int_equal(stopping_last_decision(&stopping, false), OUT_OF_BUDGET);
    assert_int_equal(stopping_last_decision(&stopping, true), INTERRUPTED);
}

static Decision decision_of(Stopping stopping)
{
    return stopping_decision(&stopping);
}

TEST(hopeless_searches_end)
{
    assert_int_equal(decision_of(after(2, 0.1, 10, (Estimate){NAN, NAN})), GOING_ON);
    assert_int_equal(decision_of(after(3, 0.1, 10, (Estimate){NAN, NAN})), UNDEFINED);
    assert_int_equal(decision_of(after(2, 0.01, 1e5, (Estimate){0.5, 1})), ZERO);
    assert_int_equal(decision_of(after(1, 0.01, 1e5, (Estimate){0.5, 1})), GOING_ON);
    Stopping floored = after(2, 0.01, 10, (Estimate){1, 0.1});
    floored.now.floor = 0.097;
    assert_int_equal(decision_of(floored), FLOOR);
}

enum { STRATA = 3 };
static const double deviations[STRATA] = {1, 3, 6};

/* Of a sum of independent means, each of which has had one unit of work. */
static double sum_of_means(const void *context, const double *added)
{
    (void)context;
    double variance = 0;
    for (int s = 0; s < STRATA; s++)
        variance += deviations[s] * deviations[s] / (1 + added[s]);
    return variance;
}

TEST(independent_means_get_neymans_allocation)
{
    const double none[STRATA] = {0}, total = 10, work = 1000;
    const Entry entries[STRATA] = {{0, 0.1}, {0, 0.1}, {0, 0.1}};
    Allocation allocation = allocation_start(STRATA, sqrt(sum_of_means(NULL, none)));
    allocation_continue(&allocation, entries, STRATA, sum_of_means, NULL);
    double *shares = allocation_shares(&allocation, STRATA, work);
    for (int s = 0; s < STRATA; s++)
        assert_near(shares[s] / work, deviations[s] / total, 0.05);
    const double least_error = total / sqrt(work + STRATA);
    assert_near(allocation_error_after(&allocation, work) / least_error, 1, 0.02);
    assert_near(allocation_work_for(&allocation, least_error) / work, 1, 0.15); /* one step */
    free(shares);
    allocation_free(&allocation);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_precision_is_reached_with_sound_pulls_and_little_waste),
        cmocka_unit_test(only_a_planned_round_may_just_meet_the_precision),
        cmocka_unit_test(no_round_is_longer_than_the_fit_can_use),
        cmocka_unit_test(a_missed_precision_has_its_reason),
        cmocka_unit_test(hopeless_searches_end),
        cmocka_unit_test(independent_means_get_neymans_allocation)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
