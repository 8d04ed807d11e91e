// Parallel loops on oneTBB. Work is cut up by its size alone, so results never depend on the thread count.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <vector>

namespace mullion::detail {

/// The threads that the caller's arena may use.
std::size_t thread_count();

/// Calls `task(i)` for each i below `count`. A task should take microseconds or more.
void for_each_task(std::size_t count, const std::function<void(std::size_t)>& task);

void run_tasks(std::initializer_list<std::function<void()>> tasks);

/// Calls `work(begin, end)` on consecutive stretches of [0, count), for work of nanoseconds an item.
void for_each_stretch(std::size_t count, const std::function<void(std::size_t, std::size_t)>& work);

inline constexpr std::size_t stretch_size = std::size_t{1} << 16;

/// Like `for_each_stretch`, and returns the results in order.
template <class Work>
auto map_stretches(std::size_t count, Work work) {
  std::vector<decltype(work(count, count))> results((count + stretch_size - 1) / stretch_size);
  for_each_stretch(
      count, [&](std::size_t begin, std::size_t end) { results[begin / stretch_size] = work(begin, end); });
  return results;
}

}  // namespace mullion::detail
