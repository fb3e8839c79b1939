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

TEST(Tables, MayHaveOneUnitAndAnyFormOfNegatives) {
  for (const std::string text :
       {"price\n$0.32\n-$0.18\n", "price\n$0.32\n($0.18)\n",
        "price\n$ 0.32\n$ (0.18)\n", "price\n0,32 €\n0,18- €\n",
        "price\nEUR 0.32\nEUR -0.18\n", "price\n0.32\n(0.18)\n",
        "price\n0.32\n0.18-\n", "price\n3.2e-1 ct/kWh\n-0.18 ct/kWh\n",
        "price\n0.32EUR\n-0.18EUR\n", "price\n[-]\n0.32\n-0.18\n",
        "price\nin kW\n0.32\n-0.18\n", "price\n\n0.32\n\n-0.18\n\n",
        "a,price\n(1),(2)\n1,0.32\n2,-0.18\n",
        "at,price\n,Preis\n0:00,0.32\n1:00,-0.18\n",
        "a,price\nEngie,0.32\nTotal Energies,-0.18\n",
        "a,price\ntotal power,0.32\ntotal power,-0.18\n"}) {
    const auto values = Column(text);
    ASSERT_EQ(values.status(), absl::OkStatus()) << text;
    EXPECT_THAT(*values, ElementsAre(0.32, -0.18)) << text;
  }
}

TEST(Tables, MayEndInASumByChance) {
  EXPECT_THAT(Column("price\n1\n2\n3\n").value(), ElementsAre(1, 2, 3));
  EXPECT_EQ(Column("price\n1\n-1\n2\n-2\n0\n").value().size(), 5);
  EXPECT_EQ(Column("hour,price\n1,1\n2,1\n3,2\n4,4\n").value().size(), 4);
  EXPECT_EQ(Column("price\n1\n1\n2\n4\n", {"price", 1, 4}).value().size(), 4);
}

TEST(Tables, GiveTheRowsThatMatchWithTheMarkThatIsNamed) {
  const std::string text =
      "at;Register;price\n0:00;In day;4,030\n0:00;Out;1\n"
      "1:00;in night;5,000\n1:00;Out;2\n";
  Table::Selection chosen{.column = "price",
                          .where = {{"register", {"In day", "In night"}}},
                          .decimal = ','};
  EXPECT_THAT(Column(text, chosen).value(), ElementsAre(4.03, 5));
  chosen.decimal = '.';
  chosen.first_row = 2;
  EXPECT_THAT(Column(text, chosen).value(), ElementsAre(5000));
  chosen.where = {{"register", {"In"}}};
  EXPECT_THAT(MessageOf(Column(text, chosen).status()),
              HasSubstr("no row has In under 'register'; there are In day"));
  EXPECT_THAT(
      MessageOf(
          Column("price\n0,5\n", {.column = "price", .decimal = '.'}).status()),
      HasSubstr("the mark that 'decimal' names"));
}

TEST(Tables, MatchValuesAsTextAndNeverGuessAtAnEmptyOne) {
  const Table::Selection chosen{.column = "price",
                                .where = {{"id", {"541448912345678901"}}}};
  EXPECT_THAT(
      Column("id,price\n541448912345678901,1\n541448912345678902,2\n", chosen)
          .value(),
      ElementsAre(1));
  EXPECT_THAT(
      MessageOf(
          Column("id,price\n541448912345678901,1\n,2\nb,4\n", chosen).status()),
      HasSubstr("may mean the value above it"));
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
      {"a;price\n1;4,030\n", "decimal: \",\""},
      {"a,price\nx,1\ny,2\nGrand Total,3.5\n", "'Grand Total' looks like"},
      {"a;price\nx;1\ny;2\nGesamtergebnis;3\n", "'Gesamtergebnis' looks like"},
      {"a,b,price\n1,x,1\n2,y,2\n,Total kWh,9\n", "'Total kWh' looks like"},
      {"a,price\n0:00,1\n1:00,2\n,3\n", ":4: column 'price': '3' is the sum"},
      {"a,price\n1,1\n5,2\nYhteensä,3\n", "'3' is the sum"},
      {"a,price\nx,1\ny,2\nTotal load,3\n", "'3' is the sum"},
      {"a,price\n0:00,1\n1:00,2\nMin,1\nMax,2\n", "'Max' looks like"},
      {"price\n1.5\n2\n0.4\n3.9\n", "'3.9' is the sum"},
      {"a,price\n1,1\n1,2\n3,4\n5,7\n", "'7' is the sum"},
      {"price\noffline\n1\n2\n", "'offline' is not a number"},
      {"a,price\nMon,standby\nTue,1\n", "'standby' is not a number"},
      {"price\n5 ct\n1\n2\n", "'1' and '5 ct' in line 2 differ in their unit"},
      {"price\n900 W\n1.2 kW\n", "differ in their unit"},
      {"price\n1.5k\n2k\n", "'1.5k' is not"},
      {"price\n<0.1\n<0.2\n", "'<0.1' is not"},
      {"price\n1\n\"12,-\"\n", "'12,-' is not"},
      {"price\n1\n-(2)\n", "'-(2)' is not"},
      {"price\n1\n\n2\n4\n", ":3: column 'price': the cell is empty"},
      {"price\n\"\"\n1\n2\n", ":2: column 'price': the cell is empty"},
      {"day;price\n24.12.2026;1.234\n", "is ambiguous"},
      {"Datum;price\n24.12;1.234\n", "is ambiguous"},
      {"PK\x03\x04", "save it as CSV"}};
  for (const auto& [text, cause] : cases) {
    const absl::Status status = Column(text).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << text;
    EXPECT_THAT(MessageOf(status), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace nashd
