/* The worked examples of IBM's "System/36 Internals", and the other policies' rules, on the code
 * that the kernel runs. */
#include "kernel/sched/rules/dispatcher.h"
#include "tests/unit/unit.h"

enum {
    LOW = 2,
    NORMAL = 4,
    MEDIUM = 10,
    HIGH = 14
};

static struct dispatcher dispatcher;
static struct entry tasks[8];

static void begin(const struct policy *policy, int processors)
{
    dispatcher = (struct dispatcher){.policy = policy, .processor_count = processors};
    memset(tasks, 0, sizeof tasks);
}

/* Admits a task, and ages it to `priority` in the way that the kernel would. */
static struct entry *admit(int number, int given, int stations, int priority)
{
    struct entry *task = &tasks[number];

    *task = (struct entry){.given_priority = given, .stations = stations};
    dispatcher_admit(&dispatcher, task);
    for (int step = 0; step < 20 && task->priority > priority; step++) {
        dispatcher_notice(&dispatcher, task, IO_ENDED, 49);
        dispatcher_notice(&dispatcher, task, TIMED_OUT, 0);
    }
    assert_int_equal(task->priority, priority);
    return task;
}

static struct entry *admit_system(int number, int priority, bool is_mcp)
{
    tasks[number] = (struct entry){.system_priority = priority, .is_mcp = is_mcp};
    dispatcher_admit(&dispatcher, &tasks[number]);
    return &tasks[number];
}

static int pick(int processor)
{
    enum ready_queue from;
    const struct entry *task = dispatcher_pick(&dispatcher, processor, &from);

    return task ? (int)(task - tasks) : 0;
}

/* Who runs on the master once it has heeded its reschedule bit. */
static int running(void)
{
    struct entry *task = dispatcher.running[MASTER];

    if (!dispatcher.reschedule[MASTER])
        return task ? (int)(task - tasks) : 0;
    if (task)
        dispatcher_requeue(&dispatcher, task, READY_QUEUE);
    return pick(MASTER);
}

static void ready(int number)
{
    dispatcher_ready(&dispatcher, &tasks[number], READY_QUEUE);
}

static void example_q_orders_the_active_and_ready_lists(void **state)
{
    int active = 0, on_ready_list = 0;

    (void)state;
    begin(&policy_s36, 1);
    admit(1, HIGH, 1, 196);
    admit(2, LOW, 1, 68);
    admit(3, NORMAL, 0, 121);
    admit(4, HIGH, 1, 196);
    admit(5, NORMAL, 0, 129);
    admit(6, NORMAL, 1, 133);
    ready(2);
    ready(5);
    list_each (struct entry, task, &dispatcher.active, active_link)
        active = active * 10 + (int)(task - tasks);
    list_each (struct entry, task, &dispatcher.ready[READY_QUEUE], ready_link)
        on_ready_list = on_ready_list * 10 + (int)(task - tasks);
    assert_int_equal(active, 146532);
    assert_int_equal(on_ready_list, 52);
}

static void example_p1_preempts_at_a_lead_of_40_but_not_24(void **state)
{
    (void)state;
    begin(&policy_s36, 1);
    admit(1, NORMAL, 0, 109);
    admit(2, NORMAL, 0, 69);
    admit(3, NORMAL, 1, 133);
    for (int task = 1; task <= 3; task++)
        ready(task);
    assert_int_equal(running(), 3);
    assert_int_equal(pick(MASTER), 1);
    assert_int_equal(pick(MASTER), 2);
    ready(1);
    assert_int_equal(running(), 1);
    ready(3);
    assert_int_equal(running(), 1);
    assert_int_equal(pick(MASTER), 3);
}

static void example_p2_says_who_interrupts_whom(void **state)
{
    static const char *const interrupted_by[] = {NULL, "", "14", "1245", "", "124"};

    (void)state;
    for (int first = 1; first <= 5; first++) {
        for (int second = 1; second <= 5; second++) {
            if (first == second)
                continue;
            begin(&policy_s36, 1);
            admit(1, HIGH, 1, 196);
            admit(2, NORMAL, 1, 133);
            admit(3, NORMAL, 0, 69);
            admit(4, HIGH, 1, 196);
            admit(5, NORMAL, 0, 101);
            ready(first);
            assert_int_equal(running(), first);
            ready(second);
            assert_int_equal(running(),
                             strchr(interrupted_by[first], '0' + second) ? second : first);
        }
    }
}

static void run_example_t(unsigned disk_operations, int after_io, unsigned units, int after_running,
                          int next)
{
    begin(&policy_s36, 1);
    struct entry *task = admit(1, NORMAL, 0, 129);
    admit(2, NORMAL, 0, 129);
    ready(1);
    ready(2);
    assert_int_equal(running(), 1);
    assert_int_equal(task->r_time, 400000);
    while (disk_operations--)
        dispatcher_notice(&dispatcher, task, IO_ENDED, IO_FACTOR_DISK);
    assert_int_equal(task->r_time, after_io);
    dispatcher_notice(&dispatcher, task, RAN, units);
    dispatcher_review(&dispatcher);
    assert_int_equal(running(), 1);
    assert_int_equal(task->msp_time, units);
    dispatcher_time_out(&dispatcher);
    assert_int_equal(task->r_time, after_running);
    assert_int_equal(running(), next);
}

static void example_t1_stays_under_13_units(void **state)
{
    (void)state;
    run_example_t(1, 375424, 9, 301696, 1);
}

static void example_t2_gives_way_at_18_units(void **state)
{
    (void)state;
    run_example_t(2, 350848, 18, 203392, 2);
}

static void only_normal_tasks_age_and_never_below_69(void **state)
{
    (void)state;
    begin(&policy_s36, 1);
    const struct entry *all[] = {admit(1, LOW, 0, 64), admit(2, NORMAL, 0, 129),
                                 admit(3, MEDIUM, 0, 128), admit(4, HIGH, 0, 192)};
    for (int round = 0; round < 30; round++) {
        for (int task = 1; task <= 4; task++)
            dispatcher_notice(&dispatcher, &tasks[task], RAN, 49);
        dispatcher_time_out(&dispatcher);
    }
    assert_int_equal(all[0]->priority, 64);
    assert_int_equal(all[1]->priority, 69);
    assert_int_equal(all[2]->priority, 128);
    assert_int_equal(all[3]->priority, 192);
}

static void a_long_wait_costs_4_and_its_end_restores_the_original(void **state)
{
    (void)state;
    begin(&policy_s36, 1);
    for (int task = 1, priority = 133; task <= 2; task++, priority = 69) {
        admit(task, NORMAL, 1, priority);
        dispatcher_notice(&dispatcher, &tasks[task], LONG_WAIT_BEGAN, 0);
        assert_int_equal(tasks[task].priority, priority - 4);
        dispatcher_notice(&dispatcher, &tasks[task], LONG_WAIT_ENDED, 0);
        assert_int_equal(tasks[task].priority, 133);
    }
    dispatcher_notice(&dispatcher, &tasks[1], STATION_ATTACHED, 0);
    assert_int_equal(tasks[1].priority, 137);
    dispatcher_notice(&dispatcher, &tasks[2], STATION_RELEASED, 0);
    assert_int_equal(tasks[2].priority, 129);
}

static void gismo_preempts_by_one_point_and_the_mcp_wins_ties(void **state)
{
    (void)state;
    begin(&policy_gismo, 1);
    admit(1, 14, 0, 14);
    admit(2, 15, 0, 15);
    admit_system(3, 254, false);
    admit_system(4, 252, true);
    for (int task = 1; task <= 4; task++) {
        ready(task);
        assert_int_equal(running(), task);
    }
}

static void gismos_timer_reschedules_only_for_an_equal(void **state)
{
    (void)state;
    begin(&policy_gismo, 1);
    admit(1, 5, 0, 5);
    admit(2, 4, 0, 4);
    admit(3, 5, 0, 5);
    ready(1);
    ready(2);
    assert_int_equal(running(), 1);
    dispatcher_time_out(&dispatcher);
    assert_false(dispatcher.reschedule[MASTER]);
    ready(3);
    assert_int_equal(running(), 1);
    dispatcher_time_out(&dispatcher);
    assert_int_equal(running(), 3);
}

static void gismo_serves_ioc_before_m_comm_before_ready(void **state)
{
    (void)state;
    begin(&policy_gismo, 1);
    dispatcher_ready(&dispatcher, admit(1, 4, 0, 4), READY_QUEUE);
    dispatcher_ready(&dispatcher, admit(2, 4, 0, 4), M_COMM_QUEUE);
    dispatcher_ready(&dispatcher, admit(3, 4, 0, 4), IOC_QUEUE);
    dispatcher_ready(&dispatcher, admit(4, 5, 0, 5), READY_QUEUE);
    for (int task = 4; task >= 0; task--)
        assert_int_equal(pick(MASTER), task);
}

static void ummps_gives_each_a_slice_whatever_its_priority(void **state)
{
    (void)state;
    begin(&policy_ummps, 1);
    admit(1, LOW, 0, 0);
    admit(2, HIGH, 0, 0);
    ready(1);
    ready(2);
    for (int unit = 0; unit < 24; unit++) {
        assert_int_equal(running(), 1 + unit / 6 % 2);
        dispatcher_notice(&dispatcher, dispatcher.running[MASTER], RAN, 1);
        dispatcher_review(&dispatcher);
    }
}

static void a_system_job_preempts_under_every_policy_and_the_victim_keeps_its_turn(void **state)
{
    const struct policy *policies[] = {&policy_s36, &policy_gismo, &policy_ummps};
    static const int priorities[] = {192, 15, 0};

    (void)state;
    for (size_t i = 0; i < COUNT_OF(policies); i++) {
        begin(policies[i], 1);
        admit(1, 15, 0, priorities[i]);
        admit(2, 15, 0, priorities[i]);
        admit_system(3, 240, false);
        ready(1);
        ready(2);
        assert_int_equal(running(), 1);
        ready(3);
        assert_int_equal(running(), 3);
        assert_int_equal(pick(MASTER), 1);
    }
}

static void a_task_in_wayt_stays_queued_and_is_passed_over(void **state)
{
    uint8_t byte = 0x81;

    (void)state;
    begin(&policy_s36, 1);
    admit(1, HIGH, 0, 192)->wayt_byte = &byte;
    tasks[1].wayt_mask = 0x80;
    admit(2, LOW, 0, 64);
    ready(1);
    ready(2);
    assert_int_equal(running(), 2);
    byte = 0x01;
    dispatcher_review(&dispatcher);
    assert_int_equal(running(), 1);
}

static void
each_processor_has_its_own_reschedule_bit_and_only_the_master_takes_the_mcp(void **state)
{
    (void)state;
    begin(&policy_gismo, 2);
    dispatcher_ready(&dispatcher, admit(1, 9, 0, 9), READY_QUEUE);
    dispatcher_ready(&dispatcher, admit(2, 3, 0, 3), READY_QUEUE);
    assert_int_equal(pick(0), 1);
    assert_int_equal(pick(1), 2);

    dispatcher_ready(&dispatcher, admit_system(3, 252, true), READY_QUEUE);
    assert_true(dispatcher.reschedule[0] && !dispatcher.reschedule[1]);
    assert_int_equal(running(), 3);
    assert_true(
        dispatcher.reschedule[1]); /* the job that was put off the master outranks its own */

    dispatcher.slaves_are_blocked = true;
    dispatcher_requeue(&dispatcher, &tasks[2], READY_QUEUE);
    assert_int_equal(pick(1), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(example_q_orders_the_active_and_ready_lists),
        cmocka_unit_test(example_p1_preempts_at_a_lead_of_40_but_not_24),
        cmocka_unit_test(example_p2_says_who_interrupts_whom),
        cmocka_unit_test(example_t1_stays_under_13_units),
        cmocka_unit_test(example_t2_gives_way_at_18_units),
        cmocka_unit_test(only_normal_tasks_age_and_never_below_69),
        cmocka_unit_test(a_long_wait_costs_4_and_its_end_restores_the_original),
        cmocka_unit_test(gismo_preempts_by_one_point_and_the_mcp_wins_ties),
        cmocka_unit_test(gismos_timer_reschedules_only_for_an_equal),
        cmocka_unit_test(gismo_serves_ioc_before_m_comm_before_ready),
        cmocka_unit_test(ummps_gives_each_a_slice_whatever_its_priority),
        cmocka_unit_test(a_system_job_preempts_under_every_policy_and_the_victim_keeps_its_turn),
        cmocka_unit_test(a_task_in_wayt_stays_queued_and_is_passed_over),
        cmocka_unit_test(
            each_processor_has_its_own_reschedule_bit_and_only_the_master_takes_the_mcp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
