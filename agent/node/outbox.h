#ifndef AGENT_NODE_OUTBOX_H_
#define AGENT_NODE_OUTBOX_H_

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "nashd/v1/peer.pb.h"

namespace nashd {

// The sending end of one link in one epoch. It keeps each message until a
// receipt covers it.
class Outbox {
 public:
  using Bytes = std::shared_ptr<const std::string>;

  Outbox() = default;
  explicit Outbox(v1::Receipt confirmed) : confirmed_(std::move(confirmed)) {}

  void Add(Bytes message) { unconfirmed_.push_back(std::move(message)); }

  // Returns false if the two ends remember different pasts, which means that
  // one of them lost state. The receipt must be of this epoch.
  bool Confirm(const v1::Receipt& receipt);
  // After this, nothing is sent until a receipt says where to resume.
  void Disconnect() { next_.reset(); }
  // Resumes at the very start, for a receiver that has none of this epoch.
  void Connect() { next_ = confirmed_.received(); }
  bool is_connected() const { return next_.has_value(); }

  // Appends what is due, up to `window` messages beyond the last receipt.
  void Fill(int64_t epoch, int64_t window, v1::Push& push);

  const v1::Receipt& confirmed() const { return confirmed_; }
  const std::deque<Bytes>& unconfirmed() const { return unconfirmed_; }

 private:
  v1::Receipt confirmed_;
  std::deque<Bytes> unconfirmed_;
  std::optional<int64_t> next_;
};

}  // namespace nashd

#endif  // AGENT_NODE_OUTBOX_H_
