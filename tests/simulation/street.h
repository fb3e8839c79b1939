#ifndef TESTS_SIMULATION_STREET_H_
#define TESTS_SIMULATION_STREET_H_

#include <deque>
#include <memory>
#include <optional>

#include "coordinator/roster/roster.h"
#include "tests/simulation/cluster.h"

namespace nashd {

// A Cluster of chargers on one cable that lives through edits, long outages,
// failing plants, lost folders and a coordinator that crashes. The coordinator
// is the production Roster.
class Street : public Cluster {
 public:
  // Taken away on purpose, to show that the checks can fail.
  enum class Lack { kNothing, kSafeHandover, kReceipts };

  explicit Street(uint64_t seed, Lack lack = Lack::kNothing);

  void Live(int steps);
  // Ends all faults, and rechecks once. False if that never comes to rest.
  bool Settle();

  // The most by which the plants have exceeded a limit at any instant.
  double worst_excess() const { return worst_excess_; }
  const Profile& plants() const { return plants_; }
  // Of an undisturbed run with each valid file, or else its last good entry.
  Profile UndisturbedAnswer() const;
  int absences() const { return absences_; }

 private:
  enum class Edit { kValid, kBroken, kBeyondLimit, kConstrainedBeyondLimit };
  struct Home {
    local::Entry file;
    Edit edit = Edit::kValid;
    bool is_away = false, is_cut_off = false, has_broken_plant = false;
    std::optional<local::Announced> delivery;
    // Its stream to the coordinator.
    bool is_attending = false;
    std::string last_update;
    std::deque<v1::Update> updates;
    std::deque<v1::Assignment> news;
  };

  local::Reading ReadFile(int player, bool is_start) override;
  v1::Assignment OwnGame() const override;
  absl::StatusOr<Seat> MakeSeat(const std::shared_ptr<const Game>& game,
                                int self,
                                const local::Cost& cost) const override;
  bool Work(int player) override;
  void Crash(int player) override;

  void Happen();
  void EditFile(int player, Edit edit);
  void Recheck(int player);
  bool Deliver(int player);
  bool Attend(int player);
  v1::Update UpdateOf(int player) const;
  void HangUp(int player);
  void RestartCoordinator();
  void Review();

  Lack lack_;
  bool is_applied_;
  // What every charger draws at least. If that is 0, one may have a least
  // current that changes with its edits.
  double least_;
  std::optional<int> fussy_home_;
  std::vector<Home> homes_;
  Profile plants_;
  double worst_excess_ = 0;
  absl::Time now_;
  std::optional<Roster> roster_;
  local::CoordinatorState stored_;
  int absences_ = 0;
};

}  // namespace nashd

#endif  // TESTS_SIMULATION_STREET_H_
