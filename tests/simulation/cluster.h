#ifndef TESTS_SIMULATION_CLUSTER_H_
#define TESTS_SIMULATION_CLUSTER_H_

#include <deque>
#include <map>
#include <tuple>

#include "agent/node/node.h"
#include "agent/numeric/random.h"
#include "tests/support/games.h"
#include "tests/support/memory_disk.h"

namespace nashd {

// The production Node and Journal of every player, on a simulated network and
// simulated disks. All choices come from one seed.
class Cluster {
 public:
  // Planted on purpose, to show that the checks can fail.
  enum class Bug { kNone, kRecoverySkipsLastRecord, kSendsBeforeStoring };

  struct Options {
    uint64_t seed = 0;
    // Also cuts the power, wipes disks and restores old copies of them.
    bool loses_state = false;
    Bug bug = Bug::kNone;
    Constraints constraints;
    // Unless this is off: such a copy misleads a player about its plant.
    bool restores_copies = true;
  };

  Cluster(std::shared_ptr<const WrittenGame> game, CostFunction cost,
          Options options);
  virtual ~Cluster() = default;

  // Runs amid delay, loss, duplication, partitions, crashes and torn writes.
  void Disturb(int steps);
  // Ends all faults and runs until nothing is left to do. False if that takes
  // more than `steps`.
  bool Heal(int steps);
  // Overwrites bytes of the packets in flight, as a faulty peer might. `damage`
  // holds pairs: how far to skip, and what to write.
  void Garble(absl::string_view damage);

  Solution solution() const;
  int64_t highest_epoch() const;
  int crashes() const { return crashes_; }
  int64_t requests() const { return requests_; }
  // Whether anyone ever sent two different messages under one number.
  bool has_contradiction() const { return has_contradiction_; }

 protected:
  // What a player's file holds. For a start, that must be valid.
  virtual local::Reading ReadFile(int player, bool is_start);
  // The game of its file, if that has one.
  virtual v1::Assignment OwnGame() const;
  virtual absl::StatusOr<Seat> MakeSeat(const std::shared_ptr<const Game>& game,
                                        int self,
                                        const local::Cost& cost) const;
  // Each returns whether it found something to do.
  virtual bool Work(int player);
  virtual void Crash(int player);

  // Null while it is down.
  Node* node(int player) const { return machines_[player].node.get(); }
  void LoseFolder(int player);
  void Assign(int player, const v1::Assignment& assignment);
  // What the daemon does after every input: store, then send.
  void Pump(int player, bool must_sync = false);

  std::shared_ptr<const WrittenGame> game_;
  Random random_;

 private:
  struct Machine {
    Platter platter, backup;
    std::unique_ptr<Journal> journal;
    std::unique_ptr<Node> node;
  };
  struct Link {
    int from, to;
    bool is_open = false, is_partitioned = false;
    std::deque<v1::Packet> packets;
    std::deque<v1::Receipt> receipts;
    std::string last_receipt;
    // Their numbers among those present, when it was opened.
    int sender = 0, receiver = 0;
  };

  bool Carry(Link& link);
  // The link's ends as `player` numbers them, if its game has that link.
  std::optional<std::pair<int, int>> EndsAt(int player, const Link& link) const;
  void AddLinksOf(int player);

  void Boot(int player);
  void Break(Link& link);
  void Fault();
  void Send(int player);

  CostFunction cost_;
  Options options_;
  std::deque<Machine> machines_;
  std::deque<Link> links_;
  std::map<std::tuple<int, int, uint32_t, int64_t, int64_t>, std::string> sent_;
  int crashes_ = 0;
  int64_t requests_ = 0;
  bool has_contradiction_ = false;
};

}  // namespace nashd

#endif  // TESTS_SIMULATION_CLUSTER_H_
