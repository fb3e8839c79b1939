#ifndef AGENT_PROGRAM_MEMORY_H_
#define AGENT_PROGRAM_MEMORY_H_

#include <string>

namespace nashd {

// From now on, memory that is denied to any thread ends the program with a
// message that names the game, and with the exit code of a bad file.
void ExplainLackOfMemory(const std::string& program, const std::string& game);

}  // namespace nashd

#endif  // AGENT_PROGRAM_MEMORY_H_
