#ifndef AGENT_NET_LOBBY_H_
#define AGENT_NET_LOBBY_H_

#include <functional>
#include <map>
#include <memory>

#include "agent/net/loop.h"
#include "agent/net/stream.h"

namespace nashd {

// Holds accepted streams until their first message says who is calling.
template <typename Out, typename In>
class Lobby {
 public:
  using Accepted = std::unique_ptr<Stream<Out, In>>;
  // It takes over the stream, and calls Start again with handlers of its own.
  using OnGreeting = std::function<void(Accepted, const In&)>;

  explicit Lobby(OnGreeting on_greeting)
      : on_greeting_(std::move(on_greeting)) {}

  void Admit(Accepted stream) {
    // Callers that never speak must not pile up.
    constexpr size_t kSeats = 4096;
    if (is_closed_) return;
    if (waiting_.size() == kSeats) waiting_.erase(waiting_.begin());
    const int64_t seat = next_seat_++;
    stream->Start(
        {.on_message =
             [this, seat](const In& first) {
               on_greeting_(std::move(waiting_.extract(seat).mapped()), first);
             },
         .on_writable = [] {},
         .on_closed = [this,
                       seat](const absl::Status&) { waiting_.erase(seat); }});
    waiting_[seat] = std::move(stream);
  }

  // Keeps callers with a long first message from pinging.
  void SendToAll(const Out& heartbeat) {
    for (const auto& [seat, stream] : waiting_) {
      if (stream->is_writable()) stream->Write(heartbeat);
    }
  }

  // Drops those who wait, and all who come later.
  void Close() {
    is_closed_ = true;
    waiting_.clear();
  }

 private:
  OnGreeting on_greeting_;
  std::map<int64_t, Accepted> waiting_;
  int64_t next_seat_ = 0;
  bool is_closed_ = false;
};

}  // namespace nashd

#endif  // AGENT_NET_LOBBY_H_
