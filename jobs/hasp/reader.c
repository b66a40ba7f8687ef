/* Readers. A deck's password is checked as it is read, and never reaches the spool. */
#include "jobs/hasp/hasp.h"

#include <stdlib.h>
#include <string.h>

static void finish(struct device *reader)
{
    struct errand *errand = reader->errand;

    text_free(&reader->stack.cards);
    free(reader->stack.utf8);
    reader->stack = (struct stack){0};
    reader->errand = NULL;
    errand_reply(errand, errand->result);
}

static void reject(struct device *reader, const char *problem)
{
    struct errand *errand = reader->errand;

    if (reader->stack.cards.count)
        fprintf(errand->remarks, "%s REJECTS THE DECK AT CARD %lu: %s\n", reader->name,
                reader->stack.next + 1, problem);
    else
        fprintf(errand->remarks, "%s: %s\n", reader->name, problem);
    errand->result = -ERROR_ARGUMENT;
}

static const char *skip_lines(const char *utf8, size_t count)
{
    for (const char *end; count--; utf8 = end + (*end == '\n'))
        end = utf8 + strcspn(utf8, "\n");
    return utf8;
}

/* A user who submits a deck has signed on already, and needs no password for the same ID. */
static const char *admit(struct device *reader, const struct batch_sign_on *sign_on,
                         struct account *account)
{
    struct stack *stack = &reader->stack;

    if (!strcmp(sign_on->id, reader->errand->sender.user) &&
        account_find(sign_on->id, account) >= 0)
        return NULL;
    for (const struct admitted *one = stack->admitted;
         one < stack->admitted + stack->admitted_count; one++) {
        if (!strcmp(one->sign_on.id, sign_on->id) &&
            !strcmp(one->sign_on.password, sign_on->password)) {
            *account = one->account;
            return NULL;
        }
    }
    const char *problem = account_admit(sign_on, reader->errand->may_make_ids, account);
    if (!problem && stack->admitted_count < ADMITTED_MAX)
        stack->admitted[stack->admitted_count++] = (struct admitted){*sign_on, *account};
    return problem;
}

/* Cards up to `first` give way to a bare $SIGNON, and the deck goes on as far as `end`. */
static long spool_deck(struct hasp *hasp, const struct stack *stack, struct spool_header header,
                       size_t first, size_t end)
{
    const char *body = skip_lines(stack->next_utf8, first - stack->next);
    size_t size = skip_lines(body, end - first) - body;
    char *deck = malloc(size + sizeof "$SIGNON \n" + JOB_USER_SIZE);

    if (!deck)
        return -ERROR_NO_STORAGE;
    size_t length = sprintf(deck, "$SIGNON %s\n", header.user);
    memcpy(deck + length, body, size);
    long number = spool_add(hasp, header, deck, length + size);
    free(deck);
    return number;
}

static const char *accept_deck(struct hasp *hasp, struct device *reader, size_t end)
{
    const struct text_line *cards = reader->stack.cards.lines;
    const char *card = cards[reader->stack.next].characters, *problem;
    size_t first = reader->stack.next + 1;
    struct batch_sign_on sign_on;
    struct account account;
    char copy[JOB_LINE_SIZE];

    if (!batch_is_sign_on(card))
        return "a deck begins with $SIGNON";
    snprintf(copy, sizeof copy, "%.*s", (int)batch_card_length(card), card);
    if ((problem = batch_read_sign_on(copy + strcspn(copy, " "), &sign_on)))
        return problem;
    while (first < end && !batch_card_length(cards[first].characters))
        first++;
    first += first < end && batch_read_password(cards[first].characters, &sign_on);
    if ((problem = admit(reader, &sign_on, &account)))
        return problem;

    struct spool_header header = {
        .kind = SPOOL_DECKS,
        .flags = sign_on.forbids_rerun ? JOB_FORBIDS_RERUN : 0,
        .user_flags = account.flags,
        .time_limit = sign_on.time_limit,
    };
    strlcpy(header.user, account.id, sizeof header.user);
    strlcpy(header.name, account.id, sizeof header.name);
    long number = spool_deck(hasp, &reader->stack, header, first, end);
    if (number < 0)
        return error_text(number);
    fprintf(reader->errand->remarks, "JOB %ld %s IS ON THE SPOOL.\n", number, account.id);
    if (reader->errand->result >= 0)
        reader->errand->result = number;
    return NULL;
}

static void move_to(struct stack *stack, size_t card)
{
    stack->next_utf8 = skip_lines(stack->next_utf8, card - stack->next);
    stack->next = card;
}

/* HASP outranks every user, so after the work of one deck it leaves them as much time again. */
static void take_deck(struct hasp *hasp, struct device *reader)
{
    struct stack *stack = &reader->stack;
    size_t end = batch_next_deck(&stack->cards, stack->next);
    struct job_status before, after;

    svc_job_status(0, &before);
    const char *problem = accept_deck(hasp, reader, end);
    if (problem)
        reject(reader, problem);
    move_to(stack, end);
    svc_job_status(0, &after);
    stack->due = clock_monotonic() + (after.cpu_nanoseconds - before.cpu_nanoseconds);
}

static void take_cards(struct device *reader)
{
    const struct haspling *haspling = &reader->haspling;
    struct stack *stack = &reader->stack;
    const char *problem = haspling->result < 0 ? error_text(haspling->result) : NULL;
    size_t first = 0;

    if (!problem && !(problem = text_to_utf8(&stack->utf8, haspling->bytes, haspling->result)))
        problem = text_decode(&stack->cards, haspling->bytes, haspling->result);
    free(haspling->bytes);
    for (; first < stack->cards.count; first++) {
        const char *card = stack->cards.lines[first].characters;
        if (batch_card_length(card) && strncmp(card, "$*", 2) != 0 &&
            !batch_is_command(card, "COMMENT", 3))
            break;
    }
    if (first == stack->cards.count) {
        text_free(&stack->cards);
        reject(reader, problem ? problem : "there is no deck");
        return;
    }
    stack->next_utf8 = stack->utf8;
    move_to(stack, first);
}

static void begin_errand(struct hasp *hasp, struct device *reader)
{
    struct haspling *haspling = &reader->haspling;
    struct errand *oldest = NULL;

    for (struct errand *errand = hasp->errands; errand < hasp->errands + ERRANDS_MAX; errand++)
        if (errand->state == ERRAND_QUEUED && errand->reader == reader &&
            (!oldest || errand->serial < oldest->serial))
            oldest = errand;
    if (!(reader->errand = oldest))
        return;
    oldest->state = ERRAND_READING;
    haspling->from = oldest->input;
    long size = svc_stream_control(oldest->input, STREAM_COUNT, 0);
    if (size < 0) {
        size = svc_seek(oldest->input, 0, SEEK_FROM_END);
        svc_seek(oldest->input, 0, SEEK_FROM_START);
    }
    haspling->size = size;
    if (!haspling_is_ready(hasp, reader))
        reject(reader, "it is drained");
    else if (haspling->size > SPOOL_BYTES_MAX || !(haspling->bytes = malloc(haspling->size + 1)))
        reject(reader, "it takes no more than 16 MB at a time");
    else
        haspling_give_order(reader);
}

uint64_t reader_tend(struct hasp *hasp, struct device *reader)
{
    struct stack *stack = &reader->stack;

    if (haspling_has_finished(reader))
        take_cards(reader);
    haspling_is_ready(hasp, reader);
    if (!reader->errand)
        begin_errand(hasp, reader);
    if (!reader->errand || reader->has_order)
        return NEVER;
    if (stack->next == stack->cards.count)
        finish(reader);
    else if (clock_monotonic() >= stack->due)
        take_deck(hasp, reader);
    return stack->due;
}
