#include "runtime/recovery/stop.h"

#include "runtime/recovery/shared/careful_parser.h"

static void report_error(pm_careful_parser *parser, void *context) {
    (void)context;
    pm_careful_report_expected(parser);
}

pm_verdict pm_recover_stop(const pm_lr_machine *machine, const pm_request *request,
                           pm_result *result) {
    return pm_careful_parse(machine, request, result,
                            (pm_recovery_plan){.handle = report_error, .stops = true});
}
