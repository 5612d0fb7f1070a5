/* C++. ANTLR's parser and recovery on ready tokens. It wants each of them as an object. */
#include "antlr_run.h"

void Recovery::report(antlr4::Token *token, const char *message) {
    const pm_token_index index = (pm_token_index)token->getTokenIndex();
    pm_result_add_error(result, index, request->tokens->offsets[index], message);
}

struct ReadyToken : antlr4::CommonToken {
    const char *text;

    ReadyToken(antlr4::TokenSource *source, size_t type, const char *whole, size_t from, size_t to)
        : CommonToken({source, nullptr}, type, DEFAULT_CHANNEL, from, to), text(whole) {
    }

    std::string getText() const override {
        return std::string(text + getStartIndex(), text + getStopIndex());
    }
};

struct ReadyTokens : antlr4::ListTokenSource {
    const pm_request *request;
    uint32_t next = 0;

    /* The base class refuses an empty list. It serves for the rest of the interface. */
    static std::vector<std::unique_ptr<antlr4::Token>> only_eof() {
        std::vector<std::unique_ptr<antlr4::Token>> tokens;
        tokens.emplace_back(new antlr4::CommonToken(antlr4::Token::EOF));
        return tokens;
    }

    explicit ReadyTokens(const pm_request *asked) : ListTokenSource(only_eof()), request(asked) {
    }

    std::unique_ptr<antlr4::Token> nextToken() override {
        const pm_tokens *ready = request->tokens;
        const pm_token_kind kind = ready->kinds[next];
        const size_t type = kind == PEER_EOF ? antlr4::Token::EOF
                            : kind == 0      ? (size_t)PeerParser::STRAY
                                             : kind;
        const size_t from = ready->offsets[next];
        auto token = std::make_unique<ReadyToken>(this, type, request->text, from,
                                                  from + ready->lengths[next]);
        next += next + 1 < ready->count;
        return token;
    }
};

static pm_verdict parse_tokens(const pm_request *request, pm_result *result) {
    ReadyTokens source(request);
    run_parser(&source, std::make_shared<Recovery>(request, result));
    return pm_result_verdict(result);
}

PEER_PLUGIN(PM_RECOVERS, parse_tokens);
