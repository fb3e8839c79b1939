#include "agent/node/node.h"

#include "agent/base/text.h"
#include "agent/seek/message_check.h"

namespace nashd {
namespace {

constexpr int64_t kMaxEpoch = 4'000'000'000;
constexpr size_t kLongestCause = 300;

}  // namespace

Node::Node(std::string player, const local::Reading& first,
           Participant::SeatMaker make_seat)
    : participant_(std::move(player), first, std::move(make_seat)) {}

absl::Status Node::Assign(const v1::Assignment& assignment) {
  RETURN_IF_ERROR(participant_.Assign(assignment));
  epoch_ = 0;
  cause_.clear();
  inlets_.clear();
  outboxes_.clear();
  OpenLinks();
  if (journal_ != nullptr) journal_->Add(Checkpoint().SerializeAsString());
  return absl::OkStatus();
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
  if (expected > 0)
    RETURN_IF_ERROR(
        Within("a message is refused", participant_.Check(from, *message)));
  if (packet.epoch() > epoch_) JoinEpoch(packet.epoch(), from, packet.cause());
  local::Record input;
  input.mutable_received()->set_from(from);
  *input.mutable_received()->mutable_packet() = packet;
  Enter(input, std::move(message));
  return absl::OkStatus();
}

v1::Receipt Node::ReceiptFor(int from) const {
  v1::Receipt receipt = inlets_.at(from);
  receipt.set_answers_roll_calls(true);
  receipt.set_cause(receipt.received() == 0 ? cause_ : "");
  return receipt;
}

absl::Status Node::TakeReceipt(int to, const v1::Receipt& receipt) {
  RETURN_IF_ERROR(CheckEpoch(receipt.epoch()));
  if (receipt.epoch() > epoch_) JoinEpoch(receipt.epoch(), to, receipt.cause());
  const bool is_behind = receipt.epoch() < epoch_;
  if (!outboxes_.at(to).Confirm(is_behind ? v1::Receipt::default_instance()
                                          : receipt)) {
    StartOver(absl::StrCat("'", participant_.name(), "' or '",
                           participant_.outline().players[to].name,
                           "' came back with lost or older state"));
    outboxes_.at(to).Connect();
  }
  if (participant_.NeedsToMeet(to)) {
    local::Record input;
    input.mutable_met()->set_to(to);
    input.mutable_met()->set_answers_roll_calls(receipt.answers_roll_calls());
    Enter(input);
  }
  return absl::OkStatus();
}

void Node::FillPush(int to, v1::Push& push) {
  outboxes_.at(to).Fill(
      epoch_, MaxLead(participant_.outline()) + int64_t{4} * kPacketsPerReceipt,
      push);
  if (push.packets().empty() || push.packets(0).sequence() > 0) return;
  push.mutable_packets(0)->set_answers_roll_calls(true);
  push.mutable_packets(0)->set_cause(cause_);
}

void Node::Read(const local::Reading& reading, int64_t time) {
  local::Record input;
  input.mutable_read()->set_time(time);
  if (reading.SerializeAsString() !=
      participant_.entry().state().reading().SerializeAsString())
    *input.mutable_read()->mutable_reading() = reading;
  Enter(input);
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

void Node::RunOutOfTime(int64_t measurements) {
  local::Record input;
  input.set_out_of_time(measurements);
  Enter(input);
}

void Node::StopNow() {
  local::Record input;
  input.set_stop_now(true);
  Enter(input);
}

void Node::NoteAttempt(const local::Announced& given) {
  local::Record input;
  *input.mutable_announcing() = given;
  Enter(input);
}

void Node::NoteTaken(const local::Announced& taken) {
  local::Record input;
  *input.mutable_announced() = taken;
  Enter(input);
}

bool Node::IsThisRun(const std::optional<v1::Run>& run) const {
  return run && run->revision() == participant_.assignment().revision() &&
         run->epoch() == epoch_;
}

v1::Update::Reserve Node::Reserve() const {
  v1::Update::Reserve reserve = participant_.Reserve();
  if (participant_.WaitsOnReserve() && !IsThisRun(stored_run_)) {
    reserve.mutable_awaits_receipt()->set_revision(
        participant_.assignment().revision());
    reserve.mutable_awaits_receipt()->set_epoch(epoch_);
  }
  return reserve;
}

v1::AgentStatus Node::Status(const StatusDetail& detail, int64_t time) {
  v1::AgentStatus status = participant_.Status(detail, time);
  status.set_epoch(epoch_);
  if (!cause_.empty())
    status.set_notice(cause_ +
                      "; the game carries on from the current actions");
  return status;
}

absl::Status Node::CheckEpoch(int64_t epoch) const {
  if (epoch < 0 || epoch > std::max(epoch_, kMaxEpoch))
    return BadInput("an epoch is absurd");
  return absl::OkStatus();
}

void Node::JoinEpoch(int64_t epoch, int neighbour, const std::string& cause) {
  EnterEpoch(
      epoch,
      cause.empty()
          ? absl::StrCat("'", participant_.outline().players[neighbour].name,
                         "' started over")
          : cause);
}

void Node::EnterEpoch(int64_t epoch, const std::string& cause) {
  local::Record input;
  input.mutable_new_epoch()->set_epoch(epoch);
  input.mutable_new_epoch()->set_notice(Printable(cause, kLongestCause));
  Enter(input);
}

void Node::Enter(const local::Record& input, MessagePtr parsed) {
  const bool had_edit = participant_.entry().state().has_edited();
  if (!Apply(input, std::move(parsed)) || journal_ == nullptr) return;
  journal_->Add(input.SerializeAsString());
  has_moved_since_sync_ = true;
  is_checkpoint_due_ |= had_edit && !participant_.entry().state().has_edited();
}

bool Node::Apply(const local::Record& input, MessagePtr parsed) {
  if (input.has_read()) {
    if (participant_.plays() && !participant_.needs_reading()) return false;
    const local::Reading reading = input.read().has_reading()
                                       ? input.read().reading()
                                       : participant_.entry().state().reading();
    participant_.Read(reading, input.read().time());
  } else if (input.has_announcing()) {
    participant_.NoteAttempt(input.announcing());
  } else if (input.has_announced()) {
    participant_.NoteTaken(input.announced());
  } else if (!input.has_position() &&
             !(participant_.plays() && ApplyInGame(input, std::move(parsed)))) {
    return false;
  }
  if (const std::string impasse = participant_.impasse(); !impasse.empty())
    ApplyEpoch(epoch_ + 1, impasse);
  CollectOutgoing();
  return true;
}

bool Node::ApplyInGame(const local::Record& input, MessagePtr parsed) {
  const Request* request = participant_.request();
  const auto& costs = input.measured().costs();
  switch (input.kind_case()) {
    case local::Record::kReceived:
      return ApplyReceived(input.received(), std::move(parsed));
    case local::Record::kMet:
      if (!outboxes_.contains(input.met().to())) return false;
      participant_.MeetReceiver(input.met().to(),
                                input.met().answers_roll_calls());
      return true;
    case local::Record::kMeasured:
      if (request == nullptr ||
          (!costs.empty() && costs.size() != request->ExpectedValues()))
        return false;
      participant_.TakeCosts(costs, input.measured().measurements());
      return true;
    case local::Record::kStopRequested:
      participant_.RequestStop(input.stop_requested());
      return true;
    case local::Record::kOutOfTime:
      participant_.RunOutOfTime(input.out_of_time());
      return true;
    case local::Record::kStopNow:
      participant_.StopNow();
      return true;
    case local::Record::kNewEpoch:
      ApplyEpoch(input.new_epoch().epoch(), input.new_epoch().notice());
      return true;
    default:
      return false;
  }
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
  if (packet.sequence() == 0) {
    participant_.MeetSender(input.from(), packet.answers_roll_calls());
  } else {
    participant_.Deliver(input.from(), std::move(parsed));
  }
  return true;
}

void Node::ApplyEpoch(int64_t epoch, const std::string& cause) {
  epoch_ = epoch;
  cause_ = cause;
  participant_.StartOver();
  OpenLinks();
}

void Node::OpenLinks() {
  if (!participant_.plays()) return;
  const Graph& graph = participant_.outline().graph;
  for (const int from : graph.in[participant_.self()]) {
    inlets_[from].Clear();
    inlets_[from].set_epoch(epoch_);
  }
  for (const int to : graph.out[participant_.self()]) {
    const bool was_connected = outboxes_[to].is_connected();
    Outbox& outbox = outboxes_[to] = {};
    if (was_connected) outbox.Connect();
    outbox.Add(std::make_shared<std::string>());
  }
}

void Node::CollectOutgoing() {
  const v1::Message* serialized = nullptr;
  Outbox::Bytes bytes;
  for (const Seeker::Outgoing& outgoing : participant_.TakeOutgoing()) {
    if (std::exchange(serialized, outgoing.message.get()) !=
        outgoing.message.get()) {
      bytes =
          std::make_shared<std::string>(outgoing.message->SerializeAsString());
    }
    outboxes_.at(outgoing.to).Add(bytes);
  }
}

}  // namespace nashd
