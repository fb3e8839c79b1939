#include "agent/daemon/links.h"

namespace nashd {
namespace {

// Receipts only free memory, so they can wait and be few.
constexpr Seconds kReceiptDelay{0.5};

}  // namespace

Links::Links(Loop& loop, Node& node, int64_t revision, const Security& security,
             std::function<void()> on_change)
    : node_(node),
      on_change_(std::move(on_change)),
      receipt_timer_(loop, [this] {
        receipts_are_due_ = true;
        on_change_();
      }) {
  const int self = node_.seeker().self();
  hello_.set_from(game().players[self].name);
  hello_.set_revision(revision);
  *hello_.mutable_aspects() = AspectsOf(game());
  for (const int from : game().graph.in[self]) inlets_[from];
  for (const int to : game().graph.out[self]) Dial(loop, to, security);
}

void Links::Dial(Loop& loop, int to, const Security& security) {
  const Player& player = game().players[to];
  outlets_[to].dialer = std::make_unique<Redialer<v1::Push, v1::Receipt>>(
      loop,
      Redialer<v1::Push, v1::Receipt>::Options{
          .name = absl::StrCat("'", player.name, "' at ", player.address),
          .dial =
              [&loop, remote = Remote{player.address,
                                      PlayerIdentity(player.name), security}] {
                return DialPeer(loop, remote);
              },
          .greeting =
              [this, &player] {
                v1::Push push;
                *push.mutable_hello() = hello_;
                push.mutable_hello()->set_to(player.name);
                return push;
              },
          .on_message =
              [this, to](const v1::Receipt& receipt) {
                outlets_[to].is_refused = false;
                RETURN_IF_ERROR(node_.TakeReceipt(to, receipt));
                on_change_();
                return absl::OkStatus();
              },
          .on_writable = on_change_,
          .on_lost =
              [this, to](const absl::Status& why) {
                outlets_[to].is_refused = absl::IsFailedPrecondition(why);
                node_.Disconnect(to);
                on_change_();
              }});
}

absl::Status Links::CheckHello(const v1::Hello& hello) const {
  const std::string from = Printable(hello.from(), 80);
  if (hello.to() != hello_.from()) {
    return absl::FailedPreconditionError(
        absl::StrCat("'", from, "' has the address of '", hello_.from(),
                     "' for '", Printable(hello.to(), 80), "'"));
  }
  if (hello.revision() != hello_.revision()) {
    return Failure("'", from, "' is at revision ", hello.revision(), " and '",
                   hello_.from(), "' at ", hello_.revision());
  }
  // A sender that has described a game is better told how that differs.
  const bool is_in_neighbour =
      inlets_.contains(game().Find(hello.from()).value_or(-1));
  const std::string what = Disagreement(hello.aspects(), hello_.aspects());
  if (!is_in_neighbour && (what.empty() || hello.aspects().empty())) {
    return absl::PermissionDeniedError(absl::StrCat(
        "'", from, "' is not an in-neighbour of '", hello_.from(), "'"));
  }
  if (!what.empty()) {
    return absl::FailedPreconditionError(
        absl::StrCat("the games of '", from, "' and '", hello_.from(),
                     "' disagree about ", what));
  }
  return absl::OkStatus();
}

void Links::Adopt(std::unique_ptr<IncomingLink> stream,
                  const v1::Hello& hello) {
  if (!stream->IsFrom(PlayerIdentity(hello.from()))) {
    return stream->Refuse(
        absl::PermissionDeniedError("a player may push only as itself"));
  }
  const int from = game().Find(hello.from()).value_or(-1);
  if (const absl::Status checked = CheckHello(hello); !checked.ok()) {
    stream->Refuse(checked);
    if (absl::IsFailedPrecondition(checked)) NoteProblem(from, checked);
    return;
  }
  stream->Start(
      {.on_message = [this, from](const v1::Push& push) { Hear(from, push); },
       .on_writable = [] {},
       .on_closed =
           [this, from](const absl::Status& /*why*/) {
             inlets_[from] = {};
             on_change_();
           }});
  inlets_[from] = {.stream = std::move(stream)};
  stranger_problem_.clear();
  on_change_();
}

void Links::Hear(int from, const v1::Push& push) {
  for (const v1::Packet& packet : push.packets()) {
    if (const absl::Status taken = node_.Receive(from, packet); !taken.ok()) {
      inlets_[from].stream->Refuse(taken);
      inlets_[from].stream.reset();
      NoteProblem(from,
                  Within("from '" + game().players[from].name + "'", taken));
      break;
    }
  }
  on_change_();
}

void Links::NoteProblem(int from, const absl::Status& problem) {
  std::string& noted =
      inlets_.contains(from) ? inlets_[from].problem : stranger_problem_;
  if (noted != problem.message())
    Log(Level::kWarning, "refused a link: ", problem.message());
  noted = MessageOf(problem);
}

void Links::Flush() {
  for (auto& [to, outlet] : outlets_) {
    if (!outlet.dialer->is_writable()) continue;
    v1::Push push;
    node_.FillPush(to, push);
    if (!push.packets().empty()) outlet.dialer->Write(push);
  }
  SendReceipts(
      std::exchange(receipts_are_due_, false) ? 1 : Node::kPacketsPerReceipt);
}

void Links::SendReceipts(int64_t least_packets) {
  for (auto& [from, inlet] : inlets_) {
    if (!inlet.stream) continue;
    const v1::Receipt& receipt = node_.ReceiptFor(from);
    const int64_t packets =
        inlet.receipt && inlet.receipt->epoch() == receipt.epoch()
            ? receipt.received() - inlet.receipt->received()
            : Node::kPacketsPerReceipt;
    if (packets >= least_packets && inlet.stream->is_writable()) {
      inlet.stream->Write(receipt);
      inlet.receipt = receipt;
    } else if (packets > 0) {
      receipt_timer_.Set(kReceiptDelay);
    }
  }
}

void Links::Describe(v1::AgentStatus& status) const {
  std::string refusal = stranger_problem_;
  const auto add = [&](int player, bool outgoing, bool connected,
                       const std::string& problem) {
    v1::AgentStatus::Link* link = status.add_links();
    link->set_player(game().players[player].name);
    link->set_outgoing(outgoing);
    link->set_connected(connected);
    if (!connected) link->set_problem(problem);
  };
  int reconnects = 0;
  for (const auto& [from, inlet] : inlets_) {
    add(from, false, inlet.stream != nullptr, inlet.problem);
    if (!inlet.stream && !inlet.problem.empty()) refusal = inlet.problem;
  }
  for (const auto& [to, outlet] : outlets_) {
    add(to, true, outlet.dialer->is_connected(), outlet.dialer->problem());
    if (outlet.is_refused) refusal = outlet.dialer->problem();
    reconnects += outlet.dialer->reconnects();
  }
  status.mutable_counters()->set_reconnects(reconnects);
  if (status.state() == v1::STATE_WAITING || !status.waiting_for().empty()) {
    status.set_reason(refusal);
  }
}

}  // namespace nashd
