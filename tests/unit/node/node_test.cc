#include "agent/node/node.h"

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>

#include "agent/seek/message_check.h"
#include "tests/support/games.h"
#include "tests/support/memory_disk.h"

namespace nashd {
namespace {

v1::Packet Packet(int64_t sequence, const v1::Message& message) {
  v1::Packet packet;
  packet.set_sequence(sequence);
  packet.set_message(message.SerializeAsString());
  return packet;
}

v1::Message Estimate() {
  v1::Message message;
  message.mutable_estimate()->add_action(0);
  message.mutable_estimate()->mutable_estimates()->Resize(3, 0);
  message.mutable_estimate()->set_pause_round(100);
  return message;
}

local::Reading ReadingOf(const WrittenGame& game, int player) {
  local::Reading reading;
  *reading.mutable_entry()->mutable_action() =
      game.spec.players(player).action();
  return reading;
}

v1::Assignment AssignmentOf(const WrittenGame& game) {
  v1::Assignment assignment;
  *assignment.mutable_game() = game.spec;
  return assignment;
}

Node NewNode(const WrittenGame& game, int player) {
  return {game.players[player].name, ReadingOf(game, player),
          [](std::shared_ptr<const Game> of_game, int self,
             const local::Cost& /*cost*/) {
            return Seat(std::move(of_game), self);
          }};
}

// Its in-neighbours are of the first release, so its run opens at once.
Node RunningNode(const WrittenGame& game, int player) {
  Node node = NewNode(game, player);
  Insist(node.Assign(AssignmentOf(game)));
  node.Read(ReadingOf(game, player), 0);
  for (const int from : game.graph.in[player])
    Insist(node.Receive(from, Packet(0, {})));
  return node;
}

// The last of three on a ring, with its link from the second open.
class NodeTest : public testing::Test {
 protected:
  Node node_ =
      RunningNode(*HvacGame(3, "method: consensus\ntopology: ring"), 2);
};

TEST_F(NodeTest, RefusesHarmfulMessagesAndChangesNothing) {
  std::vector<v1::Message> messages(12, Estimate());
  messages[0].mutable_estimate()->add_estimates(0);
  messages[1].mutable_estimate()->set_estimates(1, NAN);
  messages[2].mutable_estimate()->set_action(0, HUGE_VAL);
  messages[3].mutable_estimate()->set_round(int64_t{1} << 60);
  messages[4].mutable_estimate()->set_round(-1);
  messages[5].mutable_abort()->set_player(3);
  messages[6].mutable_reports()->add_reports()->set_player(-1);
  messages[7].mutable_directive()->set_task(v1::Directive::TASK_VERIFY);
  messages[7].mutable_directive()->mutable_profile()->Resize(3, 101);
  messages[8].Clear();
  messages[9].mutable_roll_call()->add_entries()->set_player(1);
  messages[10].mutable_roll_call()->add_claims()->set_about(3);
  messages[11].mutable_opening()->add_actions();
  for (const v1::Message& message : messages) {
    EXPECT_FALSE(node_.Receive(1, Packet(1, message)).ok())
        << message.DebugString();
  }
  v1::Packet far_epoch = Packet(0, {});
  far_epoch.set_epoch(INT64_MAX);
  EXPECT_FALSE(node_.Receive(1, far_epoch).ok());
  EXPECT_FALSE(node_.Receive(1, Packet(5, Estimate())).ok());
  EXPECT_EQ(node_.ReceiptFor(1).received(), 1);
  EXPECT_EQ(node_.epoch(), 0);
}

TEST(Messages, OfModelsMustFitTheActions) {
  const auto game = GameFrom(
      "players: [{name: 'p{i}', count: 2, action: {min: 0, max: 1, size: 2}}]");
  const auto is_taken = [&](const std::string& text) {
    v1::Message message;
    EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message));
    return CheckMessage(*game, 0, 0, message).ok();
  };
  const auto report = [](const std::string& part) {
    return "reports {reports {action: [0, 0] " + part + "}}";
  };
  const std::string quote = "quote {compliance: [1, 1] ";
  EXPECT_TRUE(
      is_taken(report(quote + "moving: [0, 1] sensitivity: [1, 0, 1]}")));
  EXPECT_FALSE(is_taken(report(quote + "moving: [0, 1] sensitivity: [1, 0]}")));
  EXPECT_FALSE(
      is_taken(report(quote + "moving: [1, 1] sensitivity: [1, 0, 1]}")));
  EXPECT_FALSE(is_taken(report(quote + "moving: [2] sensitivity: [1]}")));
  EXPECT_FALSE(is_taken(report("survey {tilt: [1, 1]}")));
  const std::string ask =
      "directive {task: TASK_QUOTE profile: [0, 0, 0, 0] auction {center: [0, "
      "0, 0, 0] ";
  EXPECT_TRUE(is_taken(ask + "slopes: [1, 2, 3, 4]}}"));
  EXPECT_FALSE(is_taken(ask + "slopes: [1, 2, 3]}}"));
  EXPECT_FALSE(is_taken(ask + "slopes: [1, 2, 3, nan]}}"));
}

TEST(Node, HoldsOnlyAsMuchAsAnHonestSenderCanBeAhead) {
  const auto game = HvacGame(3, "method: consensus\ntopology: complete");
  Node node = RunningNode(*game, 2);
  int taken = 0;
  while (taken < 1000 && node.Receive(1, Packet(taken + 1, Estimate())).ok())
    ++taken;
  EXPECT_EQ(taken, MaxLead(*game) + 1);
}

TEST(Node, NeverMeasuresInASetThatTheChairHasChosen) {
  const auto game = HvacGame(2, "");
  Node node = NewNode(*game, 1);
  ASSERT_TRUE(node.Assign(AssignmentOf(*game)).ok());
  node.Read(ReadingOf(*game, 1), 0);
  v1::Packet first;
  first.set_answers_roll_calls(true);
  ASSERT_TRUE(node.Receive(0, first).ok());
  v1::Message wider;
  for (const v1::Player& player : game->spec.players())
    *wider.mutable_opening()->add_actions() = player.action();
  wider.mutable_opening()->mutable_actions(1)->set_max(0, 1000);
  ASSERT_TRUE(node.Receive(0, Packet(1, wider)).ok());
  EXPECT_EQ(node.epoch(), 1);
  EXPECT_EQ(node.progress().stage, Stage::kWaiting);
}

TEST(Node, CarriesOnFromTheStoredActionIfItCannotReplay) {
  const auto game = HvacGame(1, "");
  Platter platter;
  auto journal = Journal::Open(std::make_unique<MemoryDisk>(platter)).value();
  Node old = NewNode(*game, 0);
  ASSERT_TRUE(old.Assign(AssignmentOf(*game)).ok());
  ASSERT_TRUE(old.Keep(*journal, {}).ok());
  old.Read(ReadingOf(*game, 0), 0);
  while (const Request* request = old.participant().request()) {
    old.TakeCosts(Answer(Seat(game, 0), *request, HvacCost),
                  std::ssize(request->actions));
  }
  ASSERT_TRUE(old.Commit(true).ok());

  journal = Journal::Open(std::make_unique<MemoryDisk>(platter)).value();
  std::vector<local::Record> records = RecoveredRecords(*journal).value();
  records[0].mutable_checkpoint()->set_method_version(Seeker::kVersion - 1);
  Node upgraded = NewNode(*game, 0);
  ASSERT_TRUE(
      upgraded.Recover(*journal, {}, records, AssignmentOf(*game)).ok());
  EXPECT_EQ(upgraded.progress().action, old.progress().action);
  EXPECT_EQ(upgraded.Status({}, 0).measurements(),
            old.Status({}, 0).measurements());
  EXPECT_THAT(upgraded.cause(), testing::HasSubstr("another version"));
}

}  // namespace
}  // namespace nashd
