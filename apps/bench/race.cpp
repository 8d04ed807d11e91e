#include "apps/bench/race.hpp"

#include <algorithm>
#include <numeric>

namespace mullion::bench {
namespace {

constexpr int rounds = 7;
constexpr double seconds_a_turn = 0.15;  // For the slowest contender.
// Long enough to refill the last cache, so that no contender gains or loses by the one before it.
constexpr double warm_up_seconds = 0.1;

/// Returns the number of hits of each window.
std::vector<std::size_t> answer_all(const Contender& contender, std::span<const Box> windows, bool count_only,
                                    std::vector<std::uint32_t>& ids) {
  if (contender.batch) return contender.batch(windows, count_only);
  std::vector<std::size_t> sizes;
  sizes.reserve(windows.size());
  for (const Box& window : windows) {
    if (!count_only) contender.query(window, ids);
    sizes.push_back(count_only ? contender.count(window) : ids.size());
  }
  return sizes;
}

/// Brings the top of the contender's index back into the cache, and returns its seconds a window.
double warm_up(const Contender& contender, WindowSupply& supply, bool count_only,
               std::vector<std::uint32_t>& ids) {
  if (contender.prepare) contender.prepare();
  double seconds = 0;
  double count = 0;
  for (std::size_t size = 8; seconds < warm_up_seconds; size += size / 2) {
    const auto windows = supply.next(size);
    seconds += seconds_of([&] { answer_all(contender, windows, count_only, ids); });
    count += static_cast<double>(size);
  }
  return seconds / count;
}

[[noreturn]] void disagree(const Contender& a, const Contender& b) {
  throw Error(a.name + " and " + b.name + " disagree");
}

/// The timed rounds compare sizes. This compares the ids, through a sum of their hashes.
void compare_ids(std::span<const Contender> contenders, std::span<const Box> windows) {
  std::vector<std::uint64_t> expected;
  std::vector<std::uint32_t> ids;
  for (const Contender& contender : contenders) {
    if (contender.prepare) contender.prepare();
    std::vector<std::uint64_t> digests;
    for (const Box& window : windows) {
      contender.query(window, ids);
      digests.push_back(
          std::accumulate(ids.begin(), ids.end(), std::uint64_t{0}, [](auto sum, std::uint64_t id) {
            const std::uint64_t spread = (id + 1) * 0x9e3779b97f4a7c15;
            return sum + (spread ^ (spread >> 29));
          }));
    }
    if (!expected.empty() && digests != expected) disagree(contenders.front(), contender);
    expected = digests;
  }
}

}  // namespace

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

RaceResult race(std::span<const Contender> contenders, WindowSupply& windows, bool count_only) {
  std::vector<std::uint32_t> ids;
  double slowest = 0;
  for (const Contender& contender : contenders)
    slowest = std::max(slowest, warm_up(contender, windows, count_only, ids));
  const auto turn_size = static_cast<std::size_t>(std::max(seconds_a_turn / slowest, 100.0));
  compare_ids(contenders, windows.next(turn_size));

  std::vector<std::vector<double>> times(contenders.size());
  double hits = 0;
  for (int round = 0; round < rounds; ++round) {
    const auto turn = windows.next(turn_size);
    std::vector<std::size_t> expected;
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      warm_up(contenders[i], windows, count_only, ids);
      std::vector<std::size_t> sizes;
      times[i].push_back(seconds_of([&] { sizes = answer_all(contenders[i], turn, count_only, ids); }));
      if (i != 0 && sizes != expected) disagree(contenders.front(), contenders[i]);
      expected = sizes;
    }
    hits += std::accumulate(expected.begin(), expected.end(), 0.0);
  }
  RaceResult result{{}, hits / static_cast<double>(rounds * turn_size)};
  for (const auto& seconds : times)
    result.microseconds.push_back(1e6 * median(seconds) / static_cast<double>(turn_size));
  return result;
}

}  // namespace mullion::bench
