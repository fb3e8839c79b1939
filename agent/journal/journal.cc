#include "agent/journal/journal.h"

#include "absl/strings/match.h"
#include "agent/base/text.h"

namespace nashd {
namespace {

constexpr absl::string_view kFamily = "nashd journal ";
constexpr absl::string_view kHeader = "nashd journal 1\n";
// The payload's length, the length's checksum, and the payload's.
constexpr size_t kFrameBytes = 12;

void AppendWord(uint32_t word, std::string& out) {
  for (int shift = 0; shift < 32; shift += 8)
    out += static_cast<char>(word >> shift);
}

uint32_t WordAt(absl::string_view bytes, size_t at) {
  uint32_t word = 0;
  for (int k = 3; k >= 0; --k)
    word = word << 8 | static_cast<unsigned char>(bytes[at + k]);
  return word;
}

// A power cut can leave a file longer than what was written, padded with zeros.
bool IsPadding(absl::string_view bytes) {
  return bytes.find_first_not_of('\0') == absl::string_view::npos;
}

absl::Status Damaged(size_t at) {
  return absl::DataLossError(
      absl::StrCat("the journal is corrupt at byte ", at));
}

}  // namespace

absl::StatusOr<JournalContents> ParseJournal(absl::string_view bytes) {
  if (!absl::StartsWith(bytes, kHeader)) {
    if (!absl::StartsWith(bytes, kFamily)) return Damaged(0);
    return absl::DataLossError(
        "the journal is corrupt, or in the format of a newer nashd");
  }
  JournalContents contents{.intact_bytes = kHeader.size()};
  while (bytes.size() >= contents.intact_bytes + kFrameBytes) {
    const absl::string_view rest = bytes.substr(contents.intact_bytes);
    const bool has_length = WordAt(rest, 4) == Crc32(rest.substr(0, 4));
    const size_t end = has_length ? kFrameBytes + WordAt(rest, 0) : 8;
    if (end > rest.size()) break;
    if (!has_length ||
        WordAt(rest, 8) != Crc32(rest.substr(kFrameBytes, end - kFrameBytes))) {
      if (IsPadding(rest.substr(end - 1))) break;
      return Damaged(contents.intact_bytes);
    }
    contents.records.emplace_back(rest.substr(kFrameBytes, end - kFrameBytes));
    contents.intact_bytes += end;
  }
  // The first record is written whole or not at all.
  if (contents.records.empty()) return Damaged(kHeader.size());
  return contents;
}

absl::StatusOr<std::unique_ptr<Journal>> Journal::Open(
    std::unique_ptr<Disk> disk, size_t compaction_bytes) {
  const absl::StatusOr<std::string> bytes = disk->Read();
  std::unique_ptr<Journal> journal(
      new Journal(std::move(disk), compaction_bytes));
  if (absl::IsNotFound(bytes.status())) return journal;
  RETURN_IF_ERROR(bytes.status());
  absl::StatusOr<JournalContents> contents = ParseJournal(*bytes);
  if (!contents.ok()) {
    return absl::DataLossError(
        absl::StrCat(journal->name(), ": ", contents.status().message(),
                     ". It is left as it is; move it away, and the game "
                     "carries on from the current actions"));
  }
  journal->recovered_ = std::move(contents->records);
  journal->first_size_ = journal->recovered_[0].size();
  journal->size_ = contents->intact_bytes;
  journal->has_torn_tail_ = contents->intact_bytes < bytes->size();
  if (journal->has_torn_tail_)
    journal->pending_ = bytes->substr(0, contents->intact_bytes);
  return journal;
}

absl::Status Journal::Restart(absl::string_view record) {
  pending_ = std::string(kHeader);
  size_ = pending_.size();
  Add(record);
  first_size_ = record.size();
  has_torn_tail_ = false;
  is_synced_ = true;
  return disk_->Replace(std::exchange(pending_, {}));
}

void Journal::Add(absl::string_view record) {
  const size_t start = pending_.size();
  AppendWord(record.size(), pending_);
  AppendWord(Crc32(absl::string_view(pending_).substr(start)), pending_);
  AppendWord(Crc32(record), pending_);
  pending_.append(record.data(), record.size());
  size_ += pending_.size() - start;
}

absl::Status Journal::Flush() {
  if (pending_.empty()) return absl::OkStatus();
  RETURN_IF_ERROR(std::exchange(has_torn_tail_, false)
                      ? disk_->Replace(pending_)
                      : disk_->Append(pending_));
  pending_.clear();
  is_synced_ = false;
  return absl::OkStatus();
}

absl::Status Journal::Sync() {
  RETURN_IF_ERROR(Flush());
  return std::exchange(is_synced_, true) ? absl::OkStatus() : disk_->Sync();
}

}  // namespace nashd
