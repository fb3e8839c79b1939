// The part of Node that writes checkpoints and recovers from them.

#include "agent/methods/methods.h"
#include "agent/node/node.h"

namespace nashd {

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

void Node::Recover(Journal& journal, local::Owner owner,
                   const std::vector<local::Record>& records) {
  owner_ = std::move(owner);
  local::Position position = records[0].checkpoint().position();
  const bool has_new_tables =
      owner_.table_digest() != records[0].checkpoint().owner().table_digest();
  announced_.assign(records[0].checkpoint().announced().action().begin(),
                    records[0].checkpoint().announced().action().end());
  bool is_replayed = !has_new_tables && Load(records[0].checkpoint());
  for (auto record = records.begin() + 1; record != records.end(); ++record) {
    if (is_replayed || record->has_announced())
      is_replayed = Apply(*record) && is_replayed;
    if (record->has_position()) position = record->position();
    if (record->has_new_epoch())
      position.set_epoch(record->new_epoch().epoch());
  }
  journal_ = &journal;
  const bool is_mended =
      owner_.cost_digest() != records[0].checkpoint().owner().cost_digest();
  if (is_replayed && !own_backend_failed_ && !is_mended) return;
  if (is_replayed) {
    ApplyEpoch(epoch_ + 1, "its backend is tried again after a restart");
  } else {
    StartOverAt(position,
                has_new_tables
                    ? "its tables have changed"
                    : "the journal is from another version of the methods");
  }
  journal_->Add(Checkpoint().SerializeAsString());
}

void Node::StartOverAt(const local::Position& position,
                       const std::string& notice) {
  const Player& self = game()->players[seat_.self];
  Seeker::Start start{{position.action().begin(), position.action().end()},
                      position.converged()};
  if (!self.set.Contains(start.action)) start.action = self.start;
  epoch_ = position.epoch() + 1;
  notice_ = notice + "; the game carries on from the current actions";
  earlier_measurements_ = position.measurements();
  own_backend_failed_ = false;
  seeker_ = std::make_unique<Seeker>(MakeMethod(seat_), start);
  OpenLinks();
}

absl::Status Node::Commit(bool sync) {
  if (journal_ == nullptr) return absl::OkStatus();
  if (journal_->is_long() && seeker_->CanSave()) {
    return journal_->Restart(Checkpoint().SerializeAsString());
  }
  if (!sync) return journal_->Flush();
  if (std::exchange(has_moved_since_sync_, false)) {
    local::Record record;
    *record.mutable_position() = Position();
    journal_->Add(record.SerializeAsString());
  }
  return journal_->Sync();
}

local::Position Node::Position() const {
  const Progress& progress = seeker_->progress();
  local::Position position;
  position.set_epoch(epoch_);
  position.mutable_action()->Add(progress.action.begin(),
                                 progress.action.end());
  position.set_measurements(earlier_measurements_ + progress.measurements);
  position.set_converged(progress.stage == Stage::kConverged);
  position.set_failed(progress.stage == Stage::kFailed);
  return position;
}

local::Record Node::Checkpoint() {
  local::Record record;
  local::Checkpoint& checkpoint = *record.mutable_checkpoint();
  *checkpoint.mutable_owner() = owner_;
  *checkpoint.mutable_position() = Position();
  checkpoint.mutable_announced()->mutable_action()->Add(announced_.begin(),
                                                        announced_.end());
  checkpoint.set_method_version(Seeker::kVersion);
  checkpoint.set_seeker(seeker_->Save());
  checkpoint.set_notice(notice_);
  checkpoint.set_earlier_measurements(earlier_measurements_);
  checkpoint.set_earlier_undefined_points(earlier_undefined_points_);
  checkpoint.set_own_backend_failed(own_backend_failed_);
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
  if (checkpoint.method_version() != Seeker::kVersion) return false;
  std::unique_ptr<Seeker> restored =
      Seeker::Restore(MakeMethod(seat_), checkpoint.seeker());
  if (!restored) return false;
  seeker_ = std::move(restored);
  epoch_ = checkpoint.position().epoch();
  notice_ = checkpoint.notice();
  earlier_measurements_ = checkpoint.earlier_measurements();
  earlier_undefined_points_ = checkpoint.earlier_undefined_points();
  own_backend_failed_ = checkpoint.own_backend_failed();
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
