#include "agent/node/node.h"

#include "agent/base/text.h"
#include "agent/seek/message_check.h"

namespace nashd {
namespace {

constexpr int64_t kMaxEpoch = 4'000'000'000;

}  // namespace

Node::Node(std::shared_ptr<const Game> game, int self, const Action& action,
           int64_t earlier_measurements)
    : game_(std::move(game)),
      self_(self),
      earlier_measurements_(earlier_measurements),
      seeker_(std::make_unique<Seeker>(game_, self, Seeker::Start{action})) {
  OpenLinks();
}

absl::Status Node::Receive(int from, const v1::Packet& packet) {
  RETURN_IF_ERROR(CheckEpoch(packet.epoch()));
  if (packet.epoch() < epoch_) return absl::OkStatus();
  const int64_t expected =
      packet.epoch() == epoch_ ? inlets_.at(from).received : 0;
  if (packet.sequence() >= 0 && packet.sequence() < expected)
    return absl::OkStatus();
  if (packet.sequence() != expected)
    return BadInput("a packet is out of sequence");
  if (expected == 0) {
    if (!packet.message().empty())
      return BadInput("a link opens with no message");
    if (packet.epoch() > epoch_) JoinEpoch(packet.epoch(), from);
    inlets_.at(from).received = 1;
    return absl::OkStatus();
  }

  auto message = std::make_shared<v1::Message>();
  if (!message->ParseFromString(packet.message())) {
    return BadInput("a message is malformed");
  }
  // What is still on its way when a run is aborted is of no interest.
  if (!seeker_->progress().has_ended()) {
    RETURN_IF_ERROR(Within(
        "a message is refused",
        CheckMessage(*game_, from, seeker_->progress().round, *message)));
    if (seeker_->Backlog(from) > MaxLead(*game_)) {
      return BadInput("the sender is further ahead than the graph allows");
    }
  }
  Inlet& inlet = inlets_.at(from);
  ++inlet.received;
  inlet.digest = Crc32(packet.message(), inlet.digest);
  seeker_->Deliver(from, std::move(message));
  CollectOutgoing();
  return absl::OkStatus();
}

v1::Receipt Node::ReceiptFor(int from) const {
  v1::Receipt receipt;
  receipt.set_epoch(epoch_);
  receipt.set_received(inlets_.at(from).received);
  receipt.set_digest(inlets_.at(from).digest);
  return receipt;
}

absl::Status Node::TakeReceipt(int to, const v1::Receipt& receipt) {
  RETURN_IF_ERROR(CheckEpoch(receipt.epoch()));
  if (receipt.epoch() > epoch_) JoinEpoch(receipt.epoch(), to);
  const bool is_behind = receipt.epoch() < epoch_;
  if (!outboxes_.at(to).Confirm(is_behind ? 0 : receipt.received(),
                                is_behind ? 0 : receipt.digest())) {
    StartOver(absl::StrCat("'", NameOf(self_), "' or '", NameOf(to),
                           "' came back with lost or older state"));
    outboxes_.at(to).Connect();
  }
  return absl::OkStatus();
}

void Node::FillPush(int to, v1::Push& push) {
  outboxes_.at(to).Fill(
      epoch_, MaxLead(*game_) + int64_t{4} * kPacketsPerReceipt, push);
}

void Node::TakeCosts(absl::Span<const double> costs, int64_t measurements) {
  seeker_->TakeCosts(costs, measurements);
  CollectOutgoing();
}

void Node::TakeFailure(int64_t measurements) {
  seeker_->TakeFailure(measurements);
  CollectOutgoing();
}

void Node::RequestStop(v1::StopCause cause) { seeker_->RequestStop(cause); }

void Node::StopNow() {
  seeker_->StopNow();
  CollectOutgoing();
}

void Node::StartOver(const std::string& notice) {
  EnterEpoch(epoch_ + 1, notice);
}

v1::AgentStatus Node::Status(const StatusDetail& detail) const {
  v1::AgentStatus status = Describe(*seeker_, detail);
  status.set_measurements(status.measurements() + earlier_measurements_);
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
  EnterEpoch(epoch, absl::StrCat("'", NameOf(neighbour), "' started over"));
}

void Node::EnterEpoch(int64_t epoch, const std::string& notice) {
  const Progress& progress = seeker_->progress();
  Seeker::Start start{.action = progress.action,
                      .settled = progress.stage == Stage::kConverged,
                      .prices = progress.prices};
  (progress.has_ended() ? earlier_measurements_ : start.measurements) +=
      progress.measurements;
  epoch_ = epoch;
  notice_ = notice + "; the game carries on from the current actions";
  seeker_ = std::make_unique<Seeker>(game_, self_, start);
  OpenLinks();
}

void Node::OpenLinks() {
  for (const int from : game_->graph.in[self_]) inlets_[from] = {};
  for (const int to : game_->graph.out[self_]) {
    const bool was_connected = outboxes_[to].is_connected();
    Outbox& outbox = outboxes_[to] = {};
    if (was_connected) outbox.Connect();
    outbox.Add(std::make_shared<std::string>());
  }
  CollectOutgoing();
}

void Node::CollectOutgoing() {
  if (seeker_->is_derailed()) return StartOver("a neighbour spoke out of turn");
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
