/* How the IPL job finds the files that a configuration names. */
#include "jobs/ipl/rules/titles.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static const struct ipl_places launched = {"LAUNCHER/config", "/home/u", "/home/u/tos"};
static const struct ipl_places at_console = {"HOST/tos/hercules.cnf", "/home/u", "/home/u/else"};

static void assert_title(struct ipl_places places, const char *name, const char *expected)
{
    char title[64];

    assert_null(ipl_title(&places, name, title, sizeof title));
    assert_string_equal(title, expected);
}

static void assert_refused(struct ipl_places places, const char *name, const char *cause)
{
    char title[64];
    const char *problem = ipl_title(&places, name, title, sizeof title);

    assert_non_null(problem);
    assert_non_null(strstr(problem, cause));
}

static void the_launchers_names_are_found_from_the_current_folder(void **state)
{
    (void)state;
    assert_title(launched, "a.aws", "HOST/tos/a.aws");
    assert_title(launched, "./tapes//../a.aws", "HOST/tos/a.aws");
    assert_title(launched, "tapes\\a.aws", "HOST/tos/tapes/a.aws");
    assert_title(launched, "../a.aws", "HOST/a.aws");
    assert_title(launched, "/home/u/x/a.aws", "HOST/x/a.aws");
    assert_title((struct ipl_places){"LAUNCHER/config", "/", "/tmp"}, "a", "HOST/tmp/a");
}

static void a_current_folder_outside_the_share_gives_way_to_it(void **state)
{
    (void)state;
    assert_title((struct ipl_places){"LAUNCHER/config", "/home/u", "/home/us"}, "a", "HOST/a");
}

static void at_the_console_names_are_found_beside_the_configuration(void **state)
{
    (void)state;
    assert_title(at_console, "a.aws", "HOST/tos/a.aws");
    assert_title(at_console, "../tapes/a.aws", "HOST/tapes/a.aws");
    assert_title(at_console, "/home/u/a.aws", "HOST/a.aws");
    assert_title((struct ipl_places){"TOS/CONFIG", "", ""}, "TAPE", "TOS/TAPE");
    assert_title((struct ipl_places){"CONFIG", "", ""}, "TAPE", "TAPE");
}

static void a_name_that_leaves_the_share_is_refused(void **state)
{
    (void)state;
    assert_refused(launched, "../../a.aws", "--share");
    assert_refused(launched, "/home/user/a.aws", "--share");
    assert_refused(at_console, "../../a.aws", "--share");
    assert_refused(at_console, "../../HOSTS/a.aws", "--share");
    assert_refused((struct ipl_places){"HOST/c", "", ""}, "/a.aws", "--share");
}

static void a_name_too_long_for_a_title_is_refused(void **state)
{
    char name[6000] = {0};

    (void)state;
    memset(name, 'n', 100);
    assert_refused(launched, name, "too long");
    memset(name, 'n', sizeof name - 1);
    assert_refused(launched, name, "too long");
    assert_refused(at_console, name, "too long");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_launchers_names_are_found_from_the_current_folder),
        cmocka_unit_test(a_current_folder_outside_the_share_gives_way_to_it),
        cmocka_unit_test(at_the_console_names_are_found_beside_the_configuration),
        cmocka_unit_test(a_name_that_leaves_the_share_is_refused),
        cmocka_unit_test(a_name_too_long_for_a_title_is_refused),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
