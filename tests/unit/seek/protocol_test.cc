#include "agent/seek/protocol.h"

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "tests/support/games.h"

namespace nashd {
namespace {

using ::testing::ContainsRegex;

enum class Release { kFirst, kSecond, kThis };

// Among `count` players of this size, of which the second is of that release.
std::string ProtocolWith(Release release, int count, int size) {
  const auto game = GameFrom(absl::StrCat(
      "players: [{name: 'p{i}', count: ", count, ", action: {min: 0, max: 1",
      size > 1 ? absl::StrCat(", size: ", size) : "", "}}]"));
  std::vector<v1::Report> reports(count);
  std::vector<const v1::Report*> introductions;
  for (v1::Report& report : reports) {
    report.set_player(static_cast<int>(introductions.size()));
    report.set_can_clear(true);
    report.set_modelling(size > 1 ? v1::Report::MODELLING_NEEDED
                                  : v1::Report::MODELLING_ABLE);
    introductions.push_back(&report);
  }
  reports[1].set_can_clear(release == Release::kThis);
  if (release == Release::kFirst) reports[1].clear_modelling();
  const Protocol protocol = Protocol::For(*game, introductions);
  v1::Directive directive;
  directive.set_protocol(protocol.kind);
  if (protocol.outdated) directive.set_outdated(*protocol.outdated);
  const ProtocolText text = DescribeProtocol(*game, directive);
  return text.name + ": " + text.reason;
}

TEST(Protocol, IsTheClearingAtAnySize) {
  EXPECT_THAT(ProtocolWith(Release::kThis, 3, 2),
              ContainsRegex("^clearing: .*several components"));
  EXPECT_THAT(ProtocolWith(Release::kThis, 1300, 96),
              ContainsRegex("^clearing"));
}

TEST(Protocol, ScalarsBidWhateverTheirReleases) {
  for (const Release release :
       {Release::kFirst, Release::kSecond, Release::kThis})
    EXPECT_THAT(ProtocolWith(release, 3, 1),
                ContainsRegex("^bids: every action is one number"));
}

TEST(Protocol, NamesTheDaemonThatForcesAnOlderOne) {
  EXPECT_THAT(ProtocolWith(Release::kSecond, 3, 2),
              ContainsRegex("^quotes: .*'p2' is of an earlier release"));
  EXPECT_THAT(ProtocolWith(Release::kFirst, 3, 2),
              ContainsRegex("^bids: .*'p2'.*cannot quote"));
  EXPECT_THAT(ProtocolWith(Release::kSecond, 1300, 96),
              ContainsRegex("^bids: .*'p2'.*six million"));
}

}  // namespace
}  // namespace nashd
