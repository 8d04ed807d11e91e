#include "io/source/filter.hpp"

#include <gtest/gtest.h>

#include "mullion/error.hpp"
#include "tests/support/errors.hpp"

namespace mullion::detail {
namespace {

using namespace std::string_view_literals;

const std::vector<Field> fields = {{"name"}, {"lanes"},     {"width"},     {"ref"},  {"lit"},
                                   {"big"},  {"max speed"}, {"addr:city"}, {"code"}, {"length"}};

bool keeps(std::string_view expression) {
  const std::vector<Value> values = {
      "São João's"sv, std::int64_t{2}, 7.5,    {}, true, std::int64_t{9007199254740993},
      "100"sv,        "Porto"sv,       "20"sv, 2.0};
  return Filter(expression, fields).keeps([&](std::uint32_t field) { return values.at(field); });
}

void expect_all(bool expected, std::initializer_list<std::string_view> expressions) {
  for (const std::string_view expression : expressions) EXPECT_EQ(keeps(expression), expected) << expression;
}

TEST(Filter, Compares) {
  expect_all(true,
             {"", " ", "lanes=2", "lanes = 2.0", "lanes<>3", "lanes != 3", "lanes<=2", "lanes>=2", "lanes>-1",
              "width < 1e1", "3 > lanes", "width > lanes", "lit = TRUE", "lit = 1", "name > 'S'",
              "name = 'São João''s'", "addr:city = 'Porto'", "LANES = 2", "lanes BETWEEN 2 AND 3"});
  expect_all(false, {"lanes<2", "lanes>2", "lanes<>2", "addr:city = 'porto'", "lanes NOT BETWEEN 1 AND 2"});
}

TEST(Filter, KeepsLargeIntegersApart) {
  expect_all(true, {"big = 9007199254740993", "big > 9007199254740992"});
}

TEST(Filter, ReadsTextAsANumberOnlyBesideANumber) {
  expect_all(true, {"\"max speed\" > 50", "\"max speed\" < '50'", "lanes = '2'", "name <> 5"});
  expect_all(false, {"name > 5", "name <= 5", "name = 5"});
}

TEST(Filter, ComparesTwoFieldsAsNumbersIfBothSpellOne) {
  expect_all(true, {"code < \"max speed\"", "code < name", "addr:city < name"});
}

TEST(Filter, FollowsTheThreeValuedLogicOfSql) {
  expect_all(true,
             {"ref IS NULL", "name is not null", "ref = 1 OR lanes = 2", "NOT (ref = 1 AND lanes = 3)"});
  expect_all(false, {"ref = 1", "ref <> 1", "NOT ref = 1", "ref NOT IN (1)", "ref NOT LIKE 'a'", "ref <= 1",
                     "NOT (ref = 1 OR lanes = 3)", "lanes NOT IN (ref, 3)"});
}

TEST(Filter, BindsNotThenAndThenOr) {
  expect_all(true, {"lanes=2 OR lanes=3 AND lanes=4", "NOT lanes=2 OR lanes=2", "lanes IN (1,2,3)"});
  expect_all(false, {"(lanes=2 OR lanes=3) AND lanes=4", "NOT lanes=3 AND lanes=4", "lanes IN (1)"});
}

TEST(Filter, MatchesPatternsByCharacter) {
  expect_all(true, {"name LIKE 'S_o%'", "name LIKE '%'", "name LIKE '%o%o%s'", "name LIKE '%%s%'",
                    "lanes LIKE '2'", "length LIKE '2.0'"});
  expect_all(false,
             {"name LIKE 's%'", "name LIKE 'S__o %'", "name LIKE ''", "name LIKE '%o'", "name LIKE '%s_'"});
}

TEST(Filter, NamesWhatIsWrong) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"colour = 1", "no field \"colour\""},
      {"name = Porto", "single quotes"},
      {"name = 'a", "closing quote"},
      {"(lanes = 1", "closing parenthesis at the end"},
      {"lanes = 1 lit", "at: lit"},
      {"lanes", "a comparison"},
      {"ref = NULL", "IS NULL"},
      {"lanes = 68/20", "at: 68/20"},
      {std::string(100000, '('), "nests"}};
  for (const auto& example : cases) {
    EXPECT_TRUE(fails_with<UsageError>([&] { keeps(example.first); }, example.second));
  }
}

}  // namespace
}  // namespace mullion::detail
