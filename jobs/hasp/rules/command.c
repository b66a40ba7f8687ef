#include "jobs/hasp/rules/command.h"

#include "lib/text/words.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t"

/* Returns what follows the verb, or NULL. */
static const char *parse_verb(const char *line, enum hasp_verb *verb)
{
    static const char *const words[HASP_VERBS] = {"DISPLAY", "HOLD",  "RELEASE", "CANCEL",
                                                  "DRAIN",   "START", "WAIT"};
    static const char letters[] = "DHACPSW";

    for (*verb = 0; *verb < HASP_VERBS; ++*verb)
        if (!strncasecmp(line, words[*verb], strlen(words[*verb])))
            return line + strlen(words[*verb]);
    const char *letter = *line ? strchr(letters, toupper((unsigned char)*line)) : NULL;
    if (!letter)
        return NULL;
    *verb = (enum hasp_verb)(letter - letters);
    return line + 1;
}

static const char *parse_jobs(char *range, struct hasp_command *command)
{
    char *dash = strchr(range, '-');
    uint64_t first, last;

    if (dash)
        *dash = '\0';
    if (!words_number(range, 10, HASP_JOB_NUMBER_MAX, &first) ||
        !words_number(dash ? dash + 1 : range, 10, HASP_JOB_NUMBER_MAX, &last) || !first ||
        last < first)
        return "give a job as J12, or several as J12-20";
    command->first = (uint32_t)first;
    command->last = (uint32_t)last;
    command->object[0] = '\0';
    return NULL;
}

const char *hasp_parse_command(const char *line, struct hasp_command *command)
{
    *command = (struct hasp_command){0};
    const char *at = parse_verb(line + strspn(line, BLANKS), &command->verb);

    if (!at)
        return "no such HASP command";
    at += strspn(at, BLANKS);
    bool is_jobs = toupper((unsigned char)*at) == 'J' || isdigit((unsigned char)*at);
    if (is_jobs) {
        at += strspn(at, "JOBjob");
        at += strspn(at, BLANKS);
    }
    size_t length = strcspn(at, "," BLANKS);
    if (length >= sizeof command->object)
        return "no such device or job";
    memcpy(command->object, at, length);
    words_upper(command->object);
    command->rest = at + length + strspn(at + length, "," BLANKS);
    return is_jobs ? parse_jobs(command->object, command) : NULL;
}
