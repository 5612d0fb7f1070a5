/* C++. Stands in for the runtime's header of this name, which in version 4.9 includes a file that
 * clang refuses. These are the parts that generated code and our glue use. */
#pragma once

#include <ANTLRInputStream.h>
#include <BailErrorStrategy.h>
#include <BaseErrorListener.h>
#include <CommonToken.h>
#include <CommonTokenStream.h>
#include <Exceptions.h>
#include <FailedPredicateException.h>
#include <Lexer.h>
#include <ListTokenSource.h>
#include <NoViableAltException.h>
#include <Parser.h>
#include <ParserRuleContext.h>
#include <Vocabulary.h>
#include <atn/ATN.h>
#include <atn/ATNDeserializer.h>
#include <atn/LexerATNSimulator.h>
#include <atn/ParserATNSimulator.h>
#include <dfa/DFA.h>
#include <support/CPPUtils.h>
#include <tree/TerminalNode.h>
