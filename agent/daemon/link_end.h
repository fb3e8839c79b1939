#ifndef AGENT_DAEMON_LINK_END_H_
#define AGENT_DAEMON_LINK_END_H_

#include <memory>
#include <string>

#include "agent/net/redialer.h"

namespace nashd {

// This daemon's end of one link: a stream that it dials, or one that it has
// accepted.
template <typename Out, typename In>
struct LinkEnd {
  bool is_connected() const {
    return dialer ? dialer->is_connected() : accepted != nullptr;
  }
  bool is_writable() const {
    return dialer ? dialer->is_writable() : accepted && accepted->is_writable();
  }
  void Write(const Out& message) {
    idle_ticks = 0;
    dialer ? dialer->Write(message) : accepted->Write(message);
  }
  bool owes_heartbeat() const { return idle_ticks > 1; }
  // Why it is not connected, if that is known.
  const std::string& problem() const {
    return dialer ? dialer->problem() : refusal;
  }

  std::unique_ptr<Redialer<Out, In>> dialer;
  std::unique_ptr<Stream<Out, In>> accepted;
  // Why one end has refused the other, if that lasts until someone mends it.
  std::string refusal;
  int idle_ticks = 0;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_LINK_END_H_
