#ifndef AGENT_METHODS_METHODS_H_
#define AGENT_METHODS_METHODS_H_

#include <memory>

#include "agent/seek/method.h"

namespace nashd {

// The method that the seat's game names.
std::unique_ptr<Method> MakeMethod(Seat seat);

}  // namespace nashd

#endif  // AGENT_METHODS_METHODS_H_
