#include "runtime/recovery/stop.h"

#include "runtime/recovery/shared/recovery_parser.h"

static void report_error(pm_recovery_parser *parser, void *context) {
    (void)context;
    pm_recovery_report_expected(parser);
}

pm_verdict pm_recover_stop(const pm_lr_machine *machine, const pm_request *request,
                           pm_result *result) {
    return pm_recovery_parse(machine, request, result,
                             (pm_recovery_plan){.handle = report_error, .stops = true});
}
