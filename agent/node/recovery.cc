// The part of Node that writes checkpoints and recovers from them.

#include "agent/node/node.h"

namespace nashd {
namespace {

// What a replay depends on.
std::string WithoutAddresses(v1::Assignment assignment) {
  if (!assignment.has_game()) return "";
  assignment.mutable_game()->clear_name();
  for (v1::Player& player : *assignment.mutable_game()->mutable_players())
    player.clear_address();
  return assignment.SerializeAsString();
}

}  // namespace

absl::StatusOr<std::vector<local::Record>> RecoveredRecords(Journal& journal) {
  std::vector<local::Record> records;
  for (const std::string& bytes : journal.TakeRecovered()) {
    local::Record record;
    if (!record.ParseFromString(bytes) ||
        (records.empty() && !record.has_checkpoint())) {
      return absl::DataLossError(journal.name() + " is not an agent's journal");
    }
    if (record.has_checkpoint()) records.clear();
    records.push_back(std::move(record));
  }
  return records;
}

absl::Status Node::Keep(Journal& journal, local::Owner owner) {
  journal_ = &journal;
  owner_ = std::move(owner);
  return journal_->Restart(Checkpoint().SerializeAsString());
}

absl::Status Node::Recover(Journal& journal, local::Owner owner,
                           const std::vector<local::Record>& records,
                           const v1::Assignment& assignment) {
  const local::Reading reading = participant_.entry().state().reading();
  const local::Checkpoint& checkpoint = records[0].checkpoint();
  const v1::Assignment& stored = checkpoint.owner().assignment();
  const bool is_same_game =
      WithoutAddresses(stored) == WithoutAddresses(assignment);
  participant_.Inherit(checkpoint);
  if (stored.has_game())
    RETURN_IF_ERROR(Assign(is_same_game ? assignment : stored));
  const bool is_replayed = Replay(records);
  const std::string name = "'" + participant_.name() + "'";
  const std::string cause =
      !is_replayed
          ? "the journal of " + name + " is from another version of the methods"
      : !is_same_game || participant_.entry().IsNews(reading)
          ? name + " has restarted with a changed file"
      : participant_.has_failed_itself()
          ? name + " tries its backend again after a restart"
          : "";
  const int64_t epoch = epoch_;
  if (!is_same_game && assignment.has_game())
    RETURN_IF_ERROR(Assign(assignment));
  if (!cause.empty()) ApplyEpoch(epoch + 1, cause);
  journal_ = &journal;
  owner_ = std::move(owner);
  if (!cause.empty()) journal_->Add(Checkpoint().SerializeAsString());
  return absl::OkStatus();
}

bool Node::Replay(const std::vector<local::Record>& records) {
  local::Position position = records[0].checkpoint().position();
  bool is_replayed = Load(records[0].checkpoint());
  for (auto record = records.begin() + 1; record != records.end(); ++record) {
    if (is_replayed || record->has_announcing() || record->has_announced())
      is_replayed = Apply(*record) && is_replayed;
    if (record->has_position()) position = record->position();
    if (record->has_new_epoch())
      position.set_epoch(record->new_epoch().epoch());
  }
  if (is_replayed) return true;
  participant_.StartOverAt(position);
  epoch_ = position.epoch();
  return false;
}

bool Node::NeedsCheckpoint() const {
  return journal_ != nullptr && (is_checkpoint_due_ || journal_->is_long()) &&
         participant_.CanSave();
}

absl::Status Node::Commit(bool sync) {
  if (journal_ == nullptr) return absl::OkStatus();
  if (NeedsCheckpoint()) {
    is_checkpoint_due_ = has_moved_since_sync_ = false;
    return journal_->Restart(Checkpoint().SerializeAsString());
  }
  if (!sync) return journal_->Flush();
  if (std::exchange(has_moved_since_sync_, false)) {
    local::Record record;
    *record.mutable_position() = participant_.Position();
    record.mutable_position()->set_epoch(epoch_);
    journal_->Add(record.SerializeAsString());
  }
  return journal_->Sync();
}

local::Record Node::Checkpoint() {
  local::Record record;
  local::Checkpoint& checkpoint = *record.mutable_checkpoint();
  *checkpoint.mutable_owner() = owner_;
  *checkpoint.mutable_owner()->mutable_assignment() = participant_.assignment();
  *checkpoint.mutable_position() = participant_.Position();
  checkpoint.mutable_position()->set_epoch(epoch_);
  checkpoint.set_notice(cause_);
  participant_.Save(checkpoint);
  for (const auto& [from, receipt] : inlets_) {
    local::Checkpoint::Inlet* inlet = checkpoint.add_inlets();
    inlet->set_from(from);
    *inlet->mutable_receipt() = receipt;
  }
  for (const auto& [to, outbox] : outboxes_) {
    local::Checkpoint::Outbox* saved = checkpoint.add_outboxes();
    saved->set_to(to);
    *saved->mutable_confirmed() = outbox.confirmed();
    for (const Outbox::Bytes& message : outbox.unconfirmed())
      saved->add_unconfirmed(*message);
  }
  return record;
}

bool Node::Load(const local::Checkpoint& checkpoint) {
  if (!participant_.Load(checkpoint)) return false;
  epoch_ = checkpoint.position().epoch();
  cause_ = checkpoint.notice();
  for (const local::Checkpoint::Inlet& inlet : checkpoint.inlets()) {
    inlets_[inlet.from()] = inlet.receipt();
  }
  for (const local::Checkpoint::Outbox& saved : checkpoint.outboxes()) {
    Outbox& outbox = outboxes_[saved.to()] = Outbox(saved.confirmed());
    for (const std::string& message : saved.unconfirmed()) {
      outbox.Add(std::make_shared<std::string>(message));
    }
  }
  return true;
}

}  // namespace nashd
