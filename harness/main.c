/* Finds the command, reads its arguments and runs it. */
#include "harness/cli/arguments.h"
#include "harness/cli/commands.h"
#include "harness/cli/help.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"

#include <errno.h>

typedef struct invocation {
    pm_pool *pool;
    int count;
    char **words; /* without the program's name */
    exit_status status;
} invocation;

static exit_status print_version(void) {
    puts("parsemark " PM_VERSION);
    return EXIT_ALL_WELL;
}

static bool asks_for_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static const command *find_command(const char *name) {
    for (uint32_t i = 0; i < command_count; i++) {
        if (strcmp(all_commands[i]->name, name) == 0) {
            return all_commands[i];
        }
    }
    return NULL;
}

static bool is_command_group(const char *prefix) {
    for (uint32_t i = 0; i < command_count; i++) {
        if (pm_starts_with(all_commands[i]->name, prefix)) {
            return true;
        }
    }
    return false;
}

static exit_status run_command(pm_pool *pool, const command *chosen, int count, char **words,
                               bool wants_help) {
    arguments given = {0};
    if (!wants_help && !arguments_parse(pool, chosen, count, words, &given)) {
        return EXIT_COULD_NOT_RUN;
    }
    if (wants_help || option_given(&given, "help")) {
        print_command_help(pool, chosen);
        return EXIT_ALL_WELL;
    }
    return option_given(&given, "version") ? print_version() : chosen->run(pool, &given);
}

static exit_status dispatch(pm_pool *pool, int count, char **words) {
    const bool wants_help = count > 0 && asks_for_help(words[0]);
    count -= wants_help;
    words += wants_help;
    const char *group = count > 0 ? pm_format(pool, "%s ", words[0]) : "";
    if (count > 0 && is_command_group(group)) {
        count--;
        words++;
    } else {
        group = "";
    }
    if (count == 0 || asks_for_help(words[0])) {
        const bool was_asked = wants_help || count > 0;
        print_overview(pool, was_asked ? stdout : stderr, group);
        return was_asked ? EXIT_ALL_WELL : EXIT_COULD_NOT_RUN;
    }
    if (strcmp(words[0], "--version") == 0) {
        return print_version();
    }
    const command *chosen = find_command(pm_format(pool, "%s%s", group, words[0]));
    if (chosen == NULL) {
        say_error("unknown command \"%s%s\"; `parsemark %s--help` lists them", group, words[0],
                  group);
        return EXIT_COULD_NOT_RUN;
    }
    return run_command(pool, chosen, count, words, wants_help);
}

static void run_on_deep_stack(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)index;
    (void)worker;
    invocation *self = context;
    self->status = dispatch(scratch, self->count, self->words);
}

static void run_guarded(void *context) {
    invocation *self = context;
    parallel_for(self->pool, 1, 1, run_on_deep_stack, self);
}

int main(int argc, char **argv) {
    invocation self = {pm_pool_new(NULL), argc - 1, argv + 1, EXIT_COULD_NOT_RUN};
    if (self.pool == NULL || !pm_pool_guard(self.pool, run_guarded, &self)) {
        say_error("out of memory");
        self.status = EXIT_COULD_NOT_RUN;
    }
    pm_pool_delete(self.pool);
    errno = 0;
    if (fflush(stdout) != 0 || ferror(stdout)) {
        say_error("cannot write to standard output%s%s", errno != 0 ? ": " : "",
                  errno != 0 ? strerror(errno) : "");
        return EXIT_COULD_NOT_RUN;
    }
    return (int)self.status;
}
