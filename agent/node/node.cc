#include "agent/node/node.h"

#include "agent/base/text.h"
#include "agent/methods/methods.h"
#include "agent/seek/message_check.h"

namespace nashd {
namespace {

constexpr int64_t kMaxEpoch = 4'000'000'000;

}  // namespace

Node::Node(Seat seat, const Action& action, int64_t earlier_measurements)
    : seat_(std::move(seat)),
      earlier_measurements_(earlier_measurements),
      seeker_(
          std::make_unique<Seeker>(MakeMethod(seat_), Seeker::Start{action})) {
  OpenLinks();
}

absl::Status Node::Receive(int from, const v1::Packet& packet) {
  RETURN_IF_ERROR(CheckEpoch(packet.epoch()));
  if (packet.epoch() < epoch_) return absl::OkStatus();
  const int64_t expected =
      packet.epoch() == epoch_ ? inlets_.at(from).received() : 0;
  if (packet.sequence() >= 0 && packet.sequence() < expected)
    return absl::OkStatus();
  if (packet.sequence() != expected)
    return BadInput("a packet is out of sequence");

  auto message = std::make_shared<v1::Message>();
  if (expected == 0 ? !packet.message().empty()
                    : !message->ParseFromString(packet.message())) {
    return BadInput("a message is malformed");
  }
  // What is still on its way when a run is aborted is of no interest.
  if (expected > 0 && !seeker_->progress().has_ended()) {
    RETURN_IF_ERROR(Within(
        "a message is refused",
        CheckMessage(*game(), from, seeker_->progress().round, *message)));
    if (std::cmp_greater(seeker_->Backlog(from), MaxLead(*game()))) {
      return BadInput("the sender is further ahead than the graph allows");
    }
  }
  if (packet.epoch() > epoch_) JoinEpoch(packet.epoch(), from);
  local::Record input;
  input.mutable_received()->set_from(from);
  *input.mutable_received()->mutable_packet() = packet;
  Enter(input, std::move(message));
  return absl::OkStatus();
}

absl::Status Node::TakeReceipt(int to, const v1::Receipt& receipt) {
  RETURN_IF_ERROR(CheckEpoch(receipt.epoch()));
  if (receipt.epoch() > epoch_) JoinEpoch(receipt.epoch(), to);
  const bool is_behind = receipt.epoch() < epoch_;
  if (!outboxes_.at(to).Confirm(is_behind ? v1::Receipt::default_instance()
                                          : receipt)) {
    StartOver(absl::StrCat("'", game()->players[seat_.self].name, "' or '",
                           game()->players[to].name,
                           "' came back with lost or older state"));
    outboxes_.at(to).Connect();
  }
  return absl::OkStatus();
}

void Node::FillPush(int to, v1::Push& push) {
  outboxes_.at(to).Fill(
      epoch_, MaxLead(*game()) + int64_t{4} * kPacketsPerReceipt, push);
}

void Node::TakeCosts(absl::Span<const double> costs, int64_t measurements) {
  local::Record input;
  input.mutable_measured()->mutable_costs()->Add(costs.begin(), costs.end());
  input.mutable_measured()->set_measurements(measurements);
  Enter(input);
}

void Node::RequestStop(v1::StopCause cause) {
  local::Record input;
  input.set_stop_requested(cause);
  Enter(input);
}

void Node::StopNow() {
  local::Record input;
  input.set_stop_now(true);
  Enter(input);
}

void Node::NoteAnnounced(const Action& action) {
  local::Record input;
  input.mutable_announced()->mutable_action()->Add(action.begin(),
                                                   action.end());
  Enter(input);
}

v1::AgentStatus Node::Status(const StatusDetail& detail) const {
  v1::AgentStatus status = Describe(*seeker_, detail);
  status.set_measurements(status.measurements() + earlier_measurements_);
  status.set_undefined_points(status.undefined_points() +
                              earlier_undefined_points_);
  status.set_epoch(epoch_);
  status.set_notice(notice_);
  return status;
}

absl::Status Node::CheckEpoch(int64_t epoch) const {
  if (epoch < 0 || epoch > std::max(epoch_, kMaxEpoch))
    return BadInput("an epoch is absurd");
  return absl::OkStatus();
}

void Node::JoinEpoch(int64_t epoch, int neighbour) {
  EnterEpoch(epoch, absl::StrCat("'", game()->players[neighbour].name,
                                 "' started over"));
}

void Node::EnterEpoch(int64_t epoch, const std::string& notice) {
  local::Record input;
  input.mutable_new_epoch()->set_epoch(epoch);
  input.mutable_new_epoch()->set_notice(notice);
  Enter(input);
}

void Node::Enter(const local::Record& input, MessagePtr parsed) {
  if (!Apply(input, std::move(parsed)) || journal_ == nullptr) return;
  journal_->Add(input.SerializeAsString());
  has_moved_since_sync_ = true;
}

bool Node::Apply(const local::Record& input, MessagePtr parsed) {
  switch (input.kind_case()) {
    case local::Record::kReceived:
      if (!ApplyReceived(input.received(), std::move(parsed))) return false;
      break;
    case local::Record::kMeasured:
      if (!ApplyMeasured(input.measured())) return false;
      break;
    case local::Record::kStopRequested:
      seeker_->RequestStop(input.stop_requested());
      break;
    case local::Record::kStopNow:
      seeker_->StopNow();
      break;
    case local::Record::kNewEpoch:
      ApplyEpoch(input.new_epoch().epoch(), input.new_epoch().notice());
      break;
    case local::Record::kAnnounced:
      announced_.assign(input.announced().action().begin(),
                        input.announced().action().end());
      break;
    default:
      return input.has_position();
  }
  if (seeker_->is_derailed())
    ApplyEpoch(epoch_ + 1, "a neighbour spoke out of turn");
  own_backend_failed_ |= seeker_->progress().has_no_cost;
  CollectOutgoing();
  return true;
}

bool Node::ApplyReceived(const local::Record::Received& input,
                         MessagePtr parsed) {
  const auto inlet = inlets_.find(input.from());
  const v1::Packet& packet = input.packet();
  if (inlet == inlets_.end() || packet.epoch() != epoch_ ||
      packet.sequence() != inlet->second.received()) {
    return false;
  }
  if (!parsed) {
    auto message = std::make_shared<v1::Message>();
    if (!message->ParseFromString(packet.message())) return false;
    parsed = std::move(message);
  }
  inlet->second.set_received(packet.sequence() + 1);
  inlet->second.set_digest(Crc32(packet.message(), inlet->second.digest()));
  if (packet.sequence() > 0) seeker_->Deliver(input.from(), std::move(parsed));
  return true;
}

bool Node::ApplyMeasured(const local::Record::Measured& input) {
  const Request* request = seeker_->request();
  if (request == nullptr) return false;
  if (input.costs().empty()) {
    own_backend_failed_ = true;
    seeker_->TakeFailure(input.measurements());
    return true;
  }
  if (input.costs_size() != request->ExpectedValues()) return false;
  seeker_->TakeCosts(input.costs(), input.measurements());
  return true;
}

void Node::ApplyEpoch(int64_t epoch, const std::string& notice) {
  const Progress& progress = seeker_->progress();
  Seeker::Start start{.action = progress.action,
                      .settled = progress.stage == Stage::kConverged,
                      .prices = progress.prices,
                      .legacy = seeker_->Legacy()};
  (progress.has_ended() ? earlier_measurements_ : start.measurements) +=
      progress.measurements;
  earlier_undefined_points_ += progress.undefined_points;
  epoch_ = epoch;
  notice_ = notice + "; the game carries on from the current actions";
  own_backend_failed_ = false;
  seeker_ = std::make_unique<Seeker>(MakeMethod(seat_), start);
  OpenLinks();
}

void Node::OpenLinks() {
  for (const int from : game()->graph.in[seat_.self]) {
    inlets_[from].Clear();
    inlets_[from].set_epoch(epoch_);
  }
  for (const int to : game()->graph.out[seat_.self]) {
    const bool was_connected = outboxes_[to].is_connected();
    Outbox& outbox = outboxes_[to] = {};
    if (was_connected) outbox.Connect();
    outbox.Add(std::make_shared<std::string>());
  }
  CollectOutgoing();
}

void Node::CollectOutgoing() {
  const v1::Message* serialized = nullptr;
  Outbox::Bytes bytes;
  for (const Seeker::Outgoing& outgoing : seeker_->TakeOutgoing()) {
    if (std::exchange(serialized, outgoing.message.get()) !=
        outgoing.message.get()) {
      bytes =
          std::make_shared<std::string>(outgoing.message->SerializeAsString());
    }
    outboxes_.at(outgoing.to).Add(bytes);
  }
}

}  // namespace nashd
