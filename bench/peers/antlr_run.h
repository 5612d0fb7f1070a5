/* C++. Runs ANTLR's parser as its authors advise for speed: first with SLL prediction and no
 * recovery, and only if that fails with full LL prediction and the default error strategy. */
#include "glue.h"

#include "PeerParser.inc"

#include <memory>

/* ANTLR reports again once one token has matched. That is no part of its method, and would count
 * against it, so it keeps the request's error distance like the others. */
struct Recovery : antlr4::DefaultErrorStrategy, antlr4::BaseErrorListener {
    const pm_request *request;
    pm_result *result;
    uint32_t matched;

    Recovery(const pm_request *asked, pm_result *answer)
        : request(asked), result(answer), matched(asked->error_distance) {
    }

    void reportMatch(antlr4::Parser *parser) override {
        matched++;
        DefaultErrorStrategy::reportMatch(parser);
    }

    void syntaxError(antlr4::Recognizer *, antlr4::Token *token, size_t, size_t,
                     const std::string &message, std::exception_ptr) override {
        if (matched >= request->error_distance) {
            report(token, message.substr(0, 200).c_str());
        }
        matched = 0;
    }

    void report(antlr4::Token *token, const char *message);
};

static bool parses_quickly(antlr4::CommonTokenStream *tokens) {
    PeerParser parser(tokens);
    parser.setBuildParseTree(false);
    parser.removeErrorListeners();
    parser.setErrorHandler(std::make_shared<antlr4::BailErrorStrategy>());
    parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
        antlr4::atn::PredictionMode::SLL);
    try {
        parser.input();
        return true;
    } catch (const antlr4::ParseCancellationException &) {
        return false;
    }
}

static void run_parser(antlr4::TokenSource *source, const std::shared_ptr<Recovery> &recovery) {
    antlr4::CommonTokenStream tokens(source);
    if (!parses_quickly(&tokens)) {
        tokens.seek(0);
        PeerParser parser(&tokens);
        parser.setBuildParseTree(false);
        parser.removeErrorListeners();
        parser.addErrorListener(recovery.get());
        parser.setErrorHandler(recovery);
        parser.input();
    }
}
