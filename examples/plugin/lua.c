/* Lua's own compiler as a back end:  parsemark fuzz lua --plugin lua.c --link -llua5.4
 * It compiles the text, and runs nothing. */
#include <lua5.4/lauxlib.h>
#include <parsemark/backend.h>

/* What the compiler checks besides the syntax: labels, attributes, constants and its limits. */
static bool is_beyond_syntax(const char *message) {
    static const char *const signs[] = {"break outside",
                                        "no visible label",
                                        "already defined",
                                        "jumps into the scope",
                                        "unknown attribute",
                                        "multiple to-be-closed",
                                        "attempt to assign to const",
                                        "outside a vararg function",
                                        "too many",
                                        "overflow",
                                        "too long"};
    const char *near = strstr(message, " near ");
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) {
        const char *sign = strstr(message, signs[i]);
        if (sign != NULL && (near == NULL || sign < near)) {
            return true;
        }
    }
    return false;
}

static pm_offset start_of_line(const pm_request *request, long line) {
    pm_offset at = 0;
    for (; line > 1 && at < request->length; at++) {
        line -= request->text[at] == '\n';
    }
    return at;
}

static pm_verdict parse(const pm_request *request, pm_result *result) {
    lua_State *lua = luaL_newstate();
    if (lua == NULL) {
        return PM_OUT_OF_MEMORY;
    }
    /* As luaL_loadfile does, pass over a first line that starts with #. */
    uint32_t skipped = 0;
    while (request->text[0] == '#' && skipped < request->length && request->text[skipped] != '\n') {
        skipped++;
    }
    pm_verdict verdict = PM_ACCEPTED;
    if (luaL_loadbufferx(lua, request->text + skipped, request->length - skipped, "=", "t") !=
        LUA_OK) {
        const char *message = lua_tostring(lua, -1);
        char *rest = NULL;
        const long line = message[0] == ':' ? strtol(message + 1, &rest, 10) : 0;
        message = line > 0 ? rest + strspn(rest, ": ") : message;
        pm_result_add_error(result, PM_NO_TOKEN, start_of_line(request, line), message);
        result->precision = line > 0 ? PM_PLACES_LINES : PM_PLACES_UNKNOWN;
        verdict = is_beyond_syntax(message) ? PM_REJECTED_BEYOND_SYNTAX : pm_result_verdict(result);
    }
    lua_close(lua);
    return verdict;
}

const pm_backend pm_plugin = {.abi_version = PM_BACKEND_ABI,
                              .name = "liblua",
                              .traits = PM_READS_TEXT | PM_REENTRANT,
                              .parse = parse};
