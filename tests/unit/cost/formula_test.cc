#include <gmock/gmock.h>

#include <cmath>

#include "agent/cost/meter.h"
#include "agent/file/game_file.h"
#include "agent/numeric/undefined.h"

namespace nashd {
namespace {

using ::testing::HasSubstr;

// The first player's cost at the start of a game.
absl::StatusOr<double> CostAtStart(const std::string& formula,
                                   const std::string& own,
                                   const std::string& rest) {
  ASSIGN_OR_RETURN(
      const GameFile file,
      GameFile::Parse("players:\n- {name: a, cost: {expression: '" + formula +
                          "'}, action: {min: -9, max: 9, start: " + own +
                          "}}\n" + rest,
                      "game.yaml", Secrets::OfAll()));
  ASSIGN_OR_RETURN(const auto game, file.Build());
  const Cancellation never;
  ASSIGN_OR_RETURN(const auto meter,
                   Meter::Create(game, 0, file.costs[0], never, nullptr));
  const Profile start = game->Start();
  ASSIGN_OR_RETURN(
      const auto costs,
      meter->Measure({.profile = start, .actions = {game->players[0].start}})
          .costs);
  return costs[0];
}

absl::StatusOr<double> AtThree(const std::string& formula) {
  return CostAtStart(formula, "3", "parameters: {Zürich: 3}");
}

absl::StatusOr<double> OfVectors(const std::string& formula) {
  return CostAtStart(formula, "[1, -2, 4]",
                     "- {name: b, action: {min: 0, max: 9, start: [3, 5, 7]}}\n"
                     "- {name: c, action: {min: 0, max: 9, start: 8}}\n"
                     "parameters: {w: [2, 3, 5], k: 2, pair: [1, 2]}");
}

TEST(Formula, FollowsTheRulesOfArithmetic) {
  const std::vector<std::pair<std::string, double>> cases = {
      {"-x^2", -9},
      {"2^x^2", 512},
      {"x**2", 9},
      {"2^-1*x", 1.5},
      {"x - -1", 4},
      {"2*-x", -6},
      {"1e1/x/2", 5. / 3},
      {"LOG(Exp(x))", 3},
      {"max(0,5*x)", 15},
      {"min(x, 2, 7)", 2},
      {"Zürich² − 1", 8},
      {".5*x", 1.5},
      {"1 - x^2", -8},
      {"-(x - 1)^2", -4},
      {"2*-x^2", -18},
      {"+x", 3},
      {"max(x)", 3},
      {std::string(9000, '(') + "x" + std::string(9000, ')'), 3}};
  for (const auto& [text, value] : cases)
    EXPECT_DOUBLE_EQ(AtThree(text).value(), value) << text;
}

TEST(Formula, WorksOnWholeVectors) {
  const std::vector<std::pair<std::string, double>> cases = {
      {"sum(x)", 3},
      {"mean(b)", 5},
      {"max(x) + min(x)", 2},
      {"sum(w*x)", 16},
      {"sum(total)", 18},
      {"total_2 + x[3] + w_1 + b[k]", 14},
      {"sum(x[2:3]^2)", 20},
      {"sum(max(x, 0))", 5},
      {"sum(min(x, b - 4, 2))", -1},
      {"sum(cumsum(x))", 3},
      {"cumsum(w)[3]", 10},
      {"sum(abs(diff(x)))", 9},
      {"sum(c*x)", 24},
      {"sum(x[k - 1:k]*pair)", -3},
      {"sum(x > 0)", 2},
      {"sum(x == 4) + (c <= 8)", 2},
      {"sum(0 <= x < 4)", 1},
      {"sum(if(x > 0, w, 10))", 17},
      {"if(c>=1,1,0)", 1},
      {"sum(if(x > 0, sqrt(x), 0))", 3},
      {"-x[1:2][2]^2", -4}};
  for (const auto& [text, value] : cases) {
    const absl::StatusOr<double> found = OfVectors(text);
    ASSERT_EQ(found.status(), absl::OkStatus());
    EXPECT_DOUBLE_EQ(*found, value) << text;
  }
}

TEST(Formula, KeepsTheNamesThatTheFirstReleaseAllowed) {
  EXPECT_EQ(CostAtStart("sum*mean + if + diff", "3",
                        "- {name: mean, action: {min: 5, max: 5}}\n"
                        "parameters: {sum: 2, if: 1, diff: 4}")
                .value(),
            15);
  const std::string shadows = "parameters: {total: 7, a: 2}";
  EXPECT_EQ(CostAtStart("total*x_2 + a", "[1, 2]", shadows).value(), 16);
  EXPECT_THAT(
      MessageOf(CostAtStart("sum(total*x)", "[1, 2]", shadows).status()),
      HasSubstr("several meanings"));
}

TEST(Formula, DoesNotHideAnUndefinedValue) {
  for (const char* text : {"max(1, sqrt(-x))", "min(log(-x), 1)",
                           "sqrt(-x) > 1", "if(log(-x), 1, 2)"})
    EXPECT_EQ(AtThree(text).value(), kUndefined) << text;
  EXPECT_EQ(OfVectors("max(sqrt(x))").value(), kUndefined);
}

TEST(Formula, NamesMistakes) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"0,5*x", "decimal comma"},
      {"max(x, 0,5)", "decimal comma"},
      {"sum(0,5*x)", "decimal comma"},
      {"if(x > 0, 0,5, 1)", "decimal comma"},
      {"x = 5", "'='"},
      {"2x", "operator is missing"},
      {"(x", "')' is missing"},
      {"x)", "closes nothing"},
      {"ln(x)", "log (natural)"},
      {"x +", "value is due"},
      {"", "value is due"},
      {"x > 1 ? 2 : 3", "if(test, a, b)"},
      {"if(x, 1)", "if(test, a, b)"},
      {"round(x_1)", "real numbers"},
      {"1e999", "number"},
      {"w*x", "has 3 components; put it inside sum"},
      {"sum(x + pair)",
       "(character 7): one side has 3 components and the other 2"},
      {"x[4]", "1 to 3"},
      {"x[0]", "1 to 3"},
      {"w_4", "1 to 3"},
      {"x[1.5]", "whole number"},
      {"w[c]", "depends on no action"},
      {"sum(x[:2])", "x[1:24]"},
      {"c_1", "one number"},
      {"diff(c)", "two components"},
      {"sum(x*[1, 2, 3])", "under parameters"},
      {"sum(pairs)", "did you mean 'pair'"},
      {std::string(30'000, '(') + "x" + std::string(30'000, ')'), "limit"}};
  for (const auto& [text, cause] : cases)
    EXPECT_THAT(MessageOf(OfVectors(text).status()), HasSubstr(cause));
}

}  // namespace
}  // namespace nashd
