#ifndef AGENT_JOURNAL_JOURNAL_H_
#define AGENT_JOURNAL_JOURNAL_H_

#include <memory>
#include <string>
#include <vector>

#include "agent/journal/disk.h"

namespace nashd {

struct JournalContents {
  std::vector<std::string> records;
  // Less than the file's size if it has a torn tail.
  size_t intact_bytes = 0;
};

// Drops a tail that an interrupted write explains, and fails with DataLoss on
// any other damage. docs/recovery.md gives the format.
absl::StatusOr<JournalContents> ParseJournal(absl::string_view bytes);

// A checksummed list of records on a disk. After any failure it must be opened
// anew.
class Journal {
 public:
  static constexpr size_t kDefaultCompactionBytes = 1 << 20;

  // Changes nothing on the disk, whatever it finds there.
  static absl::StatusOr<std::unique_ptr<Journal>> Open(
      std::unique_ptr<Disk> disk,
      size_t compaction_bytes = kDefaultCompactionBytes);

  std::string name() const { return disk_->name(); }
  // What Open found. Empty for a new journal, and on later calls.
  std::vector<std::string> TakeRecovered() { return std::move(recovered_); }

  // Starts afresh with this one record. A new journal must begin so.
  absl::Status Restart(absl::string_view record);
  // In memory only, until Flush.
  void Add(absl::string_view record);
  absl::Status Flush();
  absl::Status Sync();
  // Whether it has grown enough that a Restart would pay.
  bool is_long() const { return size_ > compaction_bytes_ + 2 * first_size_; }

 private:
  Journal(std::unique_ptr<Disk> disk, size_t compaction_bytes)
      : disk_(std::move(disk)), compaction_bytes_(compaction_bytes) {}

  std::unique_ptr<Disk> disk_;
  size_t compaction_bytes_;
  std::vector<std::string> recovered_;
  // With a torn tail on the disk, this starts with all that is intact.
  std::string pending_;
  bool has_torn_tail_ = false, is_synced_ = true;
  size_t size_ = 0, first_size_ = 0;
};

}  // namespace nashd

#endif  // AGENT_JOURNAL_JOURNAL_H_
