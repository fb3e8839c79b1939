#include <gmock/gmock.h>

#include "agent/cost/plans.h"
#include "agent/file/game_file.h"
#include "agent/file/writer.h"
#include "agent/game/private_formulas.h"

namespace nashd {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

// One constraint a line, from line 9 on.
GameFile FileWith(const std::vector<std::string>& constraints,
                  const Secrets& secrets = Secrets::OfAll()) {
  std::string text =
      "players:\n- name: a\n  cost: {expression: x_1}\n  parameters: {cap: 4, "
      "spare: 1}\n"
      "  action:\n    min: [0, 0, 0]\n    max: 5\n    constraints:\n";
  for (const std::string& constraint : constraints)
    text += "    - '" + constraint + "'\n";
  return GameFile::Parse(text, "game.yaml", secrets).value();
}

absl::StatusOr<std::vector<Constraint>> RowsOf(const GameFile& file) {
  ASSIGN_OR_RETURN(const Plans plans,
                   BuildPlans(file.Build().value()->players[0], file.costs[0]));
  return plans.set.constraints;
}

TEST(Constraints, BecomeOneRowForEachComponentAndSide) {
  const std::vector<std::pair<std::string, std::vector<Constraint>>> cases = {
      {"x_1 <= x_3", {{{1, 0, -1}, 0}}},
      {"2*(x[2] - 1)/4 >= -2^-1*X_1", {{{-0.5, -0.5, 0}, -0.5}}},
      {"SUM(x) == cap", {{{1, 1, 1}, 4}, {{-1, -1, -1}, -4}}},
      {"mean(x[2:3]) ≤ cap − 1", {{{0, 0.5, 0.5}, 3}}},
      {"1 + cumsum(x) <= cap",
       {{{1, 0, 0}, 3}, {{1, 1, 0}, 3}, {{1, 1, 1}, 3}}},
      {"-1 <= diff(x) <= 2",
       {{{1, -1, 0}, 1}, {{0, 1, -1}, 1}, {{-1, 1, 0}, 2}, {{0, -1, 1}, 2}}},
      {"x[1:2] <= x_3", {{{1, 0, -1}, 0}, {{0, 1, -1}, 0}}},
      {"x <= x_1", {{{-1, 1, 0}, 0}, {{-1, 0, 1}, 0}}}};
  for (const auto& [formula, rows] : cases)
    EXPECT_EQ(RowsOf(FileWith({formula})).value(), rows) << formula;
}

TEST(Constraints, MistakesAreRefusedWithLineAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"sum(x)", "a comparison is missing"},
      {"x < 3", "write <= or >="},
      {"sum(x) = 3", "write =="},
      {"0 <= x <= 3 <= 4", "at most two"},
      {"x_1*x_2 <= 1", "not linear"},
      {"1/x <= 1", "not linear"},
      {"x^2 <= 1", "not linear"},
      {"abs(diff(x)) <= 1", "-1 <= diff(x) <= 1"},
      {"cumsun(x) <= 1", "did you mean 'cumsum'"},
      {"x <= total", "binds only this player cannot be written"},
      {"x <= diff(x)", "3 components and the other 2"},
      {"x[0] <= 1", "1 to 3"},
      {"x_4 <= 1", "1 to 3"},
      {"x[1: <= 1", "x[1:24]"},
      {"2x <= 1", "2*x"},
      {"x <= 0,5", "not 0,5"},
      {"(x <= 1", "')' is missing"},
      {"x <= 1/0", "undefined"},
      {"x <= 1e200", "1e100"},
      {"cap <= 3", "false whatever x is"},
      {std::string(20'000, '(') + "x", "nested too deeply"}};
  for (const auto& [formula, cause] : cases) {
    const absl::Status status = RowsOf(FileWith({"x >= 0", formula})).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << formula;
    EXPECT_THAT(MessageOf(status),
                AllOf(HasSubstr("game.yaml:10: player 'a'"), HasSubstr(cause)));
  }
}

TEST(Constraints, AnEmptySetIsRefusedByThoseInConflict) {
  EXPECT_THAT(
      MessageOf(RowsOf(FileWith({"x_3 >= 1", "x_1 >= 3", "diff(x[1:2]) >= 0",
                                 "sum(x[1:2]) <= 5"}))
                    .status()),
      AllOf(HasSubstr("game.yaml:10"), HasSubstr("x_1 >= 3"),
            HasSubstr("diff(x[1:2]) >= 0"), HasSubstr("sum(x[1:2]) <= 5"),
            Not(HasSubstr("x_3")), Not(HasSubstr("bounds"))));
  EXPECT_THAT(MessageOf(RowsOf(FileWith({"sum(x) >= 16"})).status()),
              HasSubstr("\"sum(x) >= 16\", the bounds"));
  EXPECT_TRUE(RowsOf(FileWith({"sum(x) >= 15"})).ok());
}

TEST(Constraints, StayOutOfThePublicGameAndOfOthersFiles) {
  const GameFile file = FileWith({"cumsum(x) <= cap"});
  EXPECT_THAT(file.spec.DebugString(), Not(HasSubstr("cumsum")));
  EXPECT_TRUE(FileWith({"not even a formula"}, Secrets::Of("b"))
                  .costs[0]
                  .constraints()
                  .empty());

  local::Setup setup;
  *setup.mutable_game() = file.spec;
  *setup.mutable_cost() = file.costs[0];
  DropUnusedParameters(*setup.mutable_cost());
  setup.set_player("b");
  EXPECT_THAT(WriteGameFile(setup), Not(HasSubstr("cumsum")));
  setup.set_player("a");
  EXPECT_THAT(WriteGameFile(setup), Not(HasSubstr("spare")));
  EXPECT_EQ(
      RowsOf(GameFile::Parse(WriteGameFile(setup), "own.yaml", Secrets::OfAll())
                 .value())
          .value(),
      RowsOf(file).value());
}

}  // namespace
}  // namespace nashd
