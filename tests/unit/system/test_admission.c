#include "jobs/system/rules/admission.h"
#include "jobs/system/rules/operands.h"
#include "tests/unit/unit.h"

static void jobs_begin_by_priority_then_age_within_the_limits(void **state)
{
    struct job_status table[] = {
        {.number = 1, .state = JOB_WAITING},
        {.number = 2, .counted = 1, .state = JOB_STOPPED, .queue = 1},
        {.number = 3, .counted = 1, .priority = 15, .queue = 1},
        {.number = 4, .counted = 1, .priority = 4},
        {.number = 5, .counted = 1, .priority = 4},
        {.number = 6, .counted = 1, .priority = 9},
        {.number = 7, .counted = 1, .priority = 15, .start_time = 101},
        {.number = 8, .counted = 1, .priority = 15, .queue = JOB_QUEUE_BATCH},
    };
    struct admission admission = {{3, {9, 1, [JOB_QUEUE_BATCH] = 9}}, 100, .holds_batch = true};

    (void)state;
    admission_count(&admission, table, 8, 1);
    assert_int_equal(admission_obstacle(&admission, &table[2]), OBSTACLE_QUEUE_LIMIT);
    assert_int_equal(admission_obstacle(&admission, &table[6]), OBSTACLE_START_TIME);
    assert_int_equal(admission_obstacle(&admission, &table[7]), OBSTACLE_LOAD);
    assert_int_equal(admission_next(&admission, table, 8)->number, 6);
    assert_int_equal(admission_next(&admission, table, 8)->number, 4);
    assert_null(admission_next(&admission, table, 8));
    assert_int_equal(admission_obstacle(&admission, &table[4]), OBSTACLE_MIX_LIMIT);
}

static void n_second_is_five_times_the_jobs_within_5_and_60(void **state)
{
    static const unsigned jobs[] = {0, 1, 2, 11, 12, 13, 1000},
                          seconds[] = {5, 5, 10, 55, 60, 60, 60};

    (void)state;
    for (int i = 0; i < 7; i++)
        assert_int_equal(n_second_interval(jobs[i]), seconds[i]);
}

static void a_mix_number_may_come_first(void **state)
{
    static const char *const pairs[][2] = {
        {"1234DS", "DS 1234"},          {" 12 pr 9", "pr 12 9"}, {"12PR9", "PR 12 9"},
        {"7AXyes  no", "AX 7 yes  no"}, {"  MX", "MX"},          {"12", "12"},
    };
    char line[32];

    (void)state;
    for (int i = 0; i < 6; i++) {
        assert_true(operands_verb_first(pairs[i][0], line, sizeof line));
        assert_string_equal(line, pairs[i][1]);
    }
}

static void dates_and_times_are_read_in_their_usual_forms(void **state)
{
    int64_t value = 0;

    (void)state;
    assert_true(operands_time("2359", &value) && value == 86340);
    assert_true(operands_time("1:02:03", &value) && value == 3723);
    assert_false(operands_time("2400", &value) || operands_time("12:60", &value));
    assert_true(operands_date("1/1/00", &value) && value == 10957);
    assert_true(operands_date("1972-02-29", &value) && value == 789);
    assert_false(operands_date("13/01/86", &value) || operands_date("1969-12-31", &value));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jobs_begin_by_priority_then_age_within_the_limits),
        cmocka_unit_test(n_second_is_five_times_the_jobs_within_5_and_60),
        cmocka_unit_test(a_mix_number_may_come_first),
        cmocka_unit_test(dates_and_times_are_read_in_their_usual_forms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
