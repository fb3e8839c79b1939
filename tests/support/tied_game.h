#ifndef TESTS_SUPPORT_TIED_GAME_H_
#define TESTS_SUPPORT_TIED_GAME_H_

#include "agent/numeric/matrix.h"
#include "agent/numeric/random.h"
#include "tests/support/games.h"

namespace nashd {

// A strongly monotone game of vectors, built around an equilibrium that is thus
// unique. Each cost is a quadratic plus maxima that tie components together,
// such as peaks and ramps. The equilibrium lies on many of their kinks, and on
// many faces of the players' private polytopes.
class TiedGame {
 public:
  struct Features {
    bool constraints = false;
    bool limits = false;
    // The price rises ever faster with the total, so the others' moves do more
    // than tilt a cost.
    bool bent_price = false;
    int most_players = 4, most_components = 7;
    // Appended to the game's text.
    std::string settings;
  };

  TiedGame(uint64_t seed, const Features& features);

  CostFunction cost() const;
  // The largest error of any component, in the game's unit.
  double Error(const Profile& found) const;
  // What the player can save within its set and the limits, from its formula.
  // Not for a bent price.
  double TrueGap(int player, const Profile& profile) const;

  std::shared_ptr<const WrittenGame> game;
  Constraints constraints;
  Profile equilibrium;

 private:
  // The largest of `heights + slopes' d`.
  struct Maximum {
    Matrix slopes;
    Vector heights;
  };
  // A player's cost is a function of d, the offset from the equilibrium in the
  // game's unit.
  struct Terms {
    Vector slope;
    std::vector<Maximum> maxima;
    double unit = 1, offset = 0;
  };

  void DrawCoupling(int players);
  void AddMaximum(Terms& terms);
  std::string AddPlayer(const Features& features);
  void AddConstraint(const Vector& solution, Terms& terms);
  std::string AddLimit(int players);
  Vector RandomRow();
  double LogUniform(double low, double high);
  Vector Offsets(const Profile& profile) const;
  double Cost(int player, const Profile& profile) const;

  Random random_;
  int size_;
  double unit_, bend_ = 0;
  Matrix coupling_;
  std::vector<Terms> terms_;
};

}  // namespace nashd

#endif  // TESTS_SUPPORT_TIED_GAME_H_
