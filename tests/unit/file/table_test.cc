#include "agent/file/table.h"

#include <gmock/gmock.h>

namespace nashd {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

absl::StatusOr<std::vector<double>> Column(const std::string& text,
                                           const Table::Selection& selection = {
                                               "price"}) {
  ASSIGN_OR_RETURN(const Table table, Table::Parse(text, "day.csv"));
  return table.Read(selection);
}

TEST(Tables, AreReadAsPeopleSaveThem) {
  for (const std::string text :
       {"hour,price\n1,0.25\n2,-1500.5\n", "price\n0.25\n-1500.5",
        "price\n0,25\n-1500,5",
        "\xEF\xBB\xBFPRICE,hour\r\n0.25,1\r\n-1.5005e3,2\r\n",
        "hour;price\n1;0,25\n2;-1.500,5\n",
        "hour\tprice\n1\t+0,25\n2\t−1 500,5\n",
        "\"hour\",\"price\"\n\"1\",\"0,25\"\n\"2\",\"-1500,5\"\n",
        "hour,price\n1,0.25\n2,\"-1,500.5\"\n",
        "sep=|\nhour|price\n1|0.25\n2|-1500.5\n",
        "Price\n\nhour,price,,\n1, 0.25 ,,\n,,,\n2,-1500.5,,\n\n",
        "Tariff, price, 2026\nhour;price\n1;0,25\n2;-1500,5\n",
        "time;Price (EUR/kWh)\n1.2.2026 0:00;0,25\n1.2.2026 1:00;-1500,5",
        "hour,price\nh,EUR/m3\n1,0.25\n2,-1500.5\n",
        "note,price\n\"a, \"\"b\"\"\nc\",0.25\n5\" pipe,-1500.5\n"}) {
    const auto values = Column(text);
    ASSERT_EQ(values.status(), absl::OkStatus()) << text;
    EXPECT_THAT(*values, ElementsAre(0.25, -1500.5)) << text;
  }
}

TEST(Tables, TakeTheDecimalMarkFromOtherCells) {
  EXPECT_THAT(Column("a;price\n0,5;1,234\n").value(), ElementsAre(1.234));
  EXPECT_THAT(Column("a;price\n1;1.234\n2;0,5\n").value(),
              ElementsAre(1234, 0.5));
  EXPECT_THAT(Column("a,price\n1,1.234\n").value(), ElementsAre(1.234));
}

TEST(Tables, CountRowsOfDataOnly) {
  EXPECT_THAT(
      Column("a,price\nh,EUR\n1,n/a\n\n2,5\n3,6\nTotal,11\n", {"price", 2, 2})
          .value(),
      ElementsAre(5, 6));
}

TEST(Tables, NameWhatTheyCannotRead) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"a,price\n1,2\n2,n/a\n",
       "day.csv:3: column 'price': 'n/a' is not a number"},
      {"price\nn/a\n2\n", "day.csv:2: column 'price': 'n/a'"},
      {"a,price\nMon,\nTue,2\n", ":2: column 'price': the cell is empty"},
      {"a,price\n1,2\n2\n", ":3: column 'price': the cell is empty"},
      {"a,price\n1,12%\n", "'12%' is not"},
      {"a,price\n1,inf\n", "'inf' is not"},
      {"a,price\n1,0,25\n", ":2: column 'price': this row has more cells"},
      {"a;price\n1;1,234\n", "'1,234' is ambiguous"},
      {"a;price\n1;0,5\n2;0.5\n", "both decimal points and decimal commas"},
      {"price,Price (EUR),price\n1,2,3\n", "several columns"},
      {"hour,prise\n1,2\n", "did you mean 'prise'"},
      {"a,price\n1,2\nTotal,2\n",
       ":3: column 'price': 'Total' looks like a summary"},
      {"a,price\n\"1,2\n2,3\n", ":2: column 'price': a quote is never closed"},
      {"a,price\n", "1 row is needed"},
      {"PK\x03\x04", "save it as CSV"}};
  for (const auto& [text, cause] : cases) {
    const absl::Status status = Column(text).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << text;
    EXPECT_THAT(MessageOf(status), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace nashd
