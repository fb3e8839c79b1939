#ifndef AGENT_BASE_INVARIANT_H_
#define AGENT_BASE_INVARIANT_H_

#include <cstdio>
#include <cstdlib>

// States what the code itself guarantees, and ends the program if it does not
// hold, in every build. Never for input, nor for what rounding can upset.
#define NASHD_INVARIANT(condition) \
  ((condition) ? void()            \
               : ::nashd::BreakInvariant(#condition, __FILE__, __LINE__))

namespace nashd {

[[noreturn]] inline void BreakInvariant(const char* condition, const char* file,
                                        int line) {
  std::fprintf(stderr, "%s:%d: a bug in nashd: %s does not hold\n", file, line,
               condition);
  std::abort();
}

}  // namespace nashd

#endif  // AGENT_BASE_INVARIANT_H_
