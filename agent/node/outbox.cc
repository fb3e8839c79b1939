#include "agent/node/outbox.h"

#include <algorithm>

#include "agent/base/text.h"

namespace nashd {

bool Outbox::Confirm(const v1::Receipt& receipt) {
  // On a live stream, a receipt that goes back is only a duplicate.
  if (receipt.received() < confirmed_.received()) return is_connected();
  const int64_t count = receipt.received() - confirmed_.received();
  if (count > std::ssize(unconfirmed_)) return false;
  uint32_t digest = confirmed_.digest();
  for (int64_t k = 0; k < count; ++k) digest = Crc32(*unconfirmed_[k], digest);
  if (digest != receipt.digest()) return false;
  unconfirmed_.erase(unconfirmed_.begin(), unconfirmed_.begin() + count);
  confirmed_.set_received(receipt.received());
  confirmed_.set_digest(digest);
  next_ = std::max(next_.value_or(0), receipt.received());
  return true;
}

void Outbox::Fill(int64_t epoch, int64_t window, v1::Push& push) {
  constexpr size_t kBytesPerPush = 1 << 20;
  if (!next_) return;
  const int64_t first = confirmed_.received();
  const int64_t end =
      first + std::min<int64_t>(window, std::ssize(unconfirmed_));
  for (size_t bytes = 0; *next_ < end && bytes < kBytesPerPush; ++*next_) {
    v1::Packet* packet = push.add_packets();
    packet->set_epoch(epoch);
    packet->set_sequence(*next_);
    packet->set_message(*unconfirmed_[*next_ - first]);
    bytes += packet->message().size();
  }
}

}  // namespace nashd
