#ifndef AGENT_BASE_SCRIPT_H_
#define AGENT_BASE_SCRIPT_H_

#include <string>

namespace nashd {

// What follows "#!" in the file's first line, with a carriage return if it has
// one; "" if the file is no script.
std::string InterpreterLine(const std::string& path);

// "; " and the likely reason why `program` does not run in `folder`, or "".
std::string AdviceOnProgram(const std::string& program,
                            const std::string& folder);

}  // namespace nashd

#endif  // AGENT_BASE_SCRIPT_H_
