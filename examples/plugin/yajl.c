/* YAJL as a back end:  parsemark fuzz json --plugin yajl.c --link -lyajl */
#include <parsemark/backend.h>
#include <yajl/yajl_parse.h>

static pm_verdict parse(const pm_request *request, pm_result *result) {
    yajl_handle parser = yajl_alloc(NULL, NULL, NULL);
    if (parser == NULL) {
        return PM_OUT_OF_MEMORY;
    }
    const bool has_read_all =
        yajl_parse(parser, (const unsigned char *)request->text, request->length) == yajl_status_ok;
    if (!has_read_all || yajl_complete_parse(parser) != yajl_status_ok) {
        const size_t end = has_read_all ? request->length : yajl_get_bytes_consumed(parser);
        unsigned char *message = yajl_get_error(parser, 0, NULL, 0);
        message[strcspn((const char *)message, "\n")] = '\0';
        pm_result_add_error(result, PM_NO_TOKEN, (pm_offset)end, (const char *)message);
        yajl_free_error(parser, message);
    }
    yajl_free(parser);
    return pm_result_verdict(result);
}

const pm_backend pm_plugin = {.abi_version = PM_BACKEND_ABI,
                              .name = "yajl",
                              .traits = PM_READS_TEXT | PM_REENTRANT,
                              .parse = parse};
