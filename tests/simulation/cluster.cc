#include "tests/simulation/cluster.h"

#include <algorithm>

namespace nashd {

Cluster::Cluster(std::shared_ptr<const WrittenGame> game, CostFunction cost,
                 Options options)
    : game_(std::move(game)),
      random_(options.seed, -1),
      cost_(std::move(cost)),
      options_(std::move(options)),
      machines_(game_->size()) {
  for (int from = 0; from < game_->size(); ++from) {
    for (const int to : game_->graph.out[from]) links_.push_back({from, to});
  }
}

local::Reading Cluster::ReadFile(int player, bool /*is_start*/) {
  local::Reading reading;
  *reading.mutable_entry()->mutable_action() =
      game_->spec.players(player).action();
  return reading;
}

v1::Assignment Cluster::OwnGame() const {
  v1::Assignment assignment;
  *assignment.mutable_game() = game_->spec;
  return assignment;
}

absl::StatusOr<Seat> Cluster::MakeSeat(const std::shared_ptr<const Game>& game,
                                       int self,
                                       const local::Cost& /*cost*/) const {
  return SeatOf(game, self, options_.constraints);
}

void Cluster::Boot(int player) {
  Machine& machine = machines_[player];
  // Small, so that checkpoints happen all the time.
  const size_t compaction_bytes = random_.Below(3000);
  machine.journal = Journal::Open(std::make_unique<MemoryDisk>(machine.platter),
                                  compaction_bytes)
                        .value();
  std::vector<local::Record> records =
      RecoveredRecords(*machine.journal).value();
  if (options_.bug == Bug::kRecoverySkipsLastRecord && records.size() > 1)
    records.pop_back();
  machine.node = std::make_unique<Node>(
      game_->players[player].name, ReadFile(player, true),
      std::bind_front(&Cluster::MakeSeat, this));
  const v1::Assignment assignment =
      records.empty() ? OwnGame()
                      : records[0].checkpoint().owner().assignment();
  if (!records.empty()) {
    Insist(machine.node->Recover(*machine.journal, {}, records, assignment));
  } else {
    if (assignment.has_game()) Insist(machine.node->Assign(assignment));
    if (!machine.node->Keep(*machine.journal, {}).ok()) return Crash(player);
  }
  Pump(player);
}

void Cluster::Assign(int player, const v1::Assignment& assignment) {
  for (Link& link : links_) {
    if (link.from == player || link.to == player) Break(link);
  }
  Insist(node(player)->Assign(assignment));
  AddLinksOf(player);
  Pump(player);
}

void Cluster::AddLinksOf(int player) {
  for (int to = 0; to < game_->size(); ++to) {
    const auto is_this = [&](const Link& link) {
      return link.from == player && link.to == to;
    };
    if (EndsAt(player, {player, to}) && std::ranges::none_of(links_, is_this))
      links_.push_back({player, to});
  }
}

std::optional<std::pair<int, int>> Cluster::EndsAt(int player,
                                                   const Link& link) const {
  if (node(player) == nullptr || !node(player)->participant().plays())
    return std::nullopt;
  const Game& outline = node(player)->participant().outline();
  const std::optional<int> from = outline.Find(game_->players[link.from].name),
                           to = outline.Find(game_->players[link.to].name);
  if (!from || !to || std::ranges::count(outline.graph.out[*from], *to) == 0)
    return std::nullopt;
  return std::pair(*from, *to);
}

void Cluster::Crash(int player) {
  ++crashes_;
  machines_[player].node.reset();
  for (Link& link : links_) {
    // What it had sent may still arrive.
    if (link.from == player && random_.Below(2) == 0) link.is_open = false;
    if (link.to == player || (link.from == player && link.is_open)) Break(link);
  }
}

void Cluster::LoseFolder(int player) {
  machines_[player].platter = {};
  Crash(player);
}

void Cluster::Break(Link& link) {
  link = {link.from, link.to, false, link.is_partitioned};
  if (const auto ends = EndsAt(link.from, link))
    node(link.from)->Disconnect(ends->second);
}

void Cluster::Pump(int player, bool must_sync) {
  if (node(player)->participant().needs_reading())
    node(player)->Read(ReadFile(player, false), random_.Below(1000));
  if (options_.bug == Bug::kSendsBeforeStoring) Send(player);
  if (!machines_[player].node->Commit(random_.Below(20) == 0 || must_sync).ok())
    return Crash(player);
  Send(player);
}

void Cluster::Send(int player) {
  Node& node = *machines_[player].node;
  for (Link& link : links_) {
    if (!link.is_open) continue;
    if (link.from == player) {
      v1::Push push;
      node.FillPush(link.receiver, push);
      for (const v1::Packet& packet : push.packets()) {
        const auto first =
            sent_
                .emplace(std::tuple(player, link.to,
                                    node.participant().assignment().revision(),
                                    packet.epoch(), packet.sequence()),
                         packet.message())
                .first;
        has_contradiction_ =
            has_contradiction_ || first->second != packet.message();
        link.packets.push_back(packet);
      }
    } else if (link.to == player) {
      const v1::Receipt receipt = node.ReceiptFor(link.sender);
      const std::string text = "+" + receipt.SerializeAsString();
      if (std::exchange(link.last_receipt, text) != text)
        link.receipts.push_back(receipt);
    }
  }
}

bool Cluster::Work(int player) {
  const std::unique_ptr<Node>& node = machines_[player].node;
  if (!node) {
    Boot(player);
    return true;
  }
  const Participant& participant = node->participant();
  if (participant.request() == nullptr && !participant.needs_reading())
    return false;
  if (participant.request() != nullptr) {
    ++requests_;
    const Lineup& lineup = *participant.lineup();
    Request request = *participant.request();
    const Profile profile = lineup.Widen(request.profile);
    request.profile = profile;
    node->TakeCosts(Answer(*MakeSeat(lineup.whole, player,
                                     participant.entry().current().cost()),
                           request, cost_),
                    std::ssize(request.actions));
  }
  Pump(player);
  return true;
}

bool Cluster::Carry(Link& link) {
  Node* sender = machines_[link.from].node.get();
  Node* receiver = machines_[link.to].node.get();
  if (link.is_partitioned || receiver == nullptr) return false;
  if (!link.receipts.empty() && link.is_open &&
      (link.packets.empty() || random_.Below(4) == 0)) {
    const v1::Receipt receipt = link.receipts.front();
    link.receipts.pop_front();
    if (!sender->TakeReceipt(link.receiver, receipt).ok()) Break(link);
    Pump(link.from);
  } else if (!link.packets.empty()) {
    const v1::Packet packet = link.packets.front();
    link.packets.pop_front();
    if (!receiver->Receive(link.sender, packet).ok()) Break(link);
    Pump(link.to);
  } else if (!link.is_open && EndsAt(link.from, link) &&
             EndsAt(link.to, link) &&
             sender->participant().assignment().revision() ==
                 receiver->participant().assignment().revision()) {
    Break(link);
    link.is_open = true;
    std::tie(link.sender, link.receiver) = *EndsAt(link.to, link);
    Pump(link.to);
  } else {
    return false;
  }
  return true;
}

void Cluster::Fault() {
  const int player = random_.Below(machines_.size());
  Machine& machine = machines_[player];
  Link& link = links_[random_.Below(links_.size())];
  const auto any_of = [&](auto& queue) {
    return queue.begin() + random_.Below(queue.size());
  };
  switch (random_.Below(options_.loses_state ? 11 : 7)) {
    case 0:
      return Crash(player);
    case 1:
      machine.platter.tear_at = random_.Uniform();
      return;
    case 2:
      return Break(link);
    case 3:
      link.is_partitioned = !link.is_partitioned && random_.Below(3) == 0;
      return;
    case 4:
      if (!link.packets.empty())
        link.packets.push_back(v1::Packet(*any_of(link.packets)));
      return;
    case 5:
      if (!link.receipts.empty())
        link.receipts.push_back(v1::Receipt(*any_of(link.receipts)));
      return;
    case 6:  // A later packet shows the gap; losing the last is a broken
             // stream.
      if (link.packets.size() > 1 &&
          link.packets.back().sequence() > link.packets.front().sequence()) {
        link.packets.pop_front();
      }
      return;
    case 7:
      machine.backup = machine.platter;
      return;
    case 8:
      if (options_.restores_copies) machine.platter = machine.backup;
      return Crash(player);
    case 9:
      return LoseFolder(player);
    default:
      if (std::optional<std::string>& bytes = machine.platter.bytes) {
        const size_t synced = machine.platter.synced;
        bytes->resize(synced + random_.Below(bytes->size() - synced + 1));
        bytes->append(random_.Below(30), '\0');
      }
      return Crash(player);
  }
}

void Cluster::Disturb(int steps) {
  const int calm = 5 << random_.Below(5);
  for (int step = 0; step < steps; ++step) {
    if (!links_.empty() && random_.Below(calm) == 0) Fault();
    if (links_.empty() || random_.Below(3) == 0) {
      Work(random_.Below(machines_.size()));
    } else {
      Carry(links_[random_.Below(links_.size())]);
    }
  }
}

bool Cluster::Heal(int steps) {
  for (Link& link : links_) link.is_partitioned = false;
  for (Machine& machine : machines_) machine.platter.tear_at.reset();
  for (int step = 0; step < steps; ++step) {
    bool is_busy = false;
    for (int i = 0; i < game_->size(); ++i) is_busy = Work(i) || is_busy;
    for (Link& link : links_) is_busy = Carry(link) || is_busy;
    if (!is_busy) return true;
  }
  return false;
}

void Cluster::Garble(absl::string_view damage) {
  std::vector<char*> bytes;
  for (Link& link : links_) {
    for (v1::Packet& packet : link.packets) {
      for (char& byte : *packet.mutable_message()) bytes.push_back(&byte);
    }
  }
  for (size_t at = 0; damage.size() >= 2 && !bytes.empty();
       damage.remove_prefix(2)) {
    at = (at + static_cast<unsigned char>(damage[0])) % bytes.size();
    *bytes[at] = damage[1];
  }
}

Solution Cluster::solution() const {
  Solution solution;
  for (const Machine& machine : machines_)
    solution.Add(machine.node->progress());
  return solution;
}

int64_t Cluster::highest_epoch() const {
  int64_t epoch = 0;
  for (const Machine& machine : machines_)
    epoch = std::max(epoch, machine.node->epoch());
  return epoch;
}

}  // namespace nashd
