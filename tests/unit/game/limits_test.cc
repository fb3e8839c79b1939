// Limits on some of the players, and with many rows.

#include <gmock/gmock.h>

#include "agent/base/text.h"
#include "agent/game/agreement.h"
#include "agent/game/build_game.h"
#include "agent/game/lineup.h"
#include "agent/game/revision_text.h"
#include "agent/seek/member.h"
#include "tests/support/games.h"

namespace nashd {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pair;

constexpr char kMixedPlayers[] =
    "players:\n- {name: 'pump0{i}', count: 2, action: {min: 0, max: 9}}\n"
    "- {name: 'car{i}', count: 2, action: {min: 0, max: 9, size: 2}}\n"
    "- {name: bus, action: {min: 0, max: 9, size: 3}}\n";

std::shared_ptr<const WrittenGame> MixedWith(const std::string& limit) {
  return GameFrom(
      absl::StrCat(kMixedPlayers, "limits: [{name: a, ", limit, "}]"));
}

TEST(PlayersOfALimit, GiveTotalItsShape) {
  for (const std::string bound :
       {"constraint: total <= 5", "total_at_most: 5"}) {
    const auto pumps = MixedWith("players: 'pump{01..02}', " + bound);
    ASSERT_EQ(pumps->limits.size(), 1);
    EXPECT_THAT(pumps->limits[0].terms, ElementsAre(Pair(0, 1), Pair(1, 1)));
    EXPECT_EQ(pumps->longest_vector, 3);
    const auto cars = MixedWith("players: [car2, car1], " + bound);
    ASSERT_EQ(cars->limits.size(), 2);
    EXPECT_THAT(cars->limits[1].terms, ElementsAre(Pair(3, 1), Pair(5, 1)));
  }
}

TEST(PlayersOfALimit, AreAllVectorsOrAllScalars) {
  v1::Game spec = MixedWith("players: bus, constraint: total <= 5")->spec;
  spec.mutable_limits(0)->add_players("pump01");
  EXPECT_THAT(std::string(BuildGame(spec).status().message()),
              HasSubstr("cannot add vectors and single numbers"));
}

TEST(PlayersOfALimit, AreCheckedInARosterWithoutActions) {
  v1::Game spec = MixedWith("players: bus, total_at_most: 5")->spec;
  for (v1::Player& player : *spec.mutable_players()) player.clear_action();
  EXPECT_TRUE(CheckRoster(spec).ok());
  spec.mutable_limits(0)->add_players("tram");
  EXPECT_THAT(std::string(CheckRoster(spec).message()),
              HasSubstr("no player 'tram'"));
}

TEST(PlayersOfALimit, CountInAgreementsAndRevisions) {
  const auto one = MixedWith("players: car1, total_at_most: 5"),
             both = MixedWith("players: 'car{i}', total_at_most: 5");
  EXPECT_THAT(Disagreement(AspectsOf(*one), AspectsOf(*both)),
              HasSubstr("the limits"));
  EXPECT_EQ(Disagreement(AspectsOf(*MixedWith("constraint: car1 + car2 <= 5")),
                         AspectsOf(*both)),
            "");
  v1::Assignment before, after;
  *before.mutable_game() = one->spec;
  *after.mutable_game() = both->spec;
  EXPECT_THAT(DescribeRevision(before, after), HasSubstr("changed: limits"));
}

TEST(PlayersOfALimit, LeaveTheirReserveInItAloneWhenAbsent) {
  v1::Assignment assignment;
  *assignment.mutable_game() =
      HvacGame(4,
               "absent_after: 1s\ncoupling: total\nlimits:\n"
               "- {name: a, players: 'p{2..3}', total_at_most: 20}\n"
               "- {name: b, players: 'p{3..4}', total_at_most: 20}")
          ->spec;
  v1::Assignment::Absentee& absentee = *assignment.add_absent();
  absentee.set_player("p2");
  absentee.mutable_reserve()->add_min(7);
  const Lineup lineup =
      BuildLineup(assignment, StatedActions(assignment)).value();
  EXPECT_EQ(lineup.present->limits[0].Slack({1, 3, 4}), 20 - 7 - 3);
  EXPECT_EQ(lineup.present->limits[1].Slack({1, 3, 4}), 20 - 3 - 4);
}

TEST(LimitsAspect, IsTheDigestOfTheWholeTextHoweverLong) {
  std::string limits = "limits:\n", text;
  for (int k = 1; k < 20; ++k) {
    absl::StrAppend(&limits, "- {name: l", k,
                    ", terms: {p1: 0.5, p2: 0.5, p3: ", k,
                    "}, at_most: 900}\n");
    absl::StrAppend(&text, k > 1 ? "; l" : "l", k, ": 0.5*x1 0.5*x2 ", k,
                    "*x3 <= 900");
    const v1::Hello::Aspect aspect = LimitsAspect(*HvacGame(3, limits));
    EXPECT_EQ(aspect.digest(), Crc32(text));
    EXPECT_EQ(aspect.summary(), text.size() <= 100 ? text : "");
  }
}

TEST(MemberOfACrowd, SeesOfManyRowsThePricedAndTheTightest) {
  std::string text =
      "coupling: total\nplayers: [{name: 'p{i}', count: 3, action: {min: -50, "
      "max: 50}}]\nlimits:\n- {name: others, constraint: p2 + p3 <= 9}\n"
      "- {name: below, constraint: total >= -4}\n";
  for (int k = 300; k >= 10; --k)
    absl::StrAppend(&text, "- {name: l", k, ", constraint: 2*p1 + p2 <= ", k,
                    "}\n");
  const auto game = GameFrom(text);
  const Seat seat(game, 0);
  Member member(seat);
  EXPECT_TRUE(member.view().IsUnderLimits());

  // Everyone is at 1.
  v1::Directive directive;
  directive.mutable_crowd()->mutable_readings()->Resize(game->crowd->readings,
                                                        3);
  directive.mutable_crowd()->set_readings(1, 2);
  directive.mutable_prices()->Resize(static_cast<int>(game->limits.size()), 0);
  directive.set_prices(0, 5);
  directive.set_prices(2, 7);
  const v1::Directive seen = member.Translate(directive, {1});
  std::vector<std::pair<std::string, double>> slacks;
  for (const Limit& row : member.view().game->limits)
    slacks.emplace_back(row.name, row.Slack(seen.profile()));
  EXPECT_THAT(slacks,
              ElementsAre(Pair("below", 7), Pair("l300", 297), Pair("l10", 7)));
  EXPECT_THAT(member.view().PricePerComponent(seen.prices()), ElementsAre(14));
  EXPECT_EQ(member.Charges(directive.prices())[0], 14);
}

}  // namespace
}  // namespace nashd
