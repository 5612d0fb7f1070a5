/* json-c in its strict mode:  parsemark fuzz json --plugin json_c.c --link -ljson-c */
#include <json-c/json.h>
#include <parsemark/backend.h>

static pm_verdict parse(const pm_request *request, pm_result *result) {
    json_tokener *tokener = json_tokener_new();
    if (tokener == NULL) {
        return PM_OUT_OF_MEMORY;
    }
    json_tokener_set_flags(tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8);
    /* The NUL behind the text tells it that no more is to come. */
    json_object_put(json_tokener_parse_ex(tokener, request->text, (int)request->length + 1));
    const enum json_tokener_error error = json_tokener_get_error(tokener);
    const size_t end = json_tokener_get_parse_end(tokener);
    json_tokener_free(tokener);
    if (error != json_tokener_success || end < request->length) {
        pm_result_add_error(result, PM_NO_TOKEN,
                            end < request->length ? (pm_offset)end : request->length,
                            error != json_tokener_success ? json_tokener_error_desc(error)
                                                          : "text after the value");
    }
    return error == json_tokener_error_depth ? PM_REJECTED_BEYOND_SYNTAX
                                             : pm_result_verdict(result);
}

const pm_backend pm_plugin = {.abi_version = PM_BACKEND_ABI,
                              .name = "json-c",
                              .traits = PM_READS_TEXT | PM_REENTRANT,
                              .parse = parse};
