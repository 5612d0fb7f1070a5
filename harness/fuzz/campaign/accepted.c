#include "harness/fuzz/campaign/accepted.h"

#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/record/record.h"

enum {
    MOST_FILE_BYTES = 16 << 20
};

static const char *path_of(const campaign *self) {
    return self->plan.run != NULL ? self->plan.run->lang->settings.deviations : NULL;
}

static bool read_entries(pm_pool *pool, const char *path, const char *text,
                         acceptance_list *accepted) {
    uint32_t line = 0;
    for (const char *at = text; *at != '\0'; at += strcspn(at, "\n"), at += *at == '\n') {
        const size_t indent = strspn(at, " \t");
        size_t length = strcspn(at + indent, "\n");
        while (length > 0 && strchr(" \t", at[indent + length - 1]) != NULL) {
            length--;
        }
        const char *words = pm_copy_string(pool, at + indent, length);
        line++;
        if (length == 0 || *at == '#') {
            continue;
        }
        if (indent == 0) {
            PM_PUSH(pool, accepted, (acceptance){words, NULL, line});
        } else if (accepted->count == 0) {
            say_error("%s:%u: a reason must follow a deviation, which starts at the margin", path,
                      line);
            return false;
        } else {
            const char **reason = &accepted->items[accepted->count - 1].reason;
            *reason = *reason == NULL ? words : pm_format(pool, "%s %s", *reason, words);
        }
    }
    return true;
}

bool accepted_read(pm_pool *pool, const campaign *self, acceptance_list *accepted) {
    const char *path = path_of(self);
    pm_file file;
    pm_source source;
    if (path == NULL || !file_read(pool, path, MOST_FILE_BYTES, &file)) {
        return path == NULL;
    }
    const char *problem =
        pm_source_decode(pool, path, file.data, file.size, (pm_decoding){0}, &source);
    if (problem != NULL) {
        say_error("cannot read %s: %s", path, problem);
        return false;
    }
    bool is_sound = read_entries(pool, path, source.text, accepted);
    for (uint32_t i = 0; i < accepted->count && is_sound; i++) {
        is_sound = accepted->items[i].reason != NULL;
        if (!is_sound) {
            say_error("%s:%u: this deviation has no reason; give one on the next line, indented",
                      path, accepted->items[i].line);
        }
    }
    return is_sound;
}

static bool covers(const acceptance *entry, const json_t *finding) {
    return json_object_get(finding, "deviation") != NULL &&
           (record_has_text(finding, "summary", entry->subject) ||
            record_has_text(finding, "id", entry->subject) ||
            (pm_starts_with(entry->subject, "* ") &&
             record_has_text(finding, "deviation", entry->subject + 2)));
}

const acceptance *accepted_find(acceptance_list accepted, const json_t *finding) {
    for (uint32_t i = 0; i < accepted.count; i++) {
        if (covers(&accepted.items[i], finding)) {
            return &accepted.items[i];
        }
    }
    return NULL;
}

void accepted_apply(pm_pool *pool, campaign *self, acceptance_list accepted) {
    for (size_t r = 0; r < json_array_size(self->rows); r++) {
        json_t *row = json_array_get(self->rows, r);
        json_t *open = json_in_pool(pool, json_array());
        for (size_t f = 0; f < record_count(row, "findings"); f++) {
            json_t *finding = json_array_get(json_object_get(row, "findings"), f);
            const acceptance *entry = accepted_find(accepted, finding);
            if (entry != NULL) {
                json_object_set_new(finding, "reason", json_of_text(entry->reason));
            }
            json_array_append(entry != NULL ? json_object_get(row, "accepted") : open, finding);
        }
        json_object_set(row, "findings", open);
    }
}

void accepted_note_unused(pm_pool *pool, campaign *self, acceptance_list accepted) {
    for (uint32_t i = 0; i < accepted.count; i++) {
        const acceptance *entry = &accepted.items[i];
        const char *parser = pm_copy_string(pool, entry->subject, strcspn(entry->subject, " "));
        bool is_unused = names_have(record_texts(pool, self->record, "examined"), parser);
        JSON_FOR_EACH(row, self->rows) {
            RECORD_FOR_EACH(finding, row, "accepted") {
                is_unused = is_unused && !covers(entry, finding);
            }
        }
        if (is_unused) {
            campaign_note(pool, self, "%s:%u accepts a deviation that this run did not meet: %s",
                          path_of(self), entry->line, entry->subject);
        }
    }
}
