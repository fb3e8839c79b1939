#include "agent/daemon/links.h"

namespace nashd {
namespace {

// Receipts only free memory, so they can wait and be few.
constexpr Seconds kReceiptDelay{0.5};
constexpr size_t kMostRefusalsLogged = 100, kMostRootsOfStall = 20;

}  // namespace

Links::Links(Loop& loop, Node& node, FrontDesk& desk, Security security,
             std::function<void()> on_change)
    : loop_(loop),
      node_(node),
      desk_(desk),
      security_(std::move(security)),
      on_change_(std::move(on_change)),
      receipt_timer_(loop,
                     [this] {
                       receipts_are_due_ = true;
                       on_change_();
                     }),
      tick_(loop.prompt(), [this] { Tick(); }),
      after_tick_(loop, on_change_) {
  const int self = node_.participant().self();
  for (const int from : game().graph.in[self]) {
    Inlet& inlet = inlets_[from];
    if (!game().players[self].is_reachable) Dial(from, DialSender, inlet);
  }
  for (const int to : game().graph.out[self]) {
    Outlet& outlet = outlets_[to];
    if (game().players[to].is_reachable) Dial(to, DialReceiver, outlet);
  }
  tick_.Set(kHeartbeatTick);
}

template <typename Out, typename In>
void Links::Dial(int player,
                 std::unique_ptr<Stream<Out, In>> (*dial)(Loop&, const Remote&),
                 LinkEnd<Out, In>& end) {
  const Player& other = game().players[player];
  end.dialer = std::make_unique<Redialer<Out, In>>(
      loop_,
      typename Redialer<Out, In>::Options{
          .name = absl::StrCat("'", other.name, "' at ", other.address),
          .remote = {other.address, PlayerIdentity(other.name), security_},
          .dial = dial,
          .greeting =
              [this, name = other.name] {
                Out first;
                *first.mutable_hello() = node_.participant().Greeting();
                first.mutable_hello()->set_to(name);
                return first;
              },
          .on_message =
              [this, player, &end](const In& message) {
                end.refusal.clear();
                absl::Status heard = Hear(player, message);
                on_change_();
                return heard;
              },
          .on_writable = on_change_,
          .on_lost =
              [this, player, &end](const absl::Status& why) {
                end.refusal =
                    absl::IsFailedPrecondition(why) ? end.problem() : "";
                Reset(player, end);
                on_change_();
              }});
}

absl::Status Links::CheckHello(const v1::Hello& hello, bool is_expected) const {
  const v1::Hello own = node_.participant().Greeting();
  const std::string from = Printable(hello.from(), 80);
  if (hello.to() != own.from()) {
    return absl::FailedPreconditionError(
        absl::StrCat("'", from, "' has the address of '", own.from(), "' for '",
                     Printable(hello.to(), 80), "'"));
  }
  if (hello.revision() != own.revision()) {
    return Failure("'", from, "' is at revision ", hello.revision(), " and '",
                   own.from(), "' at ", own.revision());
  }
  // A caller that has described a game is better told how that differs.
  const std::string what =
      hello.answers_roll_calls() &&
              (hello.defers_actions() || own.defers_actions())
          ? DisagreementInOutline(hello.aspects(), own.aspects())
          : Disagreement(hello.aspects(), own.aspects());
  if (!is_expected && (what.empty() || hello.aspects().empty())) {
    return absl::PermissionDeniedError(
        absl::StrCat("'", from, "' is not a neighbour that dials '", own.from(),
                     "' in this direction"));
  }
  if (what.empty()) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "the games of '", from, "' and '", own.from(), "' disagree about ", what,
      game().Find(hello.from())
          ? ""
          : absl::StrCat(
                "; '", from,
                "' has been dropped from the second, or was never in it")));
}

template <typename Out, typename In, typename Ends>
void Links::Accept(std::unique_ptr<Stream<Out, In>> stream,
                   const v1::Hello& hello, Ends& ends) {
  if (!stream->IsFrom(PlayerIdentity(hello.from()))) {
    return stream->Refuse(absl::PermissionDeniedError(
        "a player may push and fetch only as itself"));
  }
  const int player = game().Find(hello.from()).value_or(-1);
  const bool is_expected = ends.contains(player) && !ends[player].dialer;
  if (const absl::Status checked = CheckHello(hello, is_expected);
      !checked.ok()) {
    stream->Refuse(checked);
    if (absl::IsFailedPrecondition(checked))
      NoteRefusal(is_expected ? ends[player].refusal : stranger_refusal_,
                  checked);
    return;
  }
  LinkEnd<Out, In>& end = ends[player];
  const auto close = [this, player, &end](const absl::Status& /*why*/) {
    end.accepted.reset();
    Reset(player, end);
    on_change_();
  };
  stream->Start(
      {.on_message =
           [this, player, &end, close](const In& message) {
             const absl::Status heard = Hear(player, message);
             if (heard.ok()) return on_change_();
             end.accepted->Refuse(heard);
             NoteRefusal(
                 end.refusal,
                 Within("from '" + game().players[player].name + "'", heard));
             close(heard);
           },
       .on_writable = on_change_,
       .on_closed = close});
  end.accepted = std::move(stream);
  end.refusal.clear();
  stranger_refusal_.clear();
  // Its first message is the caller's welcome.
  end.idle_ticks = 2;
  Reset(player, end);
  on_change_();
}

void Links::Adopt(std::unique_ptr<IncomingLink> stream,
                  const v1::Hello& hello) {
  Accept(std::move(stream), hello, inlets_);
}

void Links::Adopt(std::unique_ptr<OutgoingLink> stream,
                  const v1::Hello& hello) {
  Accept(std::move(stream), hello, outlets_);
}

absl::Status Links::Hear(int from, const v1::Push& push) {
  if (push.has_stall()) {
    std::set<int>& stall = inlets_[from].stall = {};
    for (const int player : push.stall().players()) {
      if (player >= 0 && player < game().size()) stall.insert(player);
    }
  }
  absl::Status heard;
  desk_.Compute([&] {
    for (int k = 0; k < push.packets_size() && heard.ok(); ++k)
      heard = node_.Receive(from, push.packets(k));
  });
  return heard;
}

absl::Status Links::Hear(int to, const v1::Receipt& receipt) {
  absl::Status heard;
  desk_.Compute([&] { heard = node_.TakeReceipt(to, receipt); });
  return heard;
}

void Links::Reset(int from, const LinkEnd<v1::Receipt, v1::Push>& /*end*/) {
  inlets_[from].receipt.reset();
  inlets_[from].stall.clear();
}

void Links::Reset(int to, const LinkEnd<v1::Push, v1::Receipt>& /*end*/) {
  outlets_[to].stall.clear();
  node_.Disconnect(to);
}

void Links::NoteRefusal(std::string& noted, const absl::Status& why) {
  noted = MessageOf(why);
  if (logged_refusals_.size() < kMostRefusalsLogged &&
      logged_refusals_.insert(noted).second)
    Log(Level::kWarning, "refused a link: ", noted);
}

void Links::Tick() {
  for (auto& [from, inlet] : inlets_)
    inlet.idle_ticks += inlet.is_connected() ? 1 : 0;
  for (auto& [to, outlet] : outlets_)
    outlet.idle_ticks += outlet.is_connected() ? 1 : 0;
  tick_.Set(kHeartbeatTick);
  if (loop_.is_computing()) SendHeartbeats();
  after_tick_.Set(Seconds(0));
}

void Links::SendHeartbeats() {
  for (auto& [to, outlet] : outlets_) {
    if (outlet.owes_heartbeat() && outlet.is_writable()) outlet.Write({});
  }
  for (auto& [from, inlet] : inlets_) {
    if (inlet.owes_heartbeat() && inlet.is_writable() && inlet.receipt)
      inlet.Write(*inlet.receipt);
  }
}

void Links::Flush(const std::set<int>& stall) {
  for (auto& [to, outlet] : outlets_) {
    if (!outlet.is_writable()) continue;
    v1::Push push;
    node_.FillPush(to, push);
    if (outlet.stall != stall) {
      outlet.stall = stall;
      push.mutable_stall()->mutable_players()->Add(stall.begin(), stall.end());
    }
    if (!push.packets().empty() || push.has_stall() || outlet.owes_heartbeat())
      outlet.Write(push);
  }
  SendReceipts(
      std::exchange(receipts_are_due_, false) ? 1 : Node::kPacketsPerReceipt);
}

void Links::SendReceipts(int64_t least_packets) {
  for (auto& [from, inlet] : inlets_) {
    if (!inlet.is_connected()) continue;
    const v1::Receipt receipt = node_.ReceiptFor(from);
    const int64_t packets =
        inlet.receipt && inlet.receipt->epoch() == receipt.epoch()
            ? receipt.received() - inlet.receipt->received()
            : Node::kPacketsPerReceipt;
    if ((packets >= least_packets || inlet.owes_heartbeat()) &&
        inlet.is_writable()) {
      inlet.Write(receipt);
      inlet.receipt = receipt;
    } else if (packets > 0) {
      receipt_timer_.Set(kReceiptDelay);
    }
  }
}

std::set<int> Links::RootsOfStall(const std::vector<int>& awaited) const {
  std::set<int> roots;
  for (const int from : awaited) {
    if (!HearsFrom(from)) roots.insert(from);
    roots.insert(inlets_.at(from).stall.begin(), inlets_.at(from).stall.end());
  }
  while (roots.size() > kMostRootsOfStall) roots.erase(std::prev(roots.end()));
  return roots;
}

int Links::reconnects() const {
  int count = 0;
  for (const auto& [to, outlet] : outlets_)
    count += outlet.dialer ? outlet.dialer->reconnects() : 0;
  return count;
}

void Links::Describe(v1::AgentStatus& status) const {
  std::string refusal = stranger_refusal_;
  const auto add = [&](int player, bool outgoing, const auto& end) {
    v1::AgentStatus::Link* link = status.add_links();
    link->set_player(game().players[player].name);
    link->set_outgoing(outgoing);
    link->set_connected(end.is_connected());
    if (end.is_connected()) return;
    link->set_problem(end.problem());
    if (!end.refusal.empty()) refusal = end.refusal;
  };
  for (const auto& [from, inlet] : inlets_) add(from, false, inlet);
  for (const auto& [to, outlet] : outlets_) add(to, true, outlet);
  if (status.reason().empty() &&
      (status.state() == v1::STATE_WAITING || !status.waiting_for().empty()))
    status.set_reason(refusal);
}

}  // namespace nashd
