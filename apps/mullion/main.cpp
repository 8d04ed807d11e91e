// The mullion command: finds the subcommand, and turns its errors into a message and an exit status.

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <csignal>
#include <new>

#include "apps/mullion/subcommand.hpp"
#include "io/files/output_file.hpp"
#include "io/library/open.hpp"

namespace mullion::cli {
namespace {

enum ExitStatus { success = 0, failure = 1, bad_usage = 2 };

std::string overview(std::span<const Subcommand> subcommands) {
  std::string text =
      "usage: mullion COMMAND SOURCE... [OPTION]...\n\n"
      "Exact window queries on maps and chip layouts.\n\nCommands:\n";
  for (const Subcommand& subcommand : subcommands)
    text += fmt::format("  {:8}{}\n", subcommand.name, subcommand.summary);
  return text +
         "\nSOURCE is map files (shapefile, GeoJSON, GeoPackage, FlatGeobuf, OpenStreetMap, CSV),\n"
         "one layout (GDSII, OASIS, DEF), or saved indexes.\n\nExamples:\n"
         "  mullion info roads.shp\n"
         "  mullion query roads.shp --bbox -100.8,46.8,-100.7,46.9\n"
         "  mullion query chip.gds --layer 68/20 --bbox 10,10,20,20 --count\n\n"
         "`mullion COMMAND --help` lists a command's options; `mullion --version` gives the version.\n";
}

std::string help_of(const Subcommand& subcommand) {
  std::string usage;
  for (const std::string_view form : detail::split(subcommand.synopsis, '\n'))
    usage += fmt::format("{:6} mullion {} {}\n", usage.empty() ? "usage:" : "", subcommand.name, form);
  return fmt::format("{}\nTo {}.\n{}\nExamples:\n{}", usage, subcommand.summary,
                     describe_flags(subcommand.flags), subcommand.examples);
}

void run_subcommand(Subcommand subcommand, const std::vector<std::string>& words, Console& console) {
  subcommand.flags.push_back(general_flags());
  const Arguments arguments(subcommand.flags, words);
  if (arguments.has("help")) return print(help_of(subcommand));
  const auto work = [&] {
    detail::naming_damage(arguments.sources(), [&] { subcommand.run(arguments, console); });
  };
  const std::optional<std::uint64_t> threads = arguments.number("threads", 1, 1024);
  if (!threads) return work();
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, *threads);
  tbb::task_arena(static_cast<int>(*threads)).execute(work);
}

void run(std::vector<std::string> words, Console& console) {
  const std::vector<Subcommand> subcommands = all_subcommands();
  if (words.empty()) throw UsageError("name a command\n" + overview(subcommands));
  if (words.size() == 2 && words.front() == "help") words = {words.back(), "--help"};
  const std::string name = words.front();
  if (name == "--help" || name == "-h" || name == "help") return print(overview(subcommands));
  if (name == "--version") return print("mullion " MULLION_VERSION "\n");
  const auto found = std::find_if(subcommands.begin(), subcommands.end(),
                                  [&](const Subcommand& s) { return s.name == name; });
  if (found == subcommands.end())
    throw UsageError(fmt::format("\"{}\" is no command; see `mullion --help`", name));
  run_subcommand(*found, {words.begin() + 1, words.end()}, console);
}

ExitStatus run_and_report(const std::vector<std::string>& words) {
  Console console;
  try {
    run(words, console);
    return success;
  } catch (const detail::ClosedPipe&) {
    return success;
  } catch (const UsageError& error) {
    console.say("", error.what());
    return bad_usage;
  } catch (const std::bad_alloc&) {
    console.say("", "out of memory");
  } catch (const std::exception& error) {
    console.say("", error.what());
  }
  return failure;
}

}  // namespace
}  // namespace mullion::cli

int main(int argc, char** argv) {
  // A closed pipe or a file size limit then fails a write, which is handled, and doesn't kill the process.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return mullion::cli::run_and_report({argv + 1, argv + argc});
}
