#include "reports/speed/speed_page.h"

#include "reports/speed/claims.h"
#include "reports/speed/speed_report.h"
#include "reports/validity/validity_report.h"

void speed_page_add(page *self, const json_t *record) {
    pm_pool *pool = self->pool;
    page_begin_section(self, "summary", "What was found");
    page_add_findings(self, speed_report_bugs(pool, record), speed_highlights(pool, record, true));
    page_add_notes(self, speed_report_notes(pool, record));
    claims_add(self, record);
    speed_report_add(self, record);
    page_begin_section(self, "setting", "Setting");
    speed_report_add_setting(self, record_text(record, "command"), record);
}

pm_text speed_page(pm_pool *pool, const json_t *record) {
    page *self = page_new(
        pool, pm_format(pool, "Speed on %s", record_text(record, "language")),
        pm_format(pool, "Timed on %s", speed_report_input(pool, json_object_get(record, "input"))));
    validity_add(self, record);
    speed_page_add(self, record);
    return page_finish(self);
}
