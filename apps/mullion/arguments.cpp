#include "apps/mullion/arguments.hpp"

#include <fmt/core.h>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/positional_options.hpp>
#include <set>

#include "io/text/strings.hpp"
#include "mullion/error.hpp"

namespace mullion::cli {
namespace {

namespace po = boost::program_options;

/// Keeps a word such as -100.8,46.8,-100.7,46.9 from being taken for flags.
std::vector<po::option> take_negative_number(std::vector<std::string>& words) {
  const std::string word = words.front();
  if (word.size() < 2 || word[0] != '-' || !(detail::is_digit(word[1]) || word[1] == '.')) return {};
  words.erase(words.begin());
  po::option value;
  value.value = value.original_tokens = {word};
  return {value};
}

}  // namespace

Arguments::Arguments(std::span<const FlagGroup> groups, const std::vector<std::string>& words) {
  po::options_description known;
  std::set<std::string> repeatable = {positional};
  known.add_options()(positional, po::value<std::string>());
  for (const FlagGroup& group : groups) {
    for (const Flag& flag : group.flags) {
      if (flag.value.empty()) {
        known.add_options()(flag.name.c_str(), "");
      } else {
        known.add_options()(flag.name.c_str(), po::value<std::string>());
      }
      if (flag.repeats || flag.value.empty()) repeatable.insert(flag.long_name());
    }
  }
  try {
    // An abbreviation that works today would break when a later flag starts alike.
    const po::parsed_options parsed =
        po::command_line_parser(words)
            .options(known)
            .positional(po::positional_options_description().add(positional, -1))
            .style(po::command_line_style::unix_style ^ po::command_line_style::allow_guessing)
            .extra_style_parser(take_negative_number)
            .run();
    for (const po::option& option : parsed.options) {
      const std::string& word = option.original_tokens.front();
      if (word.starts_with('-') && !word.starts_with("--")) spellings_[option.string_key] = word.substr(0, 2);
      if (has(option.string_key) && !repeatable.contains(option.string_key)) {
        throw UsageError(as_typed(option.string_key) + " is given more than once");
      }
      std::vector<std::string>& values = values_[option.string_key];
      values.insert(values.end(), option.value.begin(), option.value.end());
    }
  } catch (const po::error& error) {
    throw UsageError(error.what());
  }
}

std::string describe_flags(std::span<const FlagGroup> groups) {
  std::string text;
  for (const FlagGroup& group : groups) {
    text += fmt::format("\n{}:\n", group.title);
    for (const Flag& flag : group.flags) {
      const std::string letter = flag.letter().empty() ? "" : fmt::format("-{}, ", flag.letter());
      text += fmt::format("  {:22}{}\n", fmt::format("{}--{} {}", letter, flag.long_name(), flag.value),
                          flag.help);
    }
  }
  return text;
}

}  // namespace mullion::cli
