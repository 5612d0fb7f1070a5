/* C++. ANTLR's parser with its own lexer. It is only timed, so errors are not located. */
#include "antlr_run.h"

#include "PeerLexer.inc"

void Recovery::report(antlr4::Token *, const char *message) {
    pm_result_add_error(result, PM_NO_TOKEN, 0, message);
}

static pm_verdict parse_text(const pm_request *request, pm_result *result) {
    const auto recovery = std::make_shared<Recovery>(request, result);
    try {
        antlr4::ANTLRInputStream input(request->text, request->length);
        PeerLexer lexer(&input);
        lexer.removeErrorListeners();
        lexer.addErrorListener(recovery.get());
        run_parser(&lexer, recovery);
    } catch (const std::exception &) {
        recovery->report(nullptr, "malformed UTF-8, or popMode on an empty stack");
    }
    return pm_result_verdict(result);
}

PEER_PLUGIN(PM_READS_TEXT | PM_RECOVERS, parse_text);
