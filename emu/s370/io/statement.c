#include "emu/s370/io/statement.h"

#include "lib/text/words.h"

#include <stdarg.h>
#include <string.h>
#include <strings.h>

bool s370_remark(const struct s370_statement *statement, int word, const char *format, ...)
{
    FILE *notes = statement->host->notes;
    int nearest = word < statement->count ? word : statement->count - 1;
    va_list arguments;

    if (statement->line)
        fprintf(notes, "%s:%u:%u: ", statement->file, statement->line,
                statement->words[nearest].column);
    else
        fprintf(notes, "%s: ", statement->file);
    va_start(arguments, format);
    vfprintf(notes, format, arguments);
    va_end(arguments);
    fputc('\n', notes);
    fflush(notes);
    return false;
}

bool s370_word_is(const struct s370_statement *statement, int word, const char *name)
{
    return word < statement->count && words_equal(statement->words[word].text, name);
}

const char *s370_word_value(const struct s370_statement *statement, int word, const char *name)
{
    const char *text = statement->words[word].text;
    size_t length = strlen(name);

    return !strncasecmp(text, name, length) && text[length] == '=' ? text + length + 1 : NULL;
}

bool s370_word_among(const struct s370_statement *statement, int word, const char *names)
{
    const char *text = statement->words[word].text;
    size_t wanted = strcspn(text, "=");

    while (*names) {
        size_t length = strcspn(names, " ");
        if (length == wanted && !strncasecmp(text, names, length))
            return true;
        names += length + (names[length] == ' ');
    }
    return false;
}

bool s370_other_option(const struct s370_statement *statement, int word, const char *harmless)
{
    const char *option = statement->words[word].text;

    if (!s370_word_among(statement, word, harmless))
        return s370_remark(statement, word, "a %s has no option %s",
                           statement->words[S370_WORD_TYPE].text, option);
    s370_remark(statement, word, "option %s does not apply, and is passed over", option);
    return true;
}
