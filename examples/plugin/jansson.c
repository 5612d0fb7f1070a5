/* Jansson as a back end:  parsemark fuzz json --plugin jansson.c --link -ljansson */
#include <jansson.h>
#include <parsemark/backend.h>

static pm_verdict parse(const pm_request *request, pm_result *result) {
    json_error_t error;
    json_t *value =
        json_loadb(request->text, request->length, JSON_DECODE_ANY | JSON_ALLOW_NUL, &error);
    if (value != NULL) {
        json_decref(value);
        return PM_ACCEPTED;
    }
    const pm_offset offset = error.position > 0 ? (pm_offset)error.position - 1 : 0;
    pm_result_add_error(result, PM_NO_TOKEN, offset, error.text);
    /* RFC 8259 lets a parser limit the range of numbers and the depth of nesting. */
    const enum json_error_code code = json_error_code(&error);
    return code == json_error_numeric_overflow || code == json_error_stack_overflow
               ? PM_REJECTED_BEYOND_SYNTAX
               : pm_result_verdict(result);
}

const pm_backend pm_plugin = {.abi_version = PM_BACKEND_ABI,
                              .name = "jansson",
                              .traits = PM_READS_TEXT | PM_REENTRANT,
                              .parse = parse};
