// Fills the templates of the manual page and of the shell completion from the tables that the command parses
// by, so that they can't drift from it.
//
// usage: generate-manual TEMPLATE OUTPUT

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <map>

#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "io/files/input_file.hpp"
#include "io/files/output_file.hpp"
#include "io/text/strings.hpp"

namespace mullion::cli {
namespace {

using namespace detail;

/// Escapes what roff would obey, or set as a typographer's sign that a shell doesn't take.
std::string roff(std::string_view text) {
  const std::map<char, std::string_view> escapes = {
      {'\\', "\\e"}, {'-', "\\-"}, {'\'', "\\(aq"}, {'`', "\\(ga"}, {'"', "\\(dq"}};
  std::string out = text.starts_with('.') ? "\\&" : "";
  for (const char c : text) out += escapes.contains(c) ? escapes.at(c) : std::string_view(&c, 1);
  return out;
}

std::string roff_flags(const FlagGroup& group) {
  std::string text;
  for (const Flag& flag : group.flags) {
    text += ".TP\n";
    if (!flag.letter().empty()) text += fmt::format(R"(\fB\-{}\fR, )", flag.letter());
    text += fmt::format(R"(\fB\-\-{}\fR)", roff(flag.long_name()));
    if (!flag.value.empty()) text += fmt::format(R"( \fI{}\fR)", roff(flag.value));
    text += '\n' + roff(flag.help) + '\n';
  }
  return text;
}

std::string roff_synopsis(const Subcommand& subcommand) {
  std::string text;
  for (const std::string_view form : split(subcommand.synopsis, '\n'))
    text += fmt::format(".SY \"mullion {}\"\n{}\n.YS\n", subcommand.name, roff(form));
  return text;
}

/// The groups that many subcommands share stand once, in a section of their own.
std::string roff_subcommand(const Subcommand& subcommand, std::span<const FlagGroup> shared) {
  std::string title = subcommand.name;
  for (char& letter : title) letter = static_cast<char>(letter - 'a' + 'A');
  std::string text = fmt::format(".SH MULLION {}\nTo {}.\n", title, roff(subcommand.summary));
  for (const FlagGroup& group : subcommand.flags) {
    if (std::ranges::count(shared, group.title, &FlagGroup::title) == 0)
      text += fmt::format(".SS {}\n{}", roff(group.title), roff_flags(group));
  }
  text += ".SS Examples\n";
  for (const std::string_view line : split(trimmed(subcommand.examples), '\n'))
    text += fmt::format(".IP $ 2\n{}\n", roff(trimmed(line)));
  return text;
}

/// The entries of a Bash table from "COMMAND FLAG" to what may follow the flag.
std::string bash_flags(const Subcommand& subcommand) {
  std::string text;
  for (const FlagGroup& group : subcommand.flags) {
    for (const Flag& flag : group.flags) {
      const bool is_file = flag.value == "FILE" || flag.value == "PATH" || flag.value == "P";
      const std::string value = flag.value.empty()      ? ":none"
                                : !flag.choices.empty() ? flag.choices
                                : is_file               ? ":file"
                                                        : ":text";
      text += fmt::format("    ['{} --{}']='{}'\n", subcommand.name, flag.long_name(), value);
      if (!flag.letter().empty())
        text += fmt::format("    ['{} -{}']='{}'\n", subcommand.name, flag.letter(), value);
    }
  }
  return text;
}

/// By the name that stands for each in a template, between two @.
std::map<std::string, std::string> pieces() {
  std::vector<FlagGroup> shared = with_source_flags({});
  shared.push_back(general_flags());
  std::map<std::string, std::string> all = {{"VERSION", MULLION_VERSION}};
  for (const FlagGroup& group : shared) all["OPTIONS"] += ".SS " + group.title + '\n' + roff_flags(group);
  for (Subcommand& subcommand : all_subcommands()) {
    subcommand.flags.push_back(general_flags());
    all["SYNOPSIS"] += roff_synopsis(subcommand);
    all["COMMANDS"] += roff_subcommand(subcommand, shared);
    all["NAMES"] += subcommand.name + ' ';
    all["FLAGS"] += bash_flags(subcommand);
  }
  return all;
}

void fill(const std::string& template_path, const std::string& output_path) {
  std::string text(as_text(map_file(template_path)));
  for (const auto& [name, piece] : pieces()) {
    const std::string place = '@' + name + '@';
    if (const std::size_t at = text.find(place); at != std::string::npos)
      text.replace(at, place.size(), trimmed(piece));
  }
  OutputFile out(output_path);
  out.write(text);
  out.commit();
}

}  // namespace
}  // namespace mullion::cli

int main(int argc, char** argv) try {
  if (argc != 3) throw mullion::UsageError("usage: generate-manual TEMPLATE OUTPUT");
  mullion::cli::fill(argv[1], argv[2]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
