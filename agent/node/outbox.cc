#include "agent/node/outbox.h"

#include <algorithm>

#include "agent/base/text.h"

namespace nashd {

bool Outbox::Confirm(int64_t received, uint32_t digest) {
  // On a live stream, a receipt that goes back is only a duplicate.
  if (received < confirmed_) return is_connected();
  const int64_t count = received - confirmed_;
  if (count > std::ssize(unconfirmed_)) return false;
  uint32_t own_digest = confirmed_digest_;
  for (int64_t k = 0; k < count; ++k)
    own_digest = Crc32(*unconfirmed_[k], own_digest);
  if (own_digest != digest) return false;
  unconfirmed_.erase(unconfirmed_.begin(), unconfirmed_.begin() + count);
  confirmed_ = received;
  confirmed_digest_ = digest;
  next_ = std::max(next_.value_or(0), received);
  return true;
}

void Outbox::Fill(int64_t epoch, int64_t window, v1::Push& push) {
  constexpr size_t kBytesPerPush = 1 << 20;
  if (!next_) return;
  const int64_t end =
      confirmed_ + std::min<int64_t>(window, std::ssize(unconfirmed_));
  for (size_t bytes = 0; *next_ < end && bytes < kBytesPerPush; ++*next_) {
    v1::Packet* packet = push.add_packets();
    packet->set_epoch(epoch);
    packet->set_sequence(*next_);
    packet->set_message(*unconfirmed_[*next_ - confirmed_]);
    bytes += packet->message().size();
  }
}

}  // namespace nashd
