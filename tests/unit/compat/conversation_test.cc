// Today's players, in place of one side of a conversation among released
// daemons. scripts/released records those.

#include <gmock/gmock.h>

#include <fstream>
#include <sstream>

#include "agent/journal/journal.h"
#include "agent/methods/methods.h"
#include "agent/numeric/matrix.h"
#include "agent/seek/describe.h"
#include "agent/seek/message_check.h"
#include "nashd/local/journal.pb.h"
#include "tests/support/games.h"

namespace nashd {
namespace {

using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

class Conversation : public testing::TestWithParam<std::string> {
 protected:
  static std::string Recorded(const std::string& name) {
    std::ostringstream bytes;
    bytes << std::ifstream(RECORDED + GetParam() + "/" + name, std::ios::binary)
                 .rdbuf();
    return bytes.str();
  }

  // The directives and reports, in order.
  std::vector<MessagePtr> Heard(int player, int from) const {
    const absl::StatusOr<JournalContents> journal =
        ParseJournal(Recorded(game_->players[player].name + ".journal"));
    Insist(journal.status());
    std::vector<MessagePtr> messages;
    for (const std::string& bytes : journal->records) {
      local::Record record;
      auto message = std::make_shared<v1::Message>();
      EXPECT_TRUE(
          record.ParseFromString(bytes) &&
          message->ParseFromString(record.received().packet().message()));
      if (record.received().from() == from &&
          (message->has_directive() || message->has_reports()))
        messages.push_back(message);
    }
    return messages;
  }

  // The formulas of the recorded games.
  static double Bill(int player, const Profile& profile) {
    const auto plans = Matrix::Map(profile.data(), 4, 3);
    return plans.col(player).dot(Vector{{0.3, 0.2, 0.12, 0.1}} +
                                 0.01 * player * plans.rowwise().sum());
  }

  // Has `seeker` hear all that the released player did, and gives what it says
  // to `to`.
  std::vector<MessagePtr> Replay(Seeker& seeker, int to) const {
    for (const int from : game_->graph.in[seeker.self()]) {
      for (const MessagePtr& message : Heard(seeker.self(), from)) {
        EXPECT_TRUE(CheckMessage(*game_, from, 0, *message).ok());
        seeker.Deliver(from, message);
      }
    }
    while (const Request* request = seeker.request())
      seeker.TakeCosts(Answer(seeker.seat(), *request, Bill),
                       std::ssize(request->actions));
    EXPECT_FALSE(seeker.is_derailed());
    std::vector<MessagePtr> said;
    for (const Seeker::Outgoing& outgoing : seeker.TakeOutgoing()) {
      if (outgoing.to == to) said.push_back(outgoing.message);
    }
    return said;
  }

  std::shared_ptr<const Game> game_ = GameFrom(Recorded("game.yaml"));
};

TEST_P(Conversation, AChairAsksReleasedDaemonsWhatTheirOwnDid) {
  Seeker chair(MakeMethod({game_, 0}), {game_->players[0].start});
  const std::vector<MessagePtr> said = Replay(chair, 1), expected = Heard(1, 0);
  ASSERT_GT(expected.size(), 10);
  // The last reports are not in the recording.
  ASSERT_GE(said.size() + 1, expected.size());
  for (size_t k = 0; k < std::min(said.size(), expected.size()); ++k) {
    SCOPED_TRACE(k);
    const v1::Directive &now = said[k]->directive(),
                        &then = expected[k]->directive();
    ASSERT_EQ(now.task(), then.task());
    EXPECT_EQ(now.wants_surveys(), then.wants_surveys());
    EXPECT_EQ(now.crowd().move(), then.crowd().move());
    EXPECT_EQ(now.crowd().recenter(), then.crowd().recenter());
    EXPECT_THAT(now.profile(), Pointwise(DoubleNear(1e-9), then.profile()));
    EXPECT_THAT(now.prices(), Pointwise(DoubleNear(1e-9), then.prices()));
    EXPECT_THAT(now.auction().slopes(),
                Pointwise(DoubleNear(1e-9), then.auction().slopes()));
    EXPECT_THAT(now.crowd().question().total(),
                Pointwise(DoubleNear(1e-9), then.crowd().question().total()));
  }
  EXPECT_EQ(Describe(chair, {}).protocol(), "quotes");
  EXPECT_THAT(Describe(chair, {}).protocol_reason(),
              HasSubstr("earlier release"));
}

TEST_P(Conversation, APlayerAnswersAReleasedChairAsItsOwnDid) {
  Seeker player(MakeMethod({game_, 2}), {game_->players[2].start});
  const std::vector<MessagePtr> said = Replay(player, 0),
                                expected = Heard(0, 2);
  ASSERT_GT(expected.size(), 10);
  ASSERT_GE(said.size(), expected.size());
  for (size_t k = 0; k < expected.size(); ++k) {
    SCOPED_TRACE(k);
    const v1::Report &now = said[k]->reports().reports(0),
                     &then = expected[k]->reports().reports(0);
    EXPECT_EQ(now.modelling(), then.modelling());
    EXPECT_EQ(now.has_survey(), then.has_survey());
    EXPECT_EQ(now.tally().has_quotes(), then.tally().has_quotes());
    EXPECT_THAT(now.action(), Pointwise(DoubleNear(1e-5), then.action()));
    EXPECT_THAT(now.survey().tilt(),
                Pointwise(DoubleNear(1e-9), then.survey().tilt()));
    EXPECT_THAT(now.quote().sensitivity(),
                Pointwise(DoubleNear(1e-3), then.quote().sensitivity()));
    EXPECT_THAT(now.tally().readings(),
                Pointwise(DoubleNear(1e-5), then.tally().readings()));
  }
  EXPECT_LT(player.progress().gap_bound.value_or(1), 1e-6);
  EXPECT_THAT(Describe(player, {}).protocol_reason(),
              HasSubstr("'chair', which chairs"));
}

INSTANTIATE_TEST_SUITE_P(Released, Conversation,
                         testing::Values("schedules", "crowd"),
                         [](const auto& game) { return game.param; });

}  // namespace
}  // namespace nashd
