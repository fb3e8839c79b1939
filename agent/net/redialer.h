#ifndef AGENT_NET_REDIALER_H_
#define AGENT_NET_REDIALER_H_

#include <algorithm>
#include <functional>
#include <memory>
#include <set>
#include <string>

#include "agent/base/status.h"
#include "agent/base/text.h"
#include "agent/net/channel.h"
#include "agent/net/lookup.h"
#include "agent/net/loop.h"
#include "agent/net/stream.h"
#include "agent/program/log.h"

namespace nashd {

// Keeps a stream to one server open: whenever it ends, dials again after a
// pause that grows from milliseconds to a second. The server's first message
// counts as its welcome.
template <typename Out, typename In>
class Redialer {
 public:
  struct Options {
    // For the log.
    std::string name;
    Remote remote;
    std::unique_ptr<Stream<Out, In>> (*dial)(Loop&, const Remote&);
    // The first message of each stream.
    std::function<Out()> greeting;
    // An error drops the stream.
    std::function<absl::Status(In&)> on_message;
    std::function<void()> on_writable;
    std::function<void(const absl::Status&)> on_lost;
    // Such a message is no welcome, and only renews the patience.
    std::function<bool(const In&)> is_heartbeat;
  };

  Redialer(Loop& loop, Options options)
      : loop_(loop),
        options_(std::move(options)),
        retry_(loop, [this] { Dial(); }),
        patience_(loop, [this] { Drop(Failure("it does not answer")); }) {
    retry_.Set(Seconds(0));
  }

  bool is_connected() const { return is_welcome_; }
  bool is_writable() const { return is_welcome_ && stream_->is_writable(); }
  void Write(const Out& message) { stream_->Write(message); }
  // Why it is not connected; empty until the first attempt has failed.
  const std::string& problem() const { return problem_; }
  // Ends the stream, as an error from `on_message` does.
  void HangUp(const absl::Status& why) {
    if (is_welcome_) Drop(why);
  }
  int reconnects() const { return std::max(welcomes_ - 1, 0); }

 private:
  static constexpr Seconds kFirstPause{0.01}, kLongestPause{1};
  static constexpr Seconds kPatience{60};
  // Daemons that start together miss each other for a moment.
  static constexpr Seconds kTimeToComeUp{5};

  void Dial() {
    patience_.Set(kPatience);
    const absl::StatusOr<Address> address =
        Address::Parse(options_.remote.address);
    if (!address.ok() || address->IsIpLiteral()) return Connect("");
    lookup_.emplace(loop_, *address, [this](const Lookup::Answer& target) {
      lookup_.reset();
      target.ok() ? Connect(*target) : Drop(target.status());
    });
  }

  void Connect(const std::string& target) {
    has_greeted_ = false;
    options_.remote.target = target;
    stream_ = options_.dial(loop_, options_.remote);
    stream_->Start(
        {.on_message = [this](In& message) { Hear(message); },
         .on_writable =
             [this] {
               if (std::exchange(has_greeted_, true))
                 return options_.on_writable();
               stream_->Write(options_.greeting());
             },
         .on_closed = [this](const absl::Status& why) { Drop(why); }});
  }

  void Hear(In& message) {
    if (options_.is_heartbeat && options_.is_heartbeat(message)) {
      patience_.Cancel();
      if (!is_welcome_) patience_.Set(kPatience);
      return;
    }
    if (!std::exchange(is_welcome_, true)) {
      ++welcomes_;
      Log(logged_.empty() ? Level::kDebug : Level::kInfo, "connected to ",
          options_.name);
      patience_.Cancel();
      problem_.clear();
      welcomed_at_ = Clock::now();
    }
    if (const absl::Status heard = options_.on_message(message); !heard.ok())
      Drop(heard);
  }

  void Drop(const absl::Status& why) {
    // A stream that is refused right after its welcome must not spin.
    if (is_welcome_ && Clock::now() - welcomed_at_ > kLongestPause) {
      pause_ = kFirstPause;
      logged_.clear();
    }
    const std::string problem = Printable(why.message(), 1200);
    const bool is_usual = absl::IsUnavailable(why) || absl::IsCancelled(why);
    const bool is_early =
        is_usual && welcomes_ == 0 && Clock::now() - began_ < kTimeToComeUp;
    if (!is_early && logged_.insert(problem).second) {
      Log(is_usual ? Level::kInfo : Level::kWarning, "no link to ",
          options_.name, ": ", problem);
    }
    problem_ = problem;
    is_welcome_ = false;
    lookup_.reset();
    stream_.reset();
    patience_.Cancel();
    retry_.Set(pause_);
    pause_ = std::min(1.5 * pause_, kLongestPause);
    options_.on_lost(why);
  }

  Loop& loop_;
  Options options_;
  std::optional<Lookup> lookup_;
  std::unique_ptr<Stream<Out, In>> stream_;
  Timer retry_, patience_;
  Seconds pause_ = kFirstPause;
  bool has_greeted_ = false, is_welcome_ = false;
  Clock::time_point began_ = Clock::now(), welcomed_at_;
  int welcomes_ = 0;
  std::string problem_;
  // Since the stream last worked.
  std::set<std::string> logged_;
};

}  // namespace nashd

#endif  // AGENT_NET_REDIALER_H_
