#ifndef AGENT_NET_STREAM_H_
#define AGENT_NET_STREAM_H_

#include <functional>
#include <string>

#include "absl/status/status.h"

namespace nashd {

// One end of a two-way gRPC stream, used on the loop's thread only. Destroying
// it cancels the stream and silences the handlers, also from within one.
template <typename Out, typename In>
class Stream {
 public:
  struct Handlers {
    std::function<void(In& message)> on_message;
    // The stream has opened, or a write has finished.
    std::function<void()> on_writable;
    // Always the last call.
    std::function<void(const absl::Status& why)> on_closed;
  };

  virtual ~Stream() = default;

  // A second call only replaces the handlers.
  virtual void Start(Handlers handlers) = 0;
  // One write may be in flight at a time, so nothing queues up in here.
  virtual bool is_writable() const = 0;
  virtual void Write(const Out& message) = 0;
  // Whether the caller of an accepted stream has proved this identity.
  virtual bool IsFrom(const std::string& identity) const = 0;
  // Ends an accepted stream and tells the caller why. No handler runs after it.
  virtual void Refuse(const absl::Status& why) = 0;
};

}  // namespace nashd

#endif  // AGENT_NET_STREAM_H_
