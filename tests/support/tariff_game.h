#ifndef TESTS_SUPPORT_TARIFF_GAME_H_
#define TESTS_SUPPORT_TARIFF_GAME_H_

#include "agent/numeric/matrix.h"
#include "tests/support/games.h"

namespace nashd {

// A cost of the own action and the total of all.
CostFunction OfTotal(
    int size, std::function<double(int, const Vector&, const Vector&)> cost);

// They keep a battery that begins with `stored` between empty and full.
std::vector<Constraint> StorageRows(int steps, double capacity, double stored);

// The plan that meets `need` in the cheapest steps, with at most `power` in
// each.
Vector CheapestFirst(const Vector& prices, double power, double need);

// Cars and batteries on a tariff of up to three levels, behind one feeder. No
// cost has any curvature, and each home has a twin.
class TariffGame {
 public:
  // What a bill has beside the price: a lower one for export, a higher one
  // above some power, or a charge on all that moves or on each change of power.
  enum class Kinks { kNone, kExport, kBlock, kWear, kRamps };

  struct Features {
    int pairs = 3, steps = 12;
    bool batteries = false;
    // A charge on each home's highest draw.
    bool peaks = false;
    Kinks kinks = Kinks::kNone;
    bool is_crowd = false;
    // The players are listed in the opposite order.
    bool is_reversed = false;
  };

  TariffGame(uint64_t seed, const Features& features);

  CostFunction cost() const;
  // The cheapest plans with the least sum of squares, from one program of all
  // homes. Not with peaks; and with kinks they are only as cheap as any.
  Profile Flattest() const;
  double SumOfBills(const Profile& profile) const;
  // The largest difference between the plans of twins.
  double TwinsDiffer(const Profile& profile) const;

  std::shared_ptr<const WrittenGame> game;
  Constraints constraints;

 private:
  Vector prices_;
  double peak_charge_ = 0;
  // Each home pays what its plan exceeds these by.
  std::vector<Constraint> hinges_;
};

}  // namespace nashd

#endif  // TESTS_SUPPORT_TARIFF_GAME_H_
